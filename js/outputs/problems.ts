import type { Parts } from "../parts.js";

type Dependencies = Pick<Parts, "scope" | "connection">;

/** Tells errors that belong to one request from those that are part of an output's content. */
export const TRANSIENT = "cellwire-transient";

function create(tag: string, ...children: (Node | string)[]): HTMLElement {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

export class Problems {
  #parts: Dependencies;
  #shown = new WeakMap<Element, Element>();

  constructor(parts: Dependencies) {
    this.#parts = parts;
  }

  showError(element: Element, error: unknown): void {
    this.show(element, error instanceof Error ? error.message : String(error));
  }

  /** Shows a line of message, and any lines of detail, beside an element. Undefined clears it. */
  show(element: Element, text: string | undefined): void {
    this.#shown.get(element)?.remove();
    this.#shown.delete(element);
    const root = this.#parts.scope.homeOf(element);
    if (text === undefined || !root) return;
    const [message = "", ...lines] = text.split("\n");
    const detail = lines.join("\n");
    const problem = create(
      "cellwire-error",
      detail ? create("details", create("summary", message), create("pre", detail)) : message,
    );
    problem.role = "alert";
    problem.className = TRANSIENT;
    // Inside a label it would become part of the input's name, and clicks on it would go there.
    const anchor = element.closest("label") ?? element;
    if (anchor === root || !root.contains(anchor)) root.append(problem);
    else anchor.after(problem);
    this.#shown.set(element, problem);
    this.#parts.connection.log("error", message);
  }
}
