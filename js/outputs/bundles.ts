import { BUNDLE } from "../../widget/protocol/markup.js";
import type { FrontEnd, MimeBundle } from "../front-end.js";
import { within } from "./scope.js";

function drawJson({ data }: MimeBundle, show: (node: Node) => void): void {
  if (!("application/json" in data)) return;
  const textContent = JSON.stringify(data["application/json"], null, 2);
  show(Object.assign(document.createElement("pre"), { className: "cellwire-json", textContent }));
}

/** Draws outputs that HTML cannot hold, such as Markdown, with the front end's own renderers. */
export class Bundles {
  #frontEnd: FrontEnd;
  #drawn = new WeakMap<Element, string>();

  constructor(frontEnd: FrontEnd) {
    this.#frontEnd = frontEnd;
  }

  drawAll(parent: Element): void {
    for (const element of within(parent, `[${BUNDLE}]`)) {
      const text = element.getAttribute(BUNDLE) as string;
      if (this.#drawn.get(element) === text) continue;
      this.#drawn.set(element, text);
      void this.#draw(element, text);
    }
  }

  async #draw(element: Element, text: string): Promise<void> {
    const bundle: MimeBundle = JSON.parse(text);
    let isShown = false;
    const show = (content: Node | string): void => {
      isShown = true;
      if (this.#drawn.get(element) === text) element.replaceChildren(content);
    };
    await (this.#frontEnd.drawBundle ?? drawJson)(bundle, show);
    // If nothing was drawn, the plain text stands in.
    if (!isShown) show(String(bundle.data["text/plain"] ?? ""));
  }
}
