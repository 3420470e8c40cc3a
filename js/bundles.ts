/** Draws outputs that HTML cannot hold, such as Markdown, with the host's own renderers. */
import { BUNDLE } from "../widget/protocol/markup.js";
import type { Renderers } from "./jupyter.js";
import { within } from "./scope.js";

const drawn = new WeakMap<Element, string>();
let renderers: Renderers | undefined;

export function drawWith(given: Renderers | undefined): void {
  renderers = given;
}

async function draw(element: Element, text: string): Promise<void> {
  const bundle = JSON.parse(text);
  const type = renderers?.preferredMimeType(bundle.data, "any");
  if (!renderers || !type) return element.replaceChildren(bundle.data["text/plain"] ?? "");
  const renderer = renderers.createRenderer(type);
  await renderer.renderModel(renderers.createModel({ ...bundle, trusted: true }));
  if (drawn.get(element) !== text) return;
  element.replaceChildren(renderer.node);
  if (/latex|markdown/.test(type)) renderers.latexTypesetter?.typeset(renderer.node);
}

export function drawBundles(parent: Element): void {
  for (const element of within(parent, `[${BUNDLE}]`)) {
    const text = element.getAttribute(BUNDLE) as string;
    if (drawn.get(element) === text) continue;
    drawn.set(element, text);
    void draw(element, text);
  }
}
