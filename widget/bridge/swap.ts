import { contentHtml } from "../../display/content/content.js";
import { isPromise } from "../../display/maybe.js";
import { swapByUpdate } from "../../display/redraw.js";
import { warnOfUnknown } from "../../display/warn.js";
import { isResponse } from "../../server/fetch-types.js";
import type { Command } from "../protocol/messages.js";
import { command, type Target } from "./commands.js";

const STYLES = [
  "innerHTML",
  "outerHTML",
  "innerMorph",
  "outerMorph",
  "outerSync",
  "textContent",
  "beforebegin",
  "afterbegin",
  "beforeend",
  "afterend",
  "before",
  "prepend",
  "append",
  "after",
  "delete",
  "none",
] as const;

export interface SwapOptions {
  /** One of htmx's swap styles. Default: "innerHTML". */
  style?: (typeof STYLES)[number];
  /** Swaps in only the parts of the content that match this selector. */
  select?: string;
  /** Changes every match, not only the first. */
  all?: boolean;
  /** Milliseconds to wait before the swap. */
  swapDelay?: number;
  /** Milliseconds between the swap and settling, for CSS transitions. */
  settleDelay?: number;
  /** Scrolls the target's content to this end. */
  scroll?: "top" | "bottom";
  /** Scrolls this end of the target into view. */
  show?: "top" | "bottom";
  /** Uses the browser's view transitions. */
  transition?: boolean;
}

const OPTIONS = "style select all swapDelay settleDelay scroll show transition".split(" ");

/** The options as the value of an `hx-swap` attribute. */
function specOf(options: SwapOptions): string {
  const { style = "innerHTML", swapDelay, settleDelay, scroll, show, transition } = options;
  if (!STYLES.includes(style)) {
    throw new TypeError(
      `[cellwire] "${style}" is not a swap style. Use one of: ${STYLES.join(", ")}.`,
    );
  }
  const modifiers = { swap: swapDelay, settle: settleDelay, scroll, show, transition };
  return `${style} ${JSON.stringify(modifiers)}`;
}

/** As any content, except that text is HTML here, and so is the text of a Response. */
function htmlOf(content: unknown): string | Promise<string> {
  if (isPromise(content)) return content.then(htmlOf);
  if (typeof content === "string" || typeof content === "boolean") return String(content);
  if (isTextResponse(content)) return content.text();
  const isHtml = (item: unknown): boolean =>
    typeof item === "string" || isPromise(item) || isTextResponse(item) || Array.isArray(item);
  if (!Array.isArray(content) || !content.some(isHtml)) return contentHtml(content);
  const items = content.map((item) => (typeof item === "boolean" ? "" : htmlOf(item)));
  return Promise.all(items).then((all) => all.join(""));
}

function isTextResponse(content: unknown): content is Response {
  if (!isResponse(content)) return false;
  return !/^(image|audio|video)\/|^text\/(markdown|latex)|pdf/.test(
    content.headers.get("content-type") ?? "",
  );
}

/**
 * Changes part of an output from kernel code. A string is HTML, as in htmx. The selector looks in
 * this cell's outputs first, then in the rest of the notebook, and it is an error if it finds none.
 *
 * @example
 * display(<ul id="log" />);
 * await swap("#log", <li>Done</li>, { style: "beforeend" });
 */
export async function swap(
  target: Target,
  content: unknown,
  options: SwapOptions = {},
): Promise<void> {
  warnOfUnknown("swap", options, OPTIONS);
  const spec = specOf(options);
  const html = htmlOf(content);
  // It is awaited when its turn comes, which may be after it fails.
  if (html instanceof Promise) html.catch(() => {});
  const { style = "innerHTML", select, all = false } = options;
  return command(target, all, (locator) => {
    const swapping = (text: string): Command | undefined => {
      const isDone = typeof target !== "string" && swapByUpdate(target.id, text, style, select);
      return isDone ? undefined : { action: "swap", locator: locator(), html: text, spec, select };
    };
    return html instanceof Promise ? html.then(swapping) : swapping(html);
  });
}
