import { OUTPUT } from "../../../widget/protocol/markup.js";
import { storedIdOf } from "../../outputs/stored-id.js";

interface OutputItem {
  mime: string;
  metadata?: { isCellwire?: boolean; metadata?: Record<string, unknown> };
  text(): string;
}

export interface Renderer {
  renderOutputItem(item: OutputItem, element: HTMLElement, signal: AbortSignal): unknown;
}

const STREAM = /\.notebook\.std(out|err)$/;

/** VS Code draws a stream inside the one before it, where more text for that one wipes it out. */
function ownBoxIn(element: HTMLElement): HTMLElement {
  element.classList.add("remove-padding");
  const box = element.firstElementChild ?? element.appendChild(document.createElement("div"));
  return box as HTMLElement;
}

function withText(item: OutputItem, text: string): OutputItem {
  return Object.create(item, { text: { value: () => text } });
}

/** As in Jupyter, a script finds its output as `element`. */
function runScript(source: string, element: HTMLElement): void {
  const own = document.createElement("div");
  element.replaceChildren(own);
  try {
    new Function("element", source)(own);
  } catch (error) {
    own.append(String(error));
  }
}

/** VS Code takes no notice of the size that an output asks for. */
function sizeImage({ mime, metadata }: OutputItem, element: HTMLElement): void {
  const wanted = Object(metadata?.metadata?.[mime]);
  const image = element.querySelector("img");
  for (const side of ["width", "height"]) {
    if (wanted[side]) image?.setAttribute(side, wanted[side]);
    else image?.removeAttribute(side);
  }
}

/**
 * Takes Cellwire's outputs over from VS Code's renderer, which runs scripts away from their place
 * and redraws whenever the stored HTML changes.
 */
export class Drawing {
  readonly #render: Renderer["renderOutputItem"];
  readonly #alreadyShown = new Map<string, string>();
  readonly #drawn = new WeakMap<Element, string>();
  /** Of outputs that VS Code has yet to hand over, with older HTML. */
  #newer = new Map<string, string>();

  constructor(renderer: Renderer) {
    this.#render = renderer.renderOutputItem.bind(renderer);
    renderer.renderOutputItem = (item, element, signal) => this.#draw(item, element, signal);
  }

  /** This HTML was read from the page, so storing it must not cost the focus, a stream or a widget. */
  noteShown(id: string, html: string): void {
    this.#alreadyShown.set(id, html);
  }

  /** Takes the stored HTML by id, in a page that VS Code fills from what it once drew. */
  catchUp(outputs: [string, string][]): void {
    this.#newer = new Map(outputs);
    for (const root of document.querySelectorAll(`[${OUTPUT}]`)) {
      const box = root.parentElement as Element;
      const id = root.getAttribute(OUTPUT) as string;
      const html = this.#newer.get(id);
      if (html === undefined || !this.#drawn.has(box)) continue;
      this.#newer.delete(id);
      if (this.#drawn.get(box) !== html) this.#fill(box, html);
    }
  }

  noteStored(changes: [string, string | null][]): void {
    for (const [id, html] of changes) if (this.#newer.get(id) !== html) this.#newer.delete(id);
  }

  async #draw(item: OutputItem, element: HTMLElement, signal: AbortSignal): Promise<void> {
    const html = item.mime === "text/html" ? item.text() : "";
    const id = storedIdOf(html);
    if (!id) return this.#drawOther(item, element, signal);
    const isShown = this.#alreadyShown.get(id) === html;
    if (isShown && element.querySelector(`[${OUTPUT}="${id}"]`)) return;
    this.#alreadyShown.delete(element.querySelector(`[${OUTPUT}]`)?.getAttribute(OUTPUT) ?? "");
    await this.#render(withText(item, ""), element, signal);
    if (signal.aborted || !element.firstElementChild) return;
    this.#fill(element.firstElementChild, this.#newer.get(id) ?? html);
    this.#newer.delete(id);
  }

  #fill(box: Element, html: string): void {
    this.#drawn.set(box, html);
    box.replaceChildren(document.createRange().createContextualFragment(html));
  }

  async #drawOther(item: OutputItem, element: HTMLElement, signal: AbortSignal): Promise<void> {
    const isOurs = item.metadata?.isCellwire;
    if (isOurs && item.mime === "application/javascript") return runScript(item.text(), element);
    const box = isOurs && STREAM.test(item.mime) ? ownBoxIn(element) : element;
    await this.#render(item, box, signal);
    if (isOurs && item.mime.startsWith("image/")) sizeImage(item, element);
  }
}
