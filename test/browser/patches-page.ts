/** The patcher alone on a plain page. It is bundled, and given what a kernel's watches send. */
import { Views } from "../../js/views/views.js";

export function start(html: string) {
  const root = document.body.appendChild(document.createElement("div"));
  root.innerHTML = html;
  const outbox = [];
  const ignore = () => {};
  const views = new Views({
    send: (message) => outbox.push(message),
    owns: (element) => root.contains(element),
    parse: (text, { parentElement }) => {
      const template = document.createElement("template");
      const isSvg = parentElement instanceof SVGElement;
      template.innerHTML = isSvg ? `<svg>${text}</svg>` : text;
      const first = template.content.firstChild;
      if (isSvg) first.replaceWith(...first.childNodes);
      return template.content;
    },
    whilePatching: (_roots, patch) => patch(),
    awaitTyping: () => false,
    keepsChildren: () => false,
    added: ignore,
    changed: ignore,
    contentChanged: ignore,
    removing: ignore,
  });
  return {
    root,
    track: () => {
      views.track(root);
      return outbox.splice(0);
    },
    receive: (messages) => {
      for (const message of messages) views.patch(message);
      return outbox.splice(0);
    },
  };
}

/** A tree as text, without the order of attributes or the cuts between texts. */
export function describe(node: Node): string {
  if (!(node instanceof Element))
    return node instanceof Text ? node.data : `<!--${node.nodeValue}-->`;
  const attributes = [...node.attributes].map(({ name, value }) => ` ${name}="${value}"`).sort();
  const inner =
    node instanceof HTMLTemplateElement
      ? node.innerHTML
      : [...node.childNodes].map(describe).join("");
  return `<${node.nodeName}${attributes.join("")}>${inner}</>`;
}

export function describeFresh(html: string): string {
  const root = document.createElement("div");
  root.innerHTML = html;
  return describe(root);
}
