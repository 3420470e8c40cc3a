import { clip, memberOf, startOf } from "./values/reflect.js";

/** Hono's JSX, its `html` strings, and components: values whose text is already HTML. */
export function isMarkup(value: unknown): value is object {
  return typeof value === "object" && value !== null && memberOf(value, "isEscaped") === true;
}

export function markupText(markup: object): string | Promise<string> {
  const isPlain = !(markup instanceof Promise) && !Reflect.get(markup, "callbacks")?.length;
  const text: unknown = isPlain ? markup.toString() : markup;
  if (typeof text === "string") return text;
  return Promise.resolve(text).then(completed);
}

/** Suspense and ErrorBoundary leave callbacks on their HTML, which fill it in. */
async function completed(markup: unknown): Promise<string> {
  if (!Object(markup).callbacks?.length) return String(await Object(markup ?? "").toString());
  // Hono has no stable API for this, so it is loaded only by what needs it.
  const utils = await import("hono/utils/html").catch(() => undefined);
  if (!utils?.resolveCallback || !utils.HtmlEscapedCallbackPhase) {
    throw new Error(
      "[cellwire] With this version of Hono, Suspense and ErrorBoundary cannot be drawn.",
    );
  }
  const phase = utils.HtmlEscapedCallbackPhase.Stringify;
  return String(await utils.resolveCallback(markup as string, phase, false, {}));
}

const MAX_PLAIN_LENGTH = 1000;
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", quot: '"', "#39": "'", amp: "&" };

/** Undoes the escapes that Hono and markdown-it write. */
export function unescaped(text: string): string {
  return text.replace(/&(lt|gt|quot|#39|amp);/g, (_, name: string) => ENTITIES[name] as string);
}

/** The start of an HTML text's words, for front ends that show no HTML. */
export function plainTextOf(html: string): string {
  const text = startOf(html, 20 * MAX_PLAIN_LENGTH).replace(
    /<(style|script)\b.*?(<\/\1>|$)|<[^>]*(>|$)/gis,
    " ",
  );
  const words = unescaped(text).replace(/\s+/g, " ").trim();
  return clip(words, MAX_PLAIN_LENGTH) || "[HTML]";
}
