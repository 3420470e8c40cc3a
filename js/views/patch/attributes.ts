/** Carries the change between two renders of an element's attributes over to the live element. */
import { PLACE } from "../../../widget/protocol/render.js";

function patchClasses(old: Element, fresh: Element, live: Element): void {
  for (const name of old.classList)
    if (!fresh.classList.contains(name)) live.classList.remove(name);
  for (const name of fresh.classList) if (!old.classList.contains(name)) live.classList.add(name);
}

/** Renders are in a document of their own, whose elements may leave their styles unparsed. */
function declarationsOf(element: Element): CSSStyleDeclaration {
  const { style } = document.createElement("div");
  style.cssText = element.getAttribute("style") ?? "";
  return style;
}

function patchStyle(old: Element, fresh: Element, live: Element): void {
  const [before, after] = [declarationsOf(old), declarationsOf(fresh)];
  const { style } = live as HTMLElement;
  const read = (from: CSSStyleDeclaration, name: string): string =>
    from.getPropertyValue(name) + from.getPropertyPriority(name);
  // A shorthand that holds a variable has no values for its parts, so written names count too.
  const written = `${old.getAttribute("style")};${fresh.getAttribute("style")}`.matchAll(
    /(?:^|;)\s*([\w-]+)\s*:/g,
  );
  const names = new Set([...before, ...after]);
  for (const [, name = ""] of written)
    if ((read(before, name) + read(after, name)).includes("var(")) names.add(name);
  for (const name of names) {
    if (read(before, name) === read(after, name)) continue;
    style.setProperty(name, after.getPropertyValue(name), after.getPropertyPriority(name));
  }
}

function write(element: Element, name: string, attribute: Attr | null): void {
  const present = element.getAttributeNode(name);
  if (!attribute) element.removeAttribute(name);
  else if (present) present.value = attribute.value;
  // The parser takes names that setAttribute refuses.
  else element.setAttributeNodeNS(attribute.cloneNode() as Attr);
}

function writeLive(old: Element, fresh: Element, live: Element, name: string): void {
  const attribute = fresh.getAttributeNode(name);
  const isShared = live.getAttribute(name) !== old.getAttribute(name);
  if (isShared && name === "class") patchClasses(old, fresh, live);
  else if (isShared && name === "style") patchStyle(old, fresh, live);
  // A modal dialog that only lost its attribute would leave the page inert.
  else if (live instanceof HTMLDialogElement && name === "open" && !attribute) live.close();
  else write(live, name, attribute);
}

/** Brings `old` up to date as well. Returns the names of those that changed on the page. */
export function patchAttributes(old: Element, fresh: Element, live: Element): string[] {
  const names = new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()]);
  const changed = [...names].filter((name) => old.getAttribute(name) !== fresh.getAttribute(name));
  for (const name of changed) {
    if (name !== PLACE) writeLive(old, fresh, live, name);
    write(old, name, fresh.getAttributeNode(name));
  }
  return changed.filter((name) => name !== PLACE);
}
