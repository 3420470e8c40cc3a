/** Writes the controls' HTML. JSX would cost more for each control, and a module at start-up. */
import { html } from "hono/html";
import { contentOf } from "../../display/content/content.js";
import { placed } from "../component/places.js";
import { type Attributes, escapeHtml, openingTag } from "./edit-html.js";

export type { Attributes };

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

function textOf(child: Child): string {
  if (!child) return "";
  if (typeof child === "string") return escapeHtml(child);
  return child instanceof Markup ? child.toString() : child.map(textOf).join("");
}

export function element(tag: string, attributes: Attributes, ...children: Child[]): Markup {
  const rest = tag === "input" || tag === "img" ? "" : `${textOf(children)}</${tag}>`;
  return new Markup(tag, openingTag(tag, attributes) + rest);
}

/** An element around a user's content, which may be any value. */
export function container(
  tag: string,
  attributes: Attributes,
  content: unknown,
): Markup | Promise<Markup> {
  const wrap = (inner: unknown): Markup =>
    new Markup(tag, `${openingTag(tag, attributes)}${inner}</${tag}>`);
  const inner = html`${placed(contentOf(content, tag), "")}`;
  return inner instanceof Promise ? inner.then(wrap) : wrap(inner);
}
