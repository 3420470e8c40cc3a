import { log } from "./connection.js";
import { rootOf } from "./scope.js";

/** Tells errors that belong to one request from those that are part of an output's content. */
export const TRANSIENT = "cellwire-transient";

const shown = new WeakMap<Element, Element>();

function create(tag: string, ...children: (Node | string)[]): HTMLElement {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** Shows a line of message, and any lines of detail, beside an element. Undefined clears it. */
export function showProblem(element: Element, text: string | undefined): void {
  shown.get(element)?.remove();
  shown.delete(element);
  const root = rootOf(element);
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
  shown.set(element, problem);
  log("error", message);
}
