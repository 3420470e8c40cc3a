/** VS Code listens for keys on the window, and for links and drops on the body, so they are stopped below. */
import { clickLink, hrefOf, isLink } from "../../outputs/links.js";

/** With Ctrl or Cmd, these edit text or run the cell. Other such keys stay VS Code's. */
const EDITING_KEYS = /^(Enter|Arrow\w+|Home|End|Backspace|Delete|[azy])$/i;

function isForOutput({ key, ctrlKey, metaKey }: KeyboardEvent): boolean {
  return ctrlKey || metaKey ? EDITING_KEYS.test(key) : !/^F\d+$/.test(key);
}

/** VS Code opens other sites itself, but only for HTML's `<a>`. */
export function openExternal(link: Element, event: Event): void {
  if (link instanceof HTMLAnchorElement) return;
  event.preventDefault();
  clickLink(hrefOf(link), document.body);
}

export function keepInput(
  isInOutput: (target: EventTarget | null) => boolean,
  signal: AbortSignal,
): void {
  const keepKey = (event: KeyboardEvent): void => {
    // Where it was, since its handler may have replaced it.
    if (isForOutput(event) && event.composedPath().some(isOutput)) event.stopPropagation();
  };
  const isOutput = (node: EventTarget): boolean => node instanceof Element && isInOutput(node);
  document.addEventListener("keydown", keepKey, { signal });

  // An output's event of this name, as a stream may send, would be read as an order to the page.
  document.addEventListener("message", (event) => event.stopPropagation(), { signal });

  // VS Code follows a link even if the click was cancelled, as htmx and users' own scripts do.
  const keepClick = (event: MouseEvent): void => {
    const path = event.composedPath();
    if (event.defaultPrevented && path.some(isLink) && path.some(isOutput)) event.stopPropagation();
  };
  // VS Code cancels every drop, and then no field takes the file or the text.
  const keepDrop = (event: DragEvent): void => {
    const [target] = event.composedPath();
    const isField = target instanceof Element && target.matches("input,:read-write");
    if (isField && isOutput(target)) event.stopPropagation();
  };
  for (const child of document.body.children as Iterable<HTMLElement>) {
    child.addEventListener("click", keepClick, { signal });
    child.addEventListener("dragover", keepDrop, { signal });
    child.addEventListener("drop", keepDrop, { signal });
  }
}
