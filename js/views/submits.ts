/** What the user meant by the event that began a request. */
import type { RequestContext } from "../htmx/types.js";

/** The form that a request submits, be it by the form's own attributes or by its button's. */
export function formSubmittedBy({ sourceElement, sourceEvent }: RequestContext): Element | null {
  if (sourceEvent?.type === "submit") return sourceEvent.target as Element;
  const { type, form } = sourceElement as HTMLButtonElement;
  return sourceEvent?.type === "click" && type === "submit" ? form : null;
}

export function endsTyping({ sourceEvent }: RequestContext): boolean {
  const { type, key } = (sourceEvent ?? {}) as KeyboardEvent;
  return type === "submit" || type === "click" || (key === "Enter" && type !== "keyup");
}
