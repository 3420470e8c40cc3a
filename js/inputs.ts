/**
 * Makes inputs follow a component's HTML without fighting the user. A value from the kernel is
 * shown once the user has let go, and every request that carried that input has been answered.
 */
import { BOUND } from "../widget/protocol/markup.js";
import type { Hooks, RequestContext } from "./htmx.js";
import { rootOf, within } from "./scope.js";

type Input = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;
const INPUTS = "input,select,textarea";
/** The types of input whose value is chosen, not typed. */
const CHOSEN = /^(range|checkbox|radio|select|color)/;

/** Inputs whose markup has changed since their live value was last set from it. */
const outdated = new Set<Input>();
/** Inputs edited since a request last carried them. */
const unsent = new WeakSet<Element>();
const inFlight = new WeakMap<Element, number>();
const carried = new WeakMap<RequestContext, Input[]>();
/** How a `<details>` stood before the user opened or closed it. */
const statedOpen = new WeakMap<Element, boolean>();
let pressed: EventTarget | null = null;
let isPatching = false;
let radioGroups = 0;

function isHeld(input: Input): boolean {
  return (
    input === pressed ||
    !!inFlight.get(input) ||
    (input === document.activeElement && unsent.has(input))
  );
}

function showMarkupValue(input: Input): void {
  if (input instanceof HTMLSelectElement) {
    for (const option of input.options) option.selected = option.defaultSelected;
  } else if (input instanceof HTMLInputElement && /^(checkbox|radio)$/.test(input.type)) {
    input.checked = input.defaultChecked;
  } else if (input.value !== input.defaultValue && input.type !== "file") {
    const { selectionStart, selectionEnd } = input;
    input.value = input.defaultValue;
    if (selectionStart !== null && input === document.activeElement) {
      input.setSelectionRange(selectionStart, selectionEnd);
    }
  }
}

/** A slider's readout follows the hand, also while the kernel is behind. */
function showReadout(input: Element): void {
  const slider = input.closest(".cw-slider");
  const readout = slider?.querySelector<HTMLElement>("[data-digits]");
  if (!slider || !readout) return;
  const text = [...slider.querySelectorAll("input")]
    .map((one) => Number(isHeld(one) ? one.value : one.defaultValue))
    .map((value) => value.toFixed(Number(readout.dataset.digits)))
    .join(" – ");
  if (readout.textContent !== text) readout.textContent = text;
}

/** Of two handles on one track, neither passes the other. */
function keepApart(moved: HTMLInputElement): void {
  if (!moved.matches(".cw-range input")) return;
  const [low, high] = (moved.parentNode as Element).children as unknown as [Input, Input];
  if (Number(low.value) > Number(high.value)) moved.value = (moved === low ? high : low).value;
}

function catchUp(): void {
  for (const input of outdated) {
    showReadout(input);
    if (isHeld(input) && rootOf(input)) continue;
    outdated.delete(input);
    showMarkupValue(input);
  }
}

export function whilePatching(patch: () => void): void {
  isPatching = true;
  try {
    patch();
  } finally {
    isPatching = false;
    catchUp();
  }
}

/** Radios are named here, since two views of one control would otherwise be one group. */
export function groupRadios(parent: Element): void {
  for (const radio of within(parent, `[${BOUND}] [type=radio]:not([name])`) as HTMLInputElement[]) {
    const named = radio
      .closest(`[${BOUND}]`)
      ?.querySelector<HTMLInputElement>("[type=radio][name]");
    radio.name = named?.name ?? `cellwire-${Math.random().toString(36).slice(2)}${++radioGroups}`;
  }
}

/** A control sends its own inputs alone, each as `value`, whatever form it stands in. */
function ownValues(inputs: Input[]): FormData {
  const form = new FormData();
  for (const input of inputs) {
    const { type, checked, files, value } = input as HTMLInputElement;
    let values: (string | File)[] = [value];
    if (input instanceof HTMLSelectElement)
      values = [...input.selectedOptions].map((option) => option.value);
    else if (type === "checkbox") values = [String(checked)];
    else if (type === "radio") values = checked ? [value] : [];
    else if (files) values = [...files];
    for (const item of values) form.append("value", item);
  }
  return form;
}

