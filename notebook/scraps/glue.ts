import { type Cell, getHost } from "../../cells/host.js";
import { jsonCopy, type Rendering } from "../../display/bundle.js";
import { display, isSilent } from "../../display/display.js";
import { isCanvas, isDomNode } from "../../display/formats/dom.js";
import { isMarkup } from "../../display/markup.js";
import { allOf, andThen, attempt, isPromise, type Maybe } from "../../display/maybe.js";
import { type MimeTypes, Selection } from "../../display/mime.js";
import { checkOptions } from "../../display/options.js";
import { renderValue } from "../../display/render.js";
import { Displayable, JUPYTER_DISPLAY } from "../../display/sources.js";
import { survivesStringify } from "../json/write.js";
import { kindOf, messageOf, Walk } from "../values.js";
import {
  customEncoderFor,
  type Encoded,
  encodeByType,
  encodeWith,
  storedJson,
} from "./encoders.js";
import { outputOf, type ScrapDisplay, type StoredScrap } from "./format.js";

export interface GlueOptions {
  /** "text", "json", "pandas", "display" or a registered name. Default: by the value's type. */
  encoder?: string;
  /** Also shows the value and records that output: in all its MIME types, or in some. */
  display?: boolean | readonly string[] | { include?: MimeTypes; exclude?: MimeTypes };
}

/** For each cell, the name of its latest scrap, if that scrap had data but no display. */
const bareData = new WeakMap<Cell, string | undefined>();

/**
 * Python writes a scrap's data and its display as two outputs. Two scraps with the same name could
 * look like such a pair, so the second is marked with `replaces`.
 */
function outputMaker(name: string, isShown: boolean): (scrap: StoredScrap) => ScrapDisplay {
  const cell = getHost().currentCell();
  const followsData = cell !== undefined && bareData.get(cell) === name;
  if (cell) bareData.set(cell, isShown ? undefined : name);
  return (scrap) => {
    const output = outputOf(scrap);
    if (followsData && scrap.stored === undefined)
      Object(output.metadata.scrapbook).replaces = true;
    return output;
  };
}

function isDisplayOnly(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  const hasMethod = typeof Reflect.get(value, JUPYTER_DISPLAY) === "function";
  return hasMethod || isMarkup(value) || isDomNode(value) || isCanvas(value);
}

function encode(value: unknown, chosen: string | undefined): Encoded {
  const encoder =
    chosen ?? customEncoderFor(value) ?? (isDisplayOnly(value) ? "display" : undefined);
  if (encoder === "display") return { encoder, stored: undefined };
  return encoder === undefined ? encodeByType(value) : encodeWith(encoder, value);
}

function selectionOf(option: GlueOptions["display"]): Selection | undefined {
  if (option === undefined || option === false) return undefined;
  if (option === true) return new Selection({});
  if (Array.isArray(option)) return new Selection({ as: option });
  if (typeof option !== "object") {
    throw new TypeError("display is true, a list of MIME types, or { include, exclude }");
  }
  checkOptions("glue", option, ["include", "exclude"]);
  const { include, exclude } = option as { include?: MimeTypes; exclude?: MimeTypes };
  return new Selection({ as: include, exclude });
}

function checkName(name: unknown): void {
  if (typeof name === "string" && name !== "" && !/\p{Surrogate}/u.test(name)) return;
  const given = typeof name === "string" ? JSON.stringify(name) : kindOf(name);
  throw new TypeError(`[cellwire] A scrap's name is text that is not empty, not ${given}.`);
}

function prepare(name: string, value: unknown, options: GlueOptions): Prepared {
  const chosen = selectionOf(options.display);
  const { encoder, stored } = encode(value, options.encoder);
  // If rendering throws, nothing awaits this promise, so its rejection would be unhandled.
  if (isPromise(stored)) stored.catch(() => {});
  if (encoder === "display" && options.display === false) {
    new Walk().refuse("can only be recorded as a display, and display is false");
  }
  const selection = chosen ?? (encoder === "display" ? new Selection({}) : undefined);
  const rendering = selection && andThen(value, (ready) => renderValue(ready, selection));
  const toOutput = outputMaker(name, selection !== undefined);
  const output = andThen(allOf<unknown>([stored, rendering]), ([data, rendered]) => {
    const shown = rendered as Rendering | undefined;
    const visible = shown && { data: shown.data, metadata: shown.metadata ?? {} };
    return {
      ...toOutput({ name, encoder, stored: data, display: visible }),
      isMarkup: shown?.isMarkup,
    };
  });
  return { output, isShown: selection !== undefined };
}

interface Prepared {
  output: Maybe<ScrapDisplay & { isMarkup: boolean | undefined }>;
  isShown: boolean;
}

/**
 * Records a value in the notebook under a name, for `readNotebook` or Python's scrapbook to read.
 * It throws at once for a value that the encoder cannot store. The cell waits for the scrap to be
 * written, so awaiting it is optional.
 *
 * @example
 * glue("accuracy", 0.93);
 * glue("scores", [{ model: "a", score: 0.9 }], { display: true });
 */
export function glue(name: string, value: unknown, options: GlueOptions = {}): Promise<void> {
  checkName(name);
  checkOptions("glue", options, ["encoder", "display"]);
  const host = getHost();
  const fail = (cause: unknown): never => {
    throw new Error(`[cellwire] Cannot glue "${name}": ${messageOf(cause).replace(/\.$/, "")}.`);
  };
  const prepared = attempt(() => prepare(name, value, options), fail) as Prepared;
  const output = attempt(() => prepared.output, fail);
  // Use display(), so that HTML is interactive as in any other output.
  if (prepared.isShown) display(andThen(output, (ready) => new Displayable(ready)));
  else
    host.publish(
      andThen(output, ({ data, metadata }) => ({ type: "display_data", data, metadata })),
    );
  const done = Promise.resolve(output).then(() => {});
  // A late failure is shown as the cell's output, whether or not it is awaited.
  done.catch(() => {});
  isSilent.add(done);
  return done;
}

/** Publishes a scrap from a file. Its data is not decoded and encoded again, so nothing is lost. */
export function reglue(scrap: StoredScrap): void {
  const { name, encoder, display } = scrap;
  checkName(name);
  const isJson =
    encoder === "json" && scrap.stored !== undefined && typeof scrap.stored !== "string";
  const stored = isJson ? storedJson(scrap.stored) : scrap.stored;
  if (!survivesStringify(stored)) {
    throw new Error(
      `[cellwire] Cannot reglue "${name}": its data has numbers that JSON would change.`,
    );
  }
  const shown = display && (jsonCopy(display) as ScrapDisplay);
  const output = outputMaker(name, shown !== undefined)({ name, encoder, stored, display: shown });
  getHost().publish({ type: "display_data", ...output });
}
