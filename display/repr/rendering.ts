import { types } from "node:util";
import { html, raw } from "hono/html";
import { isPlainObject } from "../bundle.js";
import { isMarkup } from "../markup.js";
import { pretty } from "../pretty/index.js";
import { hasPrinter } from "../pretty/printers.js";
import { ownKeys, rememberingKeys } from "../values/keys.js";
import { costOf, type Limits, limitsOf, SHORT_STRING } from "../values/limits.js";
import { classOfPrototype, errorFrames, findProperty, isObject } from "../values/reflect.js";
import { type Entry, firstEntries, properties } from "../values/sections.js";
import { bracketsOf, isEmpty, shapeOf } from "../values/shape.js";
import { handlersFor } from "./customs.js";
import { type Content, mergeOptions, type Renderer, type ReprOptions } from "./options.js";
import {
  container,
  failure,
  foldable,
  htmlOf,
  labelOf,
  nameOnly,
  type Row,
  shortForm,
  textBlock,
  titleOf,
  token,
} from "./parts.js";
import { References } from "./references.js";

/** How far past `maxDepth` short forms may show other short forms. */
const SHORT_DEPTH = 3;

/** Where in the whole a value stands. */
interface Place {
  options: ReprOptions;
  limits: Limits;
  depth: number;
  /** Inside a short form, and how deeply. */
  shortDepth: number;
}

function inside(place: Place): Place {
  return { ...place, depth: place.depth + 1 };
}

/** Markup writes itself. Data that only claims to be markup, as parsed JSON can, stays data. */
function isElement(value: unknown): boolean {
  if (!isObject(value) || types.isProxy(value) || isPlainObject(value)) return false;
  const writesItself = findProperty(value, "toString")?.value !== Object.prototype.toString;
  return writesItself && !classOfPrototype(value) && isMarkup(value);
}

/** One call of `repr`. */
export class Rendering {
  readonly html: string;
  readonly resources: Set<string> = new Set();
  /** Whether a method, handler or processor had a say. */
  isCustomised = false;
  readonly #references = new References();
  readonly #ancestors = new Set<unknown>();
  #spent = 0;

  constructor(value: unknown, options: ReprOptions) {
    this.#addResources(options.resources);
    const place = { options, limits: limitsOf(options), depth: 0, shortDepth: 0 };
    this.html = this.#references.fillPlaces(rememberingKeys(() => this.#render(value, place)));
  }

