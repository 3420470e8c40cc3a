/** Nodes of linkedom, jsdom and their kind, and canvases, known by their shape. */
import { html } from "hono/html";
import type { Rendering } from "../bundle.js";
import { plainTextOf } from "../markup.js";
import { bytesOfDataUrl, renderBytes } from "./media.js";

interface DomNode {
  nodeType: number;
  outerHTML?: string;
  textContent: string | null;
  childNodes: Iterable<DomNode>;
  body?: DomNode | null;
}

interface Canvas {
  toDataURL(): string;
}

const [ELEMENT, TEXT, DOCUMENT, FRAGMENT] = [1, 3, 9, 11];

export function isDomNode(value: object): value is DomNode {
  if (!("nodeType" in value && "childNodes" in value && "cloneNode" in value)) return false;
  return [ELEMENT, TEXT, DOCUMENT, FRAGMENT].includes(value.nodeType as number);
}

export function isCanvas(value: object): value is Canvas {
  return "getContext" in value && "toDataURL" in value && !("nodeType" in value);
}

export function renderCanvas(canvas: Canvas): Rendering | undefined {
  return renderBytes(bytesOfDataUrl(canvas.toDataURL()));
}

function htmlOf(node: DomNode): string {
  if (node.nodeType === ELEMENT) return node.outerHTML ?? "";
  if (node.nodeType === TEXT) return String(html`${node.textContent}`);
  const parent = (node.nodeType === DOCUMENT && node.body) || node;
  return [...(parent.childNodes ?? [])].map(htmlOf).join("");
}

/** An SVG file is XML: it needs its namespaces, and knows none of HTML's named entities. */
export function asSvgFile(markup: string): string {
  const root = /<svg[^>]*/.exec(markup)?.[0] ?? "";
  const lacksXlink = markup.includes(" xlink:") && !/\sxmlns:xlink=/.test(root);
  const namespaces =
    (/\sxmlns=/.test(root) ? "" : ' xmlns="http://www.w3.org/2000/svg"') +
    (lacksXlink ? ' xmlns:xlink="http://www.w3.org/1999/xlink"' : "");
  return markup.replace("<svg", `<svg${namespaces}`).replaceAll("&nbsp;", "&#160;");
}

export function renderDomNode(node: DomNode): Rendering {
  const markup = htmlOf(node);
  // Observable Plot draws in the text's colour, but fills its tips and halos with white.
  // A saved plot has no runtime to name the page's colour, and CSS cannot tell it: hence JupyterLab's.
  const themed = markup.replaceAll(
    "--plot-background: white;",
    "--plot-background: var(--jp-layout-color0, var(--cellwire-background, white));",
  );
  if (!/^<svg[\s>]/.test(markup)) {
    return { data: { "text/html": themed, "text/plain": plainTextOf(markup) } };
  }
  // Inline, it takes the theme's colours. The file serves untrusted notebooks and exports.
  return {
    data: { "text/html": themed, "image/svg+xml": asSvgFile(markup), "text/plain": "[SVG image]" },
  };
}
