/** The attributes by which the kernel's HTML and the browser runtime know each other. */

/** On an output's root: "<session>.<cell run>.<output number>". */
export const OUTPUT = "data-cellwire-output";
export const DISPLAY_ID = "data-cellwire-display";
/** On an output's root: the path that it shows, against which relative URLs resolve. */
export const OUTPUT_URL = "data-cellwire-url";
/** On a component's root: its id, and the version of its HTML. */
export const VIEW = "data-cellwire-view";
export const VERSION = "data-cellwire-version";
/** Of the element that stands around a component's content where it needs one. */
export const WRAPPER_STYLE = "display:contents";
/** The text of the comment that ends a component which has no one root. */
export const rangeEnd = (view: string): string => `/${view}`;
/** On an input, or a group of them, whose value is a control's. */
export const BOUND = "data-cellwire-bound";
/** A `src` or `href` that the kernel serves, under a name that the host will not fetch. */
export const KERNEL_SRC = "data-cellwire-src";
export const KERNEL_HREF = "data-cellwire-href";
/** On an element that shows a MIME bundle, as JSON, which the host is to draw. */
export const BUNDLE = "data-cellwire-bundle";
/** On a style from a page's head, which outlasts a swap of the page's body. */
export const HEAD_STYLE = "data-page-head";
export const NOTICE_CLASS = "cellwire-notice";

export const MEDIA_TAGS = ["img", "audio", "video", "source", "track"];

/** Limits a style sheet to one output. */
export function scopeCss(css: string, outputId: string): string {
  if (css.startsWith(`@scope ([${OUTPUT}=`)) return css;
  return `@scope ([${OUTPUT}="${outputId}"]) {${css}\n}`;
}

export function isAbsolute(url: string): boolean {
  return /^\s*([a-z][a-z\d+.-]*:|[/\\]{2})/i.test(url);
}

export function isRootRelative(url: string): boolean {
  return /^\/(?![/\\])/.test(url);
}

/** Matches an attribute that a kernel serves. In escaped text, the quote would be an entity. */
export const INTERACTIVE = /\s((data-)?(hx|sse|ws)|data-cellwire)-[\w:.-]{1,80}=["'/]/;

const ASKING =
  /\s((data-)?(hx|sse|ws)-[\w:.-]{1,80}|data-cellwire-(src|href|submit|tags))=["'/]|<form[\s>]/;

/** Whether HTML asks a kernel for something. A finished progress bar or a chart reads well without. */
export function needsKernel(html: string): boolean {
  return ASKING.test(html);
}
