/** Writes the controls' HTML. JSX would cost more for each control, and a module at start-up. */
import { html } from "hono/html";
import { contentOf } from "../../display/content/content.js";
import { placed } from "../component/places.js";
import { escapeHtml } from "./edit-html.js";

/** `true` writes the name alone. `false` and `undefined` write nothing. */
export type Attributes = Record<string, string | number | boolean | undefined>;

/** One element's HTML. Its `tag` lets it be a component's root without a wrapper. */
export class Markup {
  readonly isEscaped = true;
  readonly tag: string;
  readonly #text: string;

  constructor(tag: string, text: string) {
    this.tag = tag;
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }
}

type Child = Markup | string | false | undefined | readonly Child[];

function opening(tag: string, attributes: Attributes): string {
  let text = `<${tag}`;
  for (const name in attributes) {
    const value = attributes[name];
    if (value === true) text += ` ${name}`;
    else if (typeof value === "number") text += ` ${name}="${value}"`;
    else if (value !== false && value !== undefined)
      text += ` ${name}="${escapeHtml(String(value))}"`;
  }
  return `${text}>`;
}

function textOf(child: Child): string {
  if (!child) return "";
  if (typeof child === "string") return escapeHtml(child);
  return child instanceof Markup ? child.toString() : child.map(textOf).join("");
}

export function element(tag: string, attributes: Attributes, ...children: Child[]): Markup {
  const rest = tag === "input" || tag === "img" ? "" : `${textOf(children)}</${tag}>`;
  return new Markup(tag, opening(tag, attributes) + rest);
}

/** An element around a user's content, which may be any value. */
export function container(
  tag: string,
  attributes: Attributes,
  content: unknown,
): Markup | Promise<Markup> {
  const wrap = (inner: unknown): Markup =>
    new Markup(tag, `${opening(tag, attributes)}${inner}</${tag}>`);
  const inner = html`${placed(contentOf(content, tag), "")}`;
  return inner instanceof Promise ? inner.then(wrap) : wrap(inner);
}
