/**
 * Makes inputs follow a component's HTML without fighting the user. A value from the kernel is
 * shown once the user has let go, and every request that carried that input has been answered.
 */
import { BOUND } from "../../widget/protocol/markup.js";
import type { Hooks, RequestContext } from "../htmx/types.js";
import { type Scope, within } from "../outputs/scope.js";

type Input = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;
const INPUTS = "input,select,textarea";
/** The types of input whose value is chosen, not typed. */
const CHOSEN = /^(range|checkbox|radio|select|color)/;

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

/** Of two handles on one track, neither passes the other. */
function keepApart(moved: HTMLInputElement): void {
  if (!moved.matches(".cw-range input")) return;
  const [low, high] = (moved.parentNode as Element).children as unknown as [Input, Input];
  if (Number(low.value) > Number(high.value)) moved.value = (moved === low ? high : low).value;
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

export class Inputs {
  #scope: Scope;
  /** Inputs whose markup has changed since their live value was last set from it. */
  #outdated = new Set<Input>();
  /** Inputs edited since a request last carried them. */
  #unsent = new WeakSet<Element>();
  #inFlight = new WeakMap<Element, number>();
  #carried = new WeakMap<RequestContext, Input[]>();
  /** How a `<details>` stood before the user opened or closed it. */
  #statedOpen = new WeakMap<Element, boolean>();
  #pressed: EventTarget | null = null;
  #isPatching = false;
  #radioGroups = 0;

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  #isHeld(input: Input): boolean {
    return (
      input === this.#pressed ||
      !!this.#inFlight.get(input) ||
      (input === document.activeElement && this.#unsent.has(input))
    );
  }

  /** A slider's readout follows the hand, also while the kernel is behind. */
  #showReadout(input: Element): void {
    const slider = input.closest(".cw-slider");
    const readout = slider?.querySelector<HTMLElement>("[data-digits]");
    if (!slider || !readout) return;
    const text = [...slider.querySelectorAll("input")]
      .map((one) => Number(this.#isHeld(one) ? one.value : one.defaultValue))
      .map((value) => value.toFixed(Number(readout.dataset.digits)))
      .join(" – ");
    if (readout.textContent !== text) readout.textContent = text;
  }

  #catchUp(): void {
    for (const input of this.#outdated) {
      this.#showReadout(input);
      if (this.#isHeld(input) && this.#scope.rootOf(input)) continue;
      this.#outdated.delete(input);
      showMarkupValue(input);
    }
  }

  whilePatching(patch: () => void): void {
    this.#isPatching = true;
    try {
      patch();
    } finally {
      this.#isPatching = false;
      this.#catchUp();
    }
  }

  /** Radios are named here, since two views of one control would otherwise be one group. */
  groupRadios(parent: Element): void {
    for (const radio of within(
      parent,
      `[${BOUND}] [type=radio]:not([name])`,
    ) as HTMLInputElement[]) {
      const named = radio
        .closest(`[${BOUND}]`)
        ?.querySelector<HTMLInputElement>("[type=radio][name]");
      radio.name =
        named?.name ?? `cellwire-${Math.random().toString(36).slice(2)}${++this.#radioGroups}`;
    }
  }

  #count(ctx: RequestContext, change: number): void {
    for (const input of this.#carried.get(ctx) ?? [])
      this.#inFlight.set(input, (this.#inFlight.get(input) ?? 0) + change);
  }

  readonly hooks: Hooks = {
    htmx_config_request: (element, { ctx }) => {
      const inputs = within(element, INPUTS) as Input[];
      const active = document.activeElement as Input | null;
      if (element.hasAttribute(BOUND)) {
        ctx.request.body = ownValues(inputs);
        // The answer waits for the control's listeners, however long they work.
        ctx.request.timeout ??= 0;
      } else if (
        active?.name &&
        this.#scope.rootOf(active) &&
        (ctx.request.body as FormData).has(active.name)
      )
        inputs.push(active);
      for (const input of inputs) this.#unsent.delete(input);
      this.#carried.set(ctx, inputs);
    },

    htmx_before_request: (_element, { ctx }) => {
      this.#count(ctx, 1);
    },

    htmx_finally_request: (element, { ctx }) => {
      // A request that was never confirmed was never counted.
      if (ctx.request.headers?.["HX-Request-Type"]) this.#count(ctx, -1);
      // The kernel may have kept its old value, and then no patch says so.
      for (const input of (element.hasAttribute(BOUND) && this.#carried.get(ctx)) || []) {
        // Text that was refused stays, to be corrected.
        const follows = ctx.response?.raw.ok ? input.type !== "password" : CHOSEN.test(input.type);
        if (follows) this.#outdated.add(input);
      }
      // By then the next request in the element's queue has been counted.
      if (this.#outdated.size > 0) queueMicrotask(() => this.#catchUp());
    },

    htmx_before_morph_node: (old, { newNode }) => {
      if (!this.#isPatching) return;
      if (old instanceof HTMLTextAreaElement && old.defaultValue !== newNode.textContent) {
        this.#outdated.add(old);
        old.defaultValue = newNode.textContent ?? "";
      }
      if (this.#statedOpen.get(old) === newNode.hasAttribute("open"))
        newNode.toggleAttribute("open", old.hasAttribute("open"));
      else this.#statedOpen.delete(old);
    },

    htmx_before_morph_attr: (element, { attrName, newValue }) => {
      if (!this.#isPatching) return true;
      if (attrName === "name" && element.matches(`[${BOUND}] [type=radio]`)) return false;
      // A password has no value in its markup, and says with the last of these that it was replaced.
      const input =
        /^(value|checked|selected|data-emptied)$/.test(attrName) && element.closest<Input>(INPUTS);
      if (!input) return true;
      this.#outdated.add(input);
      // Set here, because htmx would also overwrite the live value.
      if (newValue === null) element.removeAttribute(attrName);
      else element.setAttribute(attrName, newValue);
      return false;
    },
  };

  followUser(signal: AbortSignal): void {
    const on = (type: string, listener: (target: Element) => void): void =>
      window.addEventListener(type, (event) => listener(event.target as Element), {
        capture: true,
        signal,
      });
    const release = (): void => {
      this.#pressed = null;
      // The change event that follows a release must first start its request.
      if (this.#outdated.size > 0) setTimeout(() => this.#catchUp());
    };
    on("input", (target) => {
      if (!this.#scope.rootOf(target)) return;
      this.#unsent.add(target);
      keepApart(target as HTMLInputElement);
      if (target === this.#pressed) this.#showReadout(target);
    });
    on("pointerdown", (target) => {
      // A select's open list swallows the release.
      if (target.localName === "input") this.#pressed = target;
    });
    on("click", (target) => {
      const details = target.closest?.("summary")?.parentElement;
      if (details && !this.#statedOpen.has(details))
        this.#statedOpen.set(details, details.hasAttribute("open"));
    });
    for (const type of ["pointerup", "pointercancel", "focusout"]) {
      on(
        type,
        (target) =>
          (type !== "focusout" || !this.#pressed || target === this.#pressed) && release(),
      );
    }
  }
}
