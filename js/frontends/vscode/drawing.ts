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
 * and redraws whenever the stored HTML changes. HTML that the returned map holds under an output's
 * id was read from the page, so storing it must not cost the focus, a stream or a widget.
 */
export function drawLiveOutputs(renderer: Renderer): Map<string, string> {
  const alreadyShown = new Map<string, string>();
  const render = renderer.renderOutputItem.bind(renderer);

  async function renderOther(
    item: OutputItem,
    element: HTMLElement,
    signal: AbortSignal,
  ): Promise<void> {
    const isOurs = item.metadata?.isCellwire;
    if (isOurs && item.mime === "application/javascript") return runScript(item.text(), element);
    await render(item, isOurs && STREAM.test(item.mime) ? ownBoxIn(element) : element, signal);
    if (isOurs && item.mime.startsWith("image/")) sizeImage(item, element);
  }

  renderer.renderOutputItem = async (item, element, signal) => {
    const html = item.mime === "text/html" ? item.text() : "";
    const id = storedIdOf(html);
    if (!id) return renderOther(item, element, signal);
    const isShown = alreadyShown.get(id) === html;
    if (isShown && element.querySelector(`[${OUTPUT}="${id}"]`)) return;
    alreadyShown.delete(element.querySelector(`[${OUTPUT}]`)?.getAttribute(OUTPUT) ?? "");
    await render(withText(item, ""), element, signal);
    if (!signal.aborted)
      element.firstElementChild?.append(document.createRange().createContextualFragment(html));
  };
  return alreadyShown;
}
