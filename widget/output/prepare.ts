/** What has to be done to HTML before the host shows it, since the host acts on it at once. */
import { ORIGIN, reachOf } from "../../server/app.js";
import {
  HEAD_STYLE,
  isAbsolute,
  isRootRelative,
  KERNEL_HREF,
  KERNEL_SRC,
  MEDIA_TAGS,
  scopeCss,
} from "../protocol/markup.js";
import { applyEdits, type Edit, openingTag, type Tag, tagsOf } from "./edit-html.js";

const WHOLE_PAGE = /<(!doctype|html|head|body)[\s>]/i;
const JUPYTER_PAGE = /\/(lab|tree|files|notebooks|nbconvert|voila|hub)(\/|$)/;
const NEEDS_EDITS =
  /<(style|meta|base)[\s>/]|\s(src|href)\s*=\s*(?!["']?(data:|https?:(?!\/\/localhost\/)))|password/i;

/** A page's body, after its head's styles, which are kept from the rest of the notebook. */
function bodyOf(page: string): string {
  const tags = tagsOf(page);
  const head = tags.find(({ name }) => name === "head");
  const body = tags.find(({ name }) => name === "body");
  const root = tags.find(({ name }) => name === "html");
  const content = (tag: Tag): string => page.slice(tag.contentStart, tag.contentEnd);
  const styles = tags
    .filter(({ name, start }) => name === "style" && start < (body?.start ?? head?.end ?? 0))
    .map((style) => `<style scoped ${HEAD_STYLE}>${content(style)}</style>`);
  if (!body) {
    const rest = page.slice(head?.end ?? root?.contentStart ?? 0, root?.contentEnd);
    return styles.join("") + rest.replace(/^\s*<!doctype[^>]*>/i, "");
  }
  // Attributes such as hx-boost on the body must still apply to what is inside it.
  const hasAttributes = Object.keys(body.attributes).length > 0;
  const inner = content(body);
  return (
    styles.join("") +
    (hasAttributes ? `${openingTag("div", body.attributes)}${inner}</div>` : inner)
  );
}

/** Only in a page that has an address can a relative URL mean a route. Elsewhere it is a file. */
function kernelUrl(url: string | undefined, pageUrl: string | undefined): URL | undefined {
  // As one made from `c.req.url` is.
  if (url?.startsWith(`${ORIGIN}/`)) return new URL(url);
  if (!url || isAbsolute(url) || url.startsWith("#")) return undefined;
  if (pageUrl === undefined && !isRootRelative(url)) return undefined;
  const base = ORIGIN + (pageUrl ?? "/");
  return URL.canParse(url, base) ? new URL(url, base) : undefined;
}

/** A catch-all may always try: after a 404 the browser asks the host for the file. */
function isKernelMedia(url: URL | undefined): boolean {
  return url !== undefined && reachOf(url) !== "nothing";
}

/** A link has no second try, so a catch-all leaves Jupyter's own pages alone. */
function isKernelLink(url: URL | undefined): boolean {
  if (!url) return false;
  const reach = reachOf(url);
  return reach === "route" || (reach === "catch-all" && !JUPYTER_PAGE.test(url.pathname));
}

function editOf(tag: Tag, html: string, outputId: string, pageUrl?: string): Edit | undefined {
  const { name, attributes, start, contentStart, contentEnd } = tag;
  if (name === "style" && "scoped" in attributes) {
    const text = scopeCss(html.slice(contentStart, contentEnd), outputId);
    return { start: contentStart, end: contentEnd, text };
  }
  const reopen = (text: string): Edit => ({ start, end: contentStart, text });
  if (name === "base" || (name === "meta" && "http-equiv" in attributes)) return reopen("");
  // What is published is what gets saved.
  if (name === "input" && attributes.type?.toLowerCase() === "password" && attributes.value) {
    return reopen(openingTag(name, { ...attributes, value: undefined }));
  }
  // JupyterLab would turn these into paths of its own file browser.
  const { src, href } = attributes;
  if (MEDIA_TAGS.includes(name) && isKernelMedia(kernelUrl(src, pageUrl))) {
    return reopen(openingTag(name, { ...attributes, src: undefined, [KERNEL_SRC]: src }));
  }
  if (name === "a" && isKernelLink(kernelUrl(href, pageUrl))) {
    return reopen(openingTag(name, { ...attributes, href: undefined, [KERNEL_HREF]: href }));
  }
  return undefined;
}

export function prepareHtml(given: string, outputId: string, pageUrl?: string): string {
  const html = WHOLE_PAGE.test(given) ? bodyOf(given) : given;
  if (!NEEDS_EDITS.test(html)) return html;
  return applyEdits(
    html,
    tagsOf(html).flatMap((tag) => editOf(tag, html, outputId, pageUrl) ?? []),
  );
}