  #addResources(resources: Content): void {
    for (const resource of [resources ?? []].flat()) {
      if (!isMarkup(resource)) {
        throw new TypeError("[cellwire] A resource is markup, such as html`<style>…</style>`.");
      }
      this.resources.add(htmlOf(resource));
    }
  }

  #render(given: unknown, place: Place): string {
    const { preprocess, postprocess } = place.options;
    this.#spent++;
    this.isCustomised ||= Boolean(preprocess ?? postprocess);
    try {
      const replacement = preprocess?.(given, this.#rendererAt(place));
      const value = replacement === undefined ? given : replacement;
      // A preprocessor may make a new object each time, which would hide cycles.
      const markup = this.#once(value, isObject(given) ? given : value, place);
      const changed = postprocess?.(raw(markup), value, this.#rendererAt(place));
      return changed === undefined ? markup : htmlOf(changed);
    } catch (error) {
      return failure(error);
    }
  }

  /** The long form where an object is first met, and a reference to that anywhere else. */
  #once(value: unknown, identity: unknown, place: Place): string {
    const { limits, options, depth, shortDepth } = place;
    const isCircular = this.#ancestors.has(identity);
    if (shortDepth > 0) return this.#short(value, place);
    if (!isCircular && this.#spent <= limits.maxValues && isElement(value)) {
      return this.#element(value, identity, place);
    }
    if (!isObject(value)) {
      // A handler for numbers may well render its number.
      if (isCircular || depth > limits.maxDepth) return this.#builtIn(value, place, "");
    } else if (isCircular || (this.#references.has(identity) && !options.repeatShared)) {
      const reference = this.#references.pointTo(identity, isCircular ? "Circular" : "Shared");
      return `${reference} ${this.#short(value, place)}`;
    } else if (depth >= limits.maxDepth || this.#spent > limits.maxValues) {
      return this.#short(value, place);
    }
    const number = isObject(value) ? this.#references.add(identity) : "";
    this.#ancestors.add(identity);
    try {
      const custom = this.#custom("long", value, place) ?? this.#printed(value, place);
      return custom === undefined ? this.#builtIn(value, place, number) : number + custom;
    } finally {
      this.#ancestors.delete(identity);
    }
  }

  /** Markup is shown each time it is met, as it would be in JSX. */
  #element(value: unknown, identity: unknown, place: Place): string {
    const number = this.#references.add(identity);
    this.#ancestors.add(identity);
    try {
      const markup = this.#custom("long", value, place) ?? htmlOf(value);
      this.#spent += costOf(markup);
      return number + markup;
    } finally {
      this.#ancestors.delete(identity);
    }
  }

  #short(value: unknown, place: Place): string {
    const shorter = { ...place, shortDepth: place.shortDepth + 1 };
    const custom =
      place.shortDepth < SHORT_DEPTH ? this.#custom("short", value, shorter) : undefined;
    if (custom !== undefined) return custom;
    if (isObject(value) && hasPrinter(value)) return nameOnly(value);
    const maxStringLength = Math.min(place.limits.maxStringLength, SHORT_STRING);
    return shortForm(shapeOf(value, { verbose: false, maxStringLength }));
  }

  #custom(form: "long" | "short", value: unknown, place: Place): string | undefined {
    for (const handler of handlersFor(value, place.options.handlers)) {
      this.isCustomised = true;
      const content = handler[form]?.(value, this.#rendererAt(place));
      if (content === undefined) continue;
      this.#addResources(handler.resources);
      return htmlOf(content);
    }
    return undefined;
  }

  /** What prints itself as text, as a URL or a Buffer does, is shown as that text. */
  #printed(value: unknown, { limits, depth }: Place): string | undefined {
    if (!isObject(value) || !hasPrinter(value)) return undefined;
    const text = pretty(value, { ...limits, maxDepth: limits.maxDepth - depth });
    this.#spent += costOf(text);
    return textBlock(text);
  }

  #builtIn(value: unknown, place: Place, number: string): string {
    const { verbose, maxStringLength, maxItems, maxValues } = place.limits;
    const allowed = Math.min(maxStringLength, this.#spent > maxValues ? SHORT_STRING : Infinity);
    const shape = shapeOf(value, { verbose, maxStringLength: allowed });
    this.#spent += costOf(shape.label);
    const rows = this.#rows(firstEntries(shape.sections, maxItems), place);
    const frames = shape.kind === "error" ? errorFrames(value as object) : [];
    if (frames.length > 0) {
      const stack = foldable(token("note", "stack"), textBlock(frames.join("\n")), false);
      this.#spent += costOf(stack);
      rows.push({ value: stack });
    } else if (shape.standsAlone && isEmpty(shape)) return number + labelOf(shape);
    return container(number + labelOf(shape), number + titleOf(shape), bracketsOf(shape), rows);
  }

  #rows(entries: Entry[], place: Place): Row[] {
    const within = inside(place);
    return entries.map((entry) => {
      const { name, key, index } = entry;
      this.#spent += costOf(name ?? "");
      const head = key && `${this.#render(key.value, within)} =&gt;`;
      const named = name === undefined ? head : `${token("key", name)}:`;
      return { key: named, index, value: this.#content(entry, within) };
    });
  }

  #content(entry: Entry, place: Place): string {
    if (entry.get && place.limits.getters) {
      try {
        return this.#render(entry.get(), place);
      } catch (error) {
        return failure(error);
      }
    }
    const note = entry.note ? token("note", entry.note) : "";
    return "value" in entry ? `${note && `${note} `}${this.#render(entry.value, place)}` : note;
  }

  #rendererAt(place: Place): Renderer {
    const { maxItems } = place.limits;
    const render = (value: unknown, more?: ReprOptions): string => {
      // `items.map(render)` passes an index.
      if (more === undefined || typeof more === "number") return this.#render(value, inside(place));
      const options = mergeOptions(place.options, more);
      this.#addResources(more.resources);
      return this.#render(value, { ...inside(place), options, limits: limitsOf(options) });
    };
    const titled = (title: Content, brackets: string[], entries: Entry[]): string => {
      const label = `<span class="repr-label">${htmlOf(title)}</span>`;
      return container(label, label, brackets, this.#rows(entries, place));
    };
    const helpers: Omit<Renderer, never> = {
      html,
      options: place.options,
      depth: place.depth,
      short: (value) =>
        raw(this.#render(value, { ...inside(place), shortDepth: place.shortDepth || 1 })),
      fields(title, fields) {
        const entries = firstEntries([properties(fields, ownKeys(fields, false))], maxItems);
        return raw(titled(title, ["{", "}"], entries));
      },
      list(title, items) {
        const entries: Entry[] = [];
        for (const value of items) {
          const index = entries.length;
          entries.push(index < maxItems ? { index, value } : { note: "..." });
          if (index >= maxItems) break;
        }
        return raw(titled(title, ["[", "]"], entries));
      },
    };
    return Object.assign((value: unknown, more?: ReprOptions) => raw(render(value, more)), helpers);
  }
}
