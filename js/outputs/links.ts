/** Links of any kind. In an SVG, Graphviz and others write `xlink:href`. */

export function isLink(node: EventTarget): node is Element {
  return node instanceof Element && node.matches("a[*|href],area[href]");
}

export function hrefOf(link: Element): string {
  return link.getAttribute("href") ?? link.getAttribute("xlink:href") ?? "";
}

/** Follows an address as a plain link inside `parent` would be followed. */
export function clickLink(href: string, parent: Element): void {
  const link = parent.appendChild(document.createElement("a"));
  link.setAttribute("href", href);
  link.click();
  link.remove();
}
