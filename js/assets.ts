import { isRootRelative } from "../widget/protocol/markup.js";
import type { Asset } from "../widget/protocol/messages.js";
import { kernelFetch } from "./fetch.js";
import { htmx, shareHtmx } from "./htmx.js";

const loaded = new Set<string>();

/** Adds a style sheet to the page, unless a kernel before this one has added the same. */
export function addStyle(css: string): void {
  const styles = [...document.head.querySelectorAll("style[data-cellwire]")];
  if (styles.some((style) => style.textContent === css)) return;
  const style = Object.assign(document.createElement("style"), { textContent: css });
  style.dataset.cellwire = "";
  document.head.append(style);
}

/** The asset's source, when it was given or the kernel serves it. */
async function sourceOf({ url, text }: Asset): Promise<string | undefined> {
  if (url === undefined || !isRootRelative(url)) return text;
  const response = await kernelFetch(url);
  const body = await response.text();
  if (response.ok || response.status === 404) return response.ok ? body : undefined;
  throw new Error(`Could not load ${url}: ${body.split("\n")[0]}`);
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

async function addScript(kind: Asset["kind"], src: string, name: string): Promise<void> {
  shareHtmx();
  if (kind === "module") return import(new URL(src, document.baseURI).href);
  return addElement(
    Object.assign(document.createElement("script"), { src, cellwireHtmx: htmx }),
    name,
  );
}

export async function loadAsset(asset: Asset): Promise<void> {
  const key = JSON.stringify(asset);
  if (loaded.has(key)) return;
  const { kind, url = `a ${kind}` } = asset;
  const source = asset.text ?? (await sourceOf(asset));
  if (kind === "style" && source !== undefined) addStyle(source);
  else if (kind === "style") {
    await addElement(
      Object.assign(document.createElement("link"), { rel: "stylesheet", href: url }),
      url,
    );
  } else if (source === undefined) await addScript(kind, url, url);
  else {
    const blobUrl = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    await addScript(kind, blobUrl, url).finally(() => URL.revokeObjectURL(blobUrl));
  }
  loaded.add(key);
}
