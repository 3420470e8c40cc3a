import { isRootRelative } from "../../widget/protocol/markup.js";
import type { Asset } from "../../widget/protocol/messages.js";
import { shareHtmx } from "../htmx/global.js";
import type { Parts } from "../parts.js";

type Dependencies = Pick<Parts, "htmx" | "fetch">;

/** Adds a style sheet to the page, unless a kernel before this one has added the same. */
export function addStyle(css: string): void {
  const styles = [...document.head.querySelectorAll("style[data-cellwire]")];
  if (styles.some((style) => style.textContent === css)) return;
  const style = Object.assign(document.createElement("style"), { textContent: css });
  style.dataset.cellwire = "";
  document.head.append(style);
}

function addElement(element: HTMLElement, name: string): Promise<void> {
  return new Promise((resolve, reject) => {
    element.onload = () => resolve();
    element.onerror = () => {
      element.remove();
      reject(new Error(`Could not load ${name}`));
    };
    document.head.append(element);
  });
}

/** The scripts and style sheets that kernel code asks for. */
export class Assets {
  #parts: Dependencies;
  #loaded = new Set<string>();
  #libraries = new Set<string>();
  #onLibrary: (() => void) | undefined;

  constructor(parts: Dependencies) {
    this.#parts = parts;
  }

  /** How many scripts and modules have been loaded, or have failed to. */
  get libraryCount(): number {
    return this.#libraries.size;
  }

  onLibrary(listener: () => void): void {
    this.#onLibrary = listener;
  }

  /** The asset's source, when it was given or the kernel serves it. */
  async #sourceOf({ url, text }: Asset): Promise<string | undefined> {
    if (url === undefined || !isRootRelative(url)) return text;
    const response = await this.#parts.fetch(url);
    const body = await response.text();
    if (response.ok || response.status === 404) return response.ok ? body : undefined;
    throw new Error(`Could not load ${url}: ${body.split("\n")[0]}`);
  }

  async #addScript(kind: Asset["kind"], src: string, name: string): Promise<void> {
    const { htmx } = this.#parts;
    shareHtmx(htmx);
    if (kind === "module") return import(new URL(src, document.baseURI).href);
    return addElement(
      Object.assign(document.createElement("script"), { src, cellwireHtmx: htmx }),
      name,
    );
  }

  async load(asset: Asset): Promise<void> {
    const key = JSON.stringify(asset);
    if (this.#loaded.has(key)) return;
    try {
      await this.#add(asset);
      this.#loaded.add(key);
    } finally {
      if (asset.kind !== "style") {
        this.#libraries.add(key);
        this.#onLibrary?.();
      }
    }
  }

  async #add(asset: Asset): Promise<void> {
    const { kind, url = `a ${kind}` } = asset;
    const source = asset.text ?? (await this.#sourceOf(asset));
    if (kind === "style" && source !== undefined) addStyle(source);
    else if (kind === "style") {
      await addElement(
        Object.assign(document.createElement("link"), { rel: "stylesheet", href: url }),
        url,
      );
    } else if (source === undefined) await this.#addScript(kind, url, url);
    else {
      const blobUrl = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
      await this.#addScript(kind, blobUrl, url).finally(() => URL.revokeObjectURL(blobUrl));
    }
  }
}
