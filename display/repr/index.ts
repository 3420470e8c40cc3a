import type { MimeBundle } from "../../cells/host.js";
import { plainTextOf } from "../markup.js";
import { pretty } from "../pretty/index.js";
import { unlist } from "../unlisted.js";
import { limitsOf } from "../values/limits.js";
import { LONG, RESOURCES, SHORT } from "./customs.js";
import { mergeOptions, type ReprOptions } from "./options.js";
import { escapeText, isBlock } from "./parts.js";
import { Rendering } from "./rendering.js";
import { ROOT_CLASS, STYLE } from "./styles.js";

/**
 * A value's HTML, as it was when `repr` was called. It can be displayed, or stand in JSX.
 *
 * @example
 * writeFileSync("config.html", repr(config).page({ title: "Configuration" }));
 */
export class Repr {
  readonly #resources: string;
  readonly #tag: string;
  readonly #content: string;
  readonly #text: string;

  constructor(value: unknown, options: ReprOptions) {
    const { html, resources, isCustomised } = new Rendering(value, options);
    this.#resources = STYLE + [...resources].join("");
    this.#tag = isBlock(html) ? "div" : "span";
    this.#content = html;
    // What a handler keeps out of the HTML must not be saved as text beside it.
    this.#text = isCustomised
      ? plainTextOf(html.replace(/<\/?span\b[^>]*>|<!--.*?-->/g, ""))
      : pretty(value, { ...limitsOf(options), getters: false });
  }

  /** Hono's mark for a value whose text is HTML. */
  protected get isEscaped(): true {
    return true;
  }

  toString(): string {
    return this.#root(this.#resources);
  }

  /** A whole HTML document, which follows its reader's light or dark mode. */
  page({ title = "Value" }: { title?: string } = {}): string {
    const head =
      '<meta charset="utf-8"><meta name="viewport" content="width=device-width">' +
      `<meta name="color-scheme" content="light dark"><title>${escapeText(String(title))}</title>`;
    return `<!doctype html>\n<html lang="en"><head>${head}${this.#resources}</head><body>${this.#root("")}</body></html>\n`;
  }

  [Symbol.for("Jupyter.display")](): MimeBundle {
    return { "text/html": this.toString(), "text/plain": this.#text };
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.#text;
  }

  #root(resources: string): string {
    return `<${this.#tag} class="${ROOT_CLASS}">${resources}${this.#content}</${this.#tag}>`;
  }
}

unlist(Repr.prototype, "isEscaped");

export interface ReprFunction {
  (value: unknown, options?: ReprOptions): Repr;
  /** Another `repr`, with these options as its defaults. */
  with(options: ReprOptions): ReprFunction;
  /** Names the method that returns an object's HTML. It is `Symbol.for("cellwire.repr")`. */
  readonly custom: typeof LONG;
  /** Names the method that returns its short form: `Symbol.for("cellwire.repr.short")`. */
  readonly short: typeof SHORT;
  /** Names its styles or scripts: `Symbol.for("cellwire.repr.resources")`. */
  readonly resources: typeof RESOURCES;
}

function variant(defaults: ReprOptions): ReprFunction {
  const repr = (value: unknown, options: ReprOptions = {}): Repr =>
    // `values.map(repr)` passes an index.
    new Repr(value, mergeOptions(defaults, typeof options === "number" ? {} : options));
  const derive = (options: ReprOptions): ReprFunction => variant(mergeOptions(defaults, options));
  const members = { with: derive, custom: LONG, short: SHORT, resources: RESOURCES } as const;
  return Object.assign(repr, members);
}

/**
 * Shows any value as HTML, with cycles and shared references marked. It runs no getter unasked.
 *
 * @example
 * repr(new Map([["primes", [2, 3, 5]]]), { maxDepth: 3 })
 */
export const repr: ReprFunction = variant({});
