import type { MimeBundle } from "../cells/host.js";
import { encodeBundle, isBundle, type Rendering } from "./bundle.js";
import { plainTextOf } from "./markup.js";
import { andThen, attempt, type Maybe } from "./maybe.js";
import { isTextType, type RenderOptions, Selection } from "./mime.js";
import { checkOptions } from "./options.js";
import { screenful } from "./pretty/screenful.js";
import { conversionsOf, renderedBundles, type Source, sourcesOf } from "./sources.js";
import { warnOfFailure } from "./warn.js";

/** How often a formatter may answer with another value that has a formatter. */
const MAX_DETOURS = 20;

function isNeeded({ type, isGuess }: Source, { data }: Rendering, selection: Selection): boolean {
  if (type) return selection.wants(type) && !(type in data);
  return !isGuess || Object.keys(data).every((known) => known === "text/plain");
}

function run({ name, render }: Source): Maybe<Rendering | undefined> {
  if (!name) return render();
  return attempt(render, (error) => void warnOfFailure(name, error));
}

/** Adds each source's types to those that earlier ones gave, until one gives the whole. */
function gather(sources: Source[], selection: Selection, found: Rendering): Maybe<Rendering> {
  const index = sources.findIndex((source) => isNeeded(source, found, selection));
  const source = sources[index];
  if (!source) return found;
  const rest = sources.slice(index + 1);
  return andThen(run(source), (given) => {
    if (!given) return gather(rest, selection, found);
    const wanted = Object.entries(given.data).filter(([type]) => selection.wants(type));
    const merged: Rendering = {
      data: { ...Object.fromEntries(wanted), ...found.data },
      metadata: { ...given.metadata, ...found.metadata },
      isMarkup: "text/html" in found.data ? found.isMarkup : given.isMarkup,
    };
    return source.type ? gather(rest, selection, merged) : merged;
  });
}

function withText(rendering: Rendering, text: () => string): Rendering {
  if ("text/plain" in rendering.data) return rendering;
  return { ...rendering, data: { ...rendering.data, "text/plain": text() } };
}

/** A promise is not awaited: it shows as a promise. */
export function renderValue(value: unknown, selection: Selection, detours = 0): Maybe<Rendering> {
  const renderInstead = (other: unknown): Maybe<Rendering> => {
    if (detours < MAX_DETOURS) return renderValue(other, selection, detours + 1);
    throw new RangeError("it keeps returning values that need it again");
  };
  const rendering = andThen(
    gather(sourcesOf(value, renderInstead), selection, { data: {} }),
    (found) => gather(conversionsOf(value, selection), selection, found),
  );
  return andThen(rendering, (found) => withText(found, () => screenful(value)));
}

function isForReaders(type: string): boolean {
  return isTextType(type) || /^(image\/|application\/(json|pdf)$)/.test(type);
}

export function renderRaw(bundle: unknown, selection: Selection): Maybe<Rendering> {
  if (!isBundle(bundle)) {
    throw new TypeError(
      "[cellwire] With raw: true, the value is an object whose keys are MIME types, " +
        'such as { "text/html": "<b>Hi</b>" }.',
    );
  }
  const source = { render: () => encodeBundle(bundle) };
  return andThen(gather([source], selection, { data: {} }), (rendering) => {
    const shown = Object.keys(bundle).find(isForReaders);
    // Custom types alone are data for other programs, and text would make them visible.
    if (!shown) return rendering;
    const { "text/html": html, "text/markdown": markdown, "text/latex": latex } = rendering.data;
    return withText(rendering, () =>
      typeof html === "string" ? plainTextOf(html) : String(markdown ?? latex ?? `[${shown}]`),
    );
  });
}

type PlainData =
  | string
  | number
  | bigint
  | boolean
  | null
  | undefined
  | readonly PlainData[]
  | { readonly [key: string]: PlainData };

/**
 * A value's MIME bundle, without displaying it. The bundle comes at once, unless rendering has to
 * wait: for a promise, a Response, async JSX, or an async method or formatter. `await` suits both.
 *
 * @example
 * render([{ a: 1 }])["text/html"];
 * await render(new Response("Hello"), { as: "text/plain" });
 */
export function render(value: PlainData, options?: RenderOptions): MimeBundle;
export function render(value: unknown, options?: RenderOptions): MimeBundle | Promise<MimeBundle>;
export function render(value: unknown, options: RenderOptions = {}): Maybe<MimeBundle> {
  checkOptions("render", options, ["as", "include", "exclude"]);
  const selection = new Selection(options);
  const bundleOf = ({ data, ...rest }: Rendering): MimeBundle => {
    renderedBundles.set(data, rest);
    return data;
  };
  return andThen(value, (ready) => andThen(renderValue(ready, selection), bundleOf));
}