function count(ctx: RequestContext, change: number): void {
  for (const input of carried.get(ctx) ?? [])
    inFlight.set(input, (inFlight.get(input) ?? 0) + change);
}

export const inputHooks: Hooks = {
  htmx_config_request(element, { ctx }) {
    const inputs = within(element, INPUTS) as Input[];
    const active = document.activeElement as Input | null;
    if (element.hasAttribute(BOUND)) {
      ctx.request.body = ownValues(inputs);
      // The answer waits for the control's listeners, however long they work.
      ctx.request.timeout ??= 0;
    } else if (active?.name && rootOf(active) && (ctx.request.body as FormData).has(active.name))
      inputs.push(active);
    for (const input of inputs) unsent.delete(input);
    carried.set(ctx, inputs);
  },

  htmx_before_request(_element, { ctx }) {
    count(ctx, 1);
  },

  htmx_finally_request(element, { ctx }) {
    // A request that was never confirmed was never counted.
    if (ctx.request.headers?.["HX-Request-Type"]) count(ctx, -1);
    // The kernel may have kept its old value, and then no patch says so.
    for (const input of (element.hasAttribute(BOUND) && carried.get(ctx)) || []) {
      // Text that was refused stays, to be corrected.
      const follows = ctx.response?.raw.ok ? input.type !== "password" : CHOSEN.test(input.type);
      if (follows) outdated.add(input);
    }
    // By then the next request in the element's queue has been counted.
    if (outdated.size > 0) queueMicrotask(catchUp);
  },

  htmx_before_morph_node(old, { newNode }) {
    if (!isPatching) return;
    if (old instanceof HTMLTextAreaElement && old.defaultValue !== newNode.textContent) {
      outdated.add(old);
      old.defaultValue = newNode.textContent ?? "";
    }
    if (statedOpen.get(old) === newNode.hasAttribute("open"))
      newNode.toggleAttribute("open", old.hasAttribute("open"));
    else statedOpen.delete(old);
  },

  htmx_before_morph_attr(element, { attrName, newValue }) {
    if (!isPatching) return true;
    if (attrName === "name" && element.matches(`[${BOUND}] [type=radio]`)) return false;
    // A password has no value in its markup, and says with the last of these that it was replaced.
    const input =
      /^(value|checked|selected|data-emptied)$/.test(attrName) && element.closest<Input>(INPUTS);
    if (!input) return true;
    outdated.add(input);
    // Set here, because htmx would also overwrite the live value.
    if (newValue === null) element.removeAttribute(attrName);
    else element.setAttribute(attrName, newValue);
    return false;
  },
};

export function followUser(signal: AbortSignal): void {
  const on = (type: string, listener: (target: Element) => void): void =>
    window.addEventListener(type, (event) => listener(event.target as Element), {
      capture: true,
      signal,
    });
  const release = (): void => {
    pressed = null;
    // The change event that follows a release must first start its request.
    if (outdated.size > 0) setTimeout(catchUp);
  };
  on("input", (target) => {
    if (!rootOf(target)) return;
    unsent.add(target);
    keepApart(target as HTMLInputElement);
    if (target === pressed) showReadout(target);
  });
  on("pointerdown", (target) => {
    // A select's open list swallows the release.
    if (target.localName === "input") pressed = target;
  });
  on("click", (target) => {
    const details = target.closest?.("summary")?.parentElement;
    if (details && !statedOpen.has(details)) statedOpen.set(details, details.hasAttribute("open"));
  });
  for (const type of ["pointerup", "pointercancel", "focusout"]) {
    on(type, (target) => (type !== "focusout" || !pressed || target === pressed) && release());
  }
}
