import { HtmlEscapedCallbackPhase, resolveCallback } from "hono/utils/html";

/** Hono's JSX, its `html` strings, and components: values whose text is already HTML. */
export function isMarkup(value: unknown): value is object {
  return typeof value === "object" && value !== null && Reflect.get(value, "isEscaped") === true;
}

export function markupText(markup: object): string | Promise<string> {
  const isPlain = !(markup instanceof Promise) && !Reflect.get(markup, "callbacks")?.length;
  const text: unknown = isPlain ? markup.toString() : markup;
  if (typeof text === "string") return text;
  return Promise.resolve(text)
    .then((late) => resolveCallback(late as string, HtmlEscapedCallbackPhase.Stringify, false, {}))
    .then(String);
}

const MAX_PLAIN_LENGTH = 1000;
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", quot: '"', "#39": "'", amp: "&" };

/** The start of an HTML text's words, for front ends that show no HTML. */
export function plainTextOf(html: string): string {
  const words = html
    .slice(0, 20 * MAX_PLAIN_LENGTH)
    .replace(/<(style|script)\b.*?(<\/\1>|$)|<[^>]*(>|$)/gis, " ")
    .replace(/&(lt|gt|quot|#39|amp);/g, (_, name: string) => ENTITIES[name] as string)
    .replace(/\s+/g, " ")
    .trim();
  return words.length > MAX_PLAIN_LENGTH
    ? `${words.slice(0, MAX_PLAIN_LENGTH)}…`
    : words || "[HTML]";
}
