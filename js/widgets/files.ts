import type { AnyWidget } from "@anywidget/types";
import type { FileReference } from "../../widget/protocol/widgets.js";
import { evaluate } from "./evaluate.js";

export type Definition = Exclude<AnyWidget, () => unknown>;
type Exports = { default?: AnyWidget; render?: Definition["render"] };

export const keyOf = (file: FileReference): string => ("url" in file ? file.url : file.hash);

/** The modules and style sheets that the kernel has sent to this page. */
export class Files {
  #texts = new Map<string, string>();
  #evaluated = new Map<string, Promise<Exports>>();
  #sheets = new Map<string, { element: HTMLElement; loaded?: Promise<unknown> }>();

  add(hash: string, text: string): void {
    this.#texts.set(hash, text);
  }

  async definition(file: FileReference, isShared: boolean): Promise<Definition> {
    const { default: main, render } = await this.#import(file, isShared);
    // anywidget's first form, which it still takes.
    if (render) return { render };
    if (!main) throw new Error("Its module must have a default export, such as { render }.");
    return typeof main === "function" ? main() : main;
  }

  /** Makes these the only style sheets of widgets in the page. Resolves once they apply. */
  async applyStyles(files: FileReference[]): Promise<void> {
    const wanted = new Map(files.map((file) => [keyOf(file), file]));
    for (const [key, { element }] of this.#sheets) {
      if (wanted.has(key)) continue;
      element.remove();
      this.#sheets.delete(key);
    }
    for (const [key, file] of wanted) if (!this.#sheets.has(key)) this.#addSheet(file);
    await Promise.all([...this.#sheets.values()].map(({ loaded }) => loaded));
  }

  #import(file: FileReference, isShared: boolean): Promise<Exports> {
    if ("url" in file) return import(file.url);
    const exports =
      (isShared && this.#evaluated.get(file.hash)) ||
      evaluate<Exports>(this.#texts.get(file.hash) ?? "");
    if (isShared) this.#evaluated.set(file.hash, exports);
    return exports;
  }

  #addSheet(file: FileReference): void {
    const element =
      "url" in file
        ? Object.assign(document.createElement("link"), { rel: "stylesheet", href: file.url })
        : Object.assign(document.createElement("style"), {
            textContent: this.#texts.get(file.hash),
          });
    const loaded = new Promise((resolve) => {
      if ("url" in file) element.onload = element.onerror = resolve;
      else resolve(undefined);
    });
    this.#sheets.set(keyOf(file), { element, loaded });
    document.head.append(element);
  }
}
