import { OUTPUT } from "../../../widget/protocol/markup.js";
import { storedIdOf } from "../../outputs/stored-id.js";

interface OutputItem {
  mime: string;
  text(): string;
}

export interface Renderer {
  renderOutputItem(item: OutputItem, element: HTMLElement, signal: AbortSignal): unknown;
}

/**
 * Takes Cellwire's outputs over from VS Code's renderer, which runs scripts away from their place
 * and redraws whenever the stored HTML changes. HTML that the returned map holds under an output's
 * id was read from the page, so storing it must not cost the focus, a stream or a widget.
 */
export function drawLiveOutputs(renderer: Renderer): Map<string, string> {
  const alreadyShown = new Map<string, string>();
  const render = renderer.renderOutputItem.bind(renderer);
  renderer.renderOutputItem = async (item, element, signal) => {
    const html = item.mime === "text/html" ? item.text() : "";
    const id = storedIdOf(html);
    if (!id) return render(item, element, signal);
    const isShown = alreadyShown.get(id) === html;
    if (isShown && element.querySelector(`[${OUTPUT}="${id}"]`)) return;
    alreadyShown.delete(element.querySelector(`[${OUTPUT}]`)?.getAttribute(OUTPUT) ?? "");
    await render(Object.create(item, { text: { value: () => "" } }), element, signal);
    if (!signal.aborted)
      element.firstElementChild?.append(document.createRange().createContextualFragment(html));
  };
  return alreadyShown;
}
