/**
 * Decides when a field shows the kernel's state. It is due when a render changes it, and when the
 * kernel has had its say on what the user entered. It is shown once the user has let go, and every
 * request that carried the field has been answered.
 */
import { BOUND } from "../../widget/protocol/markup.js";
import { CONTROLLED } from "../../widget/protocol/render.js";
import type { Hooks, RequestContext } from "../htmx/types.js";
import { type Scope, within } from "../outputs/scope.js";
import { Editable } from "./editable.js";
import {
  FIELDS,
  type Field,
  groupOf,
  isChosen,
  keepChoice,
  ownValues,
  showKernelState,
} from "./fields.js";
import { keepApart, showReadout } from "./sliders.js";
import { endsTyping, formSubmittedBy } from "./submits.js";
import { Typing } from "./typing.js";

/** A password has no value in its markup, and says with the last of these that it was replaced. */
const STATE = /^(value|checked|selected|data-emptied)$/;

const isControlled = (field: Field): boolean =>
  field.hasAttribute(CONTROLLED) || !!field.querySelector(`[${CONTROLLED}]`);

export class Inputs {
  readonly editable = new Editable();
  #scope: Scope;
  #due = new Set<Field>();
  /** Fields edited since a request last carried them. */
  #unsent = new WeakSet<Element>();
  #inFlight = new Map<RequestContext, Field[]>();
  #carried = new WeakMap<RequestContext, Field[]>();
  #typing: Typing | undefined;
  #pressed: EventTarget | null = null;

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  whilePatching(patch: () => void): void {
    const chosen = [...new Set([...this.#inFlight.values()].flat())].filter(isChosen);
    const restorers = chosen.map(keepChoice);
    try {
      patch();
    } finally {
      for (const restore of restorers) restore();
      this.#catchUp();
    }
  }

  changed(element: Element, names: string[]): void {
    const field = names.some((name) => STATE.test(name)) && element.closest<Field>(FIELDS);
    if (field) this.#rendered(field);
  }

  contentChanged(parent: Node): void {
    if (parent instanceof HTMLTextAreaElement) this.#rendered(parent);
  }

  added(element: Element): void {
    const select = element.parentElement?.closest("select");
    if (select && within(element, "[selected]").length > 0) this.#rendered(select);
  }

  readonly hooks: Hooks = {
    htmx_config_request: (element, { ctx }) => {
      const isControl = element.hasAttribute(BOUND);
      const fields = within(formSubmittedBy(ctx) ?? element, FIELDS) as Field[];
      const own = isControl ? (within(element, FIELDS) as Field[]) : fields;
      const active = document.activeElement as Field | null;
      if (isControl) {
        ctx.request.body = ownValues(own);
        // The answer waits for the control's listeners, however long they work.
        ctx.request.timeout ??= 0;
      } else if (active?.name && this.#scope.rootOf(active) && active.matches(FIELDS)) {
        if ((ctx.request.body as FormData).has(active.name)) own.push(active);
      }
      for (const field of own) this.#unsent.delete(field);
      this.#carried.set(ctx, own);
      if (endsTyping(ctx)) this.editable.done();
      if (!this.#typing || !own.includes(this.#typing.field)) return;
      if (endsTyping(ctx) && !this.#typing.isComposing) this.#typing = undefined;
      else this.#typing.sent();
    },

    htmx_before_request: (_element, { ctx }) => {
      this.#inFlight.set(ctx, this.#carried.get(ctx) ?? []);
    },

    htmx_finally_request: (_element, { ctx }) => {
      this.#inFlight.delete(ctx);
      for (const field of this.#carried.get(ctx) ?? []) {
        if (this.#isSettledBy(ctx, field)) for (const one of groupOf(field)) this.#due.add(one);
      }
      // By then the next request in the element's queue has been counted.
      if (this.#due.size > 0) queueMicrotask(() => this.#catchUp());
    },
  };

  followUser(signal: AbortSignal): void {
    const on = (type: string, listener: (target: Field, event: Event) => void): void =>
      window.addEventListener(type, (event) => listener(event.composedPath()[0] as Field, event), {
        capture: true,
        signal,
      });
    // The events that follow must first start their requests.
    const catchUpSoon = (): unknown => this.#due.size > 0 && setTimeout(() => this.#catchUp());
    const typingIn = (target: Field): Typing | undefined => {
      if (!this.#scope.rootOf(target) || !target.matches(FIELDS) || isChosen(target)) return;
      if (this.#typing?.field !== target && target === document.activeElement)
        this.#typing = new Typing(target);
      return this.#typing;
    };
    on("input", (target) => {
      if (!this.#scope.rootOf(target)) return;
      this.#unsent.add(target);
      if (target.isContentEditable) this.editable.typedIn(target);
      typingIn(target);
      keepApart(target);
      if (target === this.#pressed) this.#showReadout(target);
    });
    for (const type of ["compositionstart", "compositionend"]) {
      on(type, (target) => {
        const typing = typingIn(target);
        if (typing) typing.isComposing = type === "compositionstart";
        catchUpSoon();
      });
    }
    on("keydown", (target, event) => {
      const { key, isComposing } = event as KeyboardEvent;
      if (key !== "Enter" || isComposing || target.localName !== "input") return;
      if (this.#typing?.field === target) this.#typing = undefined;
      catchUpSoon();
    });
    on("pointerdown", (target) => {
      // A select's open list swallows the release.
      if (target.localName === "input") this.#pressed = target;
    });
    for (const type of ["pointerup", "pointercancel", "focusout"]) {
      on(type, (target) => {
        // A window that loses the focus leaves it on the field, where typing will go on.
        const hasLeft = type === "focusout" && target !== document.activeElement;
        if (hasLeft) this.editable.done();
        if (hasLeft && this.#typing?.field === target) this.#typing = undefined;
        if (type !== "focusout" || target === this.#pressed) this.#pressed = null;
        catchUpSoon();
      });
    }
  }

  /** Whether an answer is the kernel's last word on a field. If it kept its state, no patch says so. */
  #isSettledBy(ctx: RequestContext, field: Field): boolean {
    const isTaken = !!ctx.response?.raw.ok;
    if (field.type === "file" && field.closest(`[${BOUND}]`)) return false;
    if (ctx.sourceElement.hasAttribute(BOUND)) {
      if (isTaken && this.#typing?.field === field) this.#typing.answered();
      // Text that was refused stays, to be corrected.
      if (!isTaken && !isChosen(field)) this.#due.delete(field);
      return isTaken ? field.type !== "password" : isChosen(field);
    }
    if (ctx.request.method === "GET" || field.closest(`[${BOUND}]`)) return false;
    const form = formSubmittedBy(ctx);
    if (form) return isTaken && form.hasAttribute(CONTROLLED) && !this.#unsent.has(field);
    return isControlled(field) && groupOf(field).includes(ctx.sourceEvent?.target as Field);
  }

  #rendered(field: Field): void {
    if (field.type === "file") return;
    for (const one of groupOf(field)) this.#due.add(one);
    if (this.#typing?.field === field) this.#typing.rendered(this.#isInFlight(field));
  }

  #isInFlight(field: Field): boolean {
    return [...this.#inFlight.values()].some((fields) => fields.includes(field));
  }

  #isHeld(field: Field): boolean {
    if (field === this.#pressed || this.#isInFlight(field)) return true;
    if (field !== document.activeElement) return false;
    if (this.#typing?.field === field && this.#typing.holdsBack) return true;
    return this.#unsent.has(field) && !/^(checkbox|radio|select)/.test(field.type);
  }

  #showReadout(field: Element): void {
    showReadout(field, (handle) => (this.#isHeld(handle) ? handle.value : handle.defaultValue));
  }

  #catchUp(): void {
    for (const field of this.#due) {
      this.#showReadout(field);
      if (this.#scope.rootOf(field) && groupOf(field).some((one) => this.#isHeld(one))) continue;
      this.#due.delete(field);
      showKernelState(field);
    }
  }
}
