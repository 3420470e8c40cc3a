import { KERNEL_HREF, KERNEL_SRC } from "../../widget/protocol/markup.js";
import type { Parts } from "../parts.js";
import { within } from "./scope.js";

type Dependencies = Pick<Parts, "scope" | "fetch" | "problems" | "snapshots">;

/** Images up to this size become data URLs, and so stay in the saved notebook. */
const INLINE_BYTES = 1 << 20;

/** A morph must not blank an image that stays the same, or that is about to be replaced. */
export function keepsSource(element: Element, attribute: string, value: string | null): boolean {
  return attribute === "src" && value === null && element.hasAttribute(KERNEL_SRC);
}

/** The links, images and media that the kernel serves. */
export class Resources {
  #parts: Dependencies;
  #requested = new WeakMap<Element, string>();
  #blobUrls = new FinalizationRegistry<string>((url) => URL.revokeObjectURL(url));

  constructor(parts: Dependencies) {
    this.#parts = parts;
  }

  connect(parent: Element): void {
    for (const element of within(parent, `[${KERNEL_SRC}],[${KERNEL_HREF}]`)) {
      const href = element.getAttribute(KERNEL_HREF);
      if (href !== null) element.setAttribute("href", href);
      else {
        this.#loadSource(element).catch((error: Error) => {
          this.#requested.delete(element);
          if (error.name !== "AbortError") this.#parts.problems.show(element, error.message);
        });
      }
    }
  }

  async #loadSource(element: Element): Promise<void> {
    const path = element.getAttribute(KERNEL_SRC) as string;
    if (this.#requested.get(element) === path) return;
    this.#requested.set(element, path);
    const root = this.#parts.scope.rootOf(element) as HTMLElement;
    const response = await this.#parts.fetch(path, { root });
    const blob = await response.blob();
    let url = path;
    // What the kernel has no route for may be the front end's own file.
    if (response.ok) url = await this.#urlOf(blob, element);
    else if (response.status !== 404) return this.#parts.problems.show(element, await blob.text());
    if (this.#requested.get(element) !== path || element.getAttribute("src") === url) return;
    this.#parts.problems.show(element, undefined);
    this.#parts.snapshots.noteChange(root);
    element.setAttribute("src", url);
    if (element.localName === "source") element.closest<HTMLMediaElement>("audio,video")?.load();
  }

  async #urlOf(blob: Blob, element: Element): Promise<string> {
    if (blob.size > INLINE_BYTES || element.localName !== "img") {
      const url = URL.createObjectURL(blob);
      this.#blobUrls.register(element, url);
      return url;
    }
    const reader = new FileReader();
    reader.readAsDataURL(blob);
    await new Promise((resolve) => reader.addEventListener("loadend", resolve));
    return reader.result as string;
  }
}
