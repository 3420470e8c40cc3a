import { randomUUID } from "node:crypto";
import { types } from "node:util";
import { findHost, getHost, type RichOutput } from "../cells/host.js";
import { isBundle, isPlainObject, jsonCopy, type Rendering } from "./bundle.js";
import { adopt } from "./content/content.js";
import { ownResponses } from "./formats/response.js";
import { isMarkup } from "./markup.js";
import { andThen, type Maybe } from "./maybe.js";
import { type RenderOptions, Selection } from "./mime.js";
import { addressable } from "./notebook/limits.js";
import { record } from "./notebook/record.js";
import { checkOptions } from "./options.js";
import { publisher } from "./publisher.js";
import { renderRaw, renderValue } from "./render.js";
import { displaySettings } from "./settings.js";
import { Displayable } from "./sources.js";

export interface UpdateOptions extends RenderOptions {
  /** The value is a MIME bundle already. */
  raw?: boolean;
  /** The output's metadata, such as `{ "image/png": { width: 300 } }`. */
  metadata?: Record<string, unknown>;
  /** Whether this output is a `swap` target whatever its type. Default: as `configure` says. */
  autoId?: boolean;
}

export interface DisplayOptions extends UpdateOptions {
  /** Names the display. Using a name again adds a view, and updates the earlier ones. */
  id?: string;
}

/** Without options of their own, its methods keep those that the display was made with. */
export interface DisplayHandle {
  readonly id: string;
  /** Changes every view, and adds none. */
  update(value: unknown, options?: UpdateOptions): void;
  /** Adds a view to the current cell, and changes the earlier ones. */
  display(value: unknown, options?: UpdateOptions): void;
}

/** What the layer that makes outputs live needs to know about one. */
export interface Finishing {
  value: unknown;
  /** The HTML came from JSX, html``, a component or a Response. */
  isMarkup: boolean;
  /** The display's own choice, or else the setting as it was when the display was asked for. */
  autoId: boolean;
}

type Finisher = (output: RichOutput, finishing: Finishing) => Maybe<RichOutput>;

const UPDATE_OPTIONS = ["as", "include", "exclude", "raw", "metadata", "autoId"];
const DISPLAY_OPTIONS = ["id", ...UPDATE_OPTIONS];

let finish: Finisher = (output) => output;
const handles = new WeakSet<object>();

/** Values that show nothing as a cell's result. */
export const isSilent: WeakSet<object> = new WeakSet();

export function finishOutputsWith(finisher: Finisher): void {
  finish = finisher;
}

export function isDisplayHandle(value: unknown): value is DisplayHandle {
  return handles.has(Object(value));
}

/** Resolves when the outputs that are still rendering have been published. */
export function outputsInProgress(): Promise<unknown> | undefined {
  return findHost() && publisher().inProgress;
}

function checkId(id: unknown): asserts id is string {
  if (typeof id === "string" && id !== "") return;
  throw new TypeError("[cellwire] A display's id is a string that is not empty.");
}

function metadataOf({ metadata = {} }: UpdateOptions): Record<string, unknown> {
  if (isPlainObject(metadata)) return jsonCopy(metadata) as Record<string, unknown>;
  throw new TypeError("[cellwire] A display's metadata is a plain object.");
}

/** Captures what is known at the call, for a value that may be rendered later. */
function outputMaker(
  type: RichOutput["type"],
  options: DisplayOptions,
): (value: unknown) => Maybe<RichOutput> {
  const { id: displayId, raw, autoId = displaySettings.autoId() } = options;
  const selection = new Selection(options);
  const given = metadataOf(options);
  return (value) => {
    const complete = ({ data, metadata, isMarkup = false }: Rendering): Maybe<RichOutput> => {
      const output = { type, data, metadata: { ...metadata, ...given }, displayId };
      return andThen(finish(output, { value, isMarkup, autoId }), (finished) => {
        if (autoId) addressable.add(finished);
        return finished;
      });
    };
    return andThen(
      raw ? renderRaw(value, selection) : renderValue(adopt(value), selection),
      complete,
    );
  };
}

function publish(type: RichOutput["type"], value: unknown, options: DisplayOptions): void {
  publisher().publish(andThen(value, outputMaker(type, options)));
}

/** The first value's options, as far as they can be meant for this one. */
function optionsKeptFor(value: unknown, first: UpdateOptions): UpdateOptions {
  const { as, include, exclude, raw, metadata, autoId } = first;
  const hasFilter = as !== undefined || include !== undefined || exclude !== undefined;
  const namesItsType = hasFilter && (Displayable.renderingOf(value) || isMarkup(value));
  if (namesItsType) return { metadata, autoId };
  return { as, include, exclude, metadata, autoId, raw: raw && isBundle(value) };
}

export function handleOf(id: string, first: UpdateOptions): DisplayHandle {
  const method =
    (name: string, type: RichOutput["type"]): DisplayHandle["update"] =>
    (value, options) => {
      if (options !== undefined) checkOptions(name, options, UPDATE_OPTIONS);
      const chosen = options ? { autoId: first.autoId, ...options } : optionsKeptFor(value, first);
      publish(type, value, { ...chosen, id });
    };
  const handle: DisplayHandle = {
    id,
    update: method("update", "update_display_data"),
    display: method("display", "display_data"),
  };
  handles.add(handle);
  isSilent.add(handle);
  return handle;
}

/** An addressable display stays so, also after the block that made it has ended. */
function isAddressable(id: string): boolean {
  return record().findAddressable(id) !== undefined;
}

/**
 * Shows a value in the current cell, and returns a handle that can change it from anywhere.
 *
 * @example
 * const status = display(markdown("*Working…*"));
 * status.update(markdown("**Done**"));
 */
export function display(value: unknown, options: DisplayOptions = {}): DisplayHandle {
  checkOptions("display", options, DISPLAY_OPTIONS, " It shows one value: call it once for each.");
  const { id = randomUUID() } = options;
  checkId(id);
  const autoId = options.autoId ?? (displaySettings.autoId() || undefined);
  publish("display_data", value, { ...options, id });
  return handleOf(id, { ...options, autoId });
}

/**
 * Changes every view of a display, by its id, and adds none.
 *
 * @example
 * display("Waiting", { id: "status" });
 * updateDisplay("status", "Done");
 */
export function updateDisplay(
  id: string | DisplayHandle,
  value: unknown,
  options?: UpdateOptions,
): void {
  if (options !== undefined) checkOptions("updateDisplay", options, UPDATE_OPTIONS);
  if (!isDisplayHandle(id)) checkId(id);
  const handle = isDisplayHandle(id)
    ? id
    : handleOf(id, { autoId: isAddressable(id) || undefined });
  handle.update(value, options);
}

export interface ClearOutputOptions {
  wait?: boolean;
}

/**
 * Removes the current cell's outputs. With `wait`, only when the next one comes, without flicker.
 *
 * @example
 * clearOutput({ wait: true });
 * display(nextFrame);
 */
export function clearOutput(options: ClearOutputOptions = {}): void {
  checkOptions("clearOutput", options, ["wait"]);
  getHost().publish({ type: "clear_output", wait: !!options.wait });
}

/** Displays the answer of one of the notebook's routes, in the place where it was asked for. */
export function displayWhenReady(value: Promise<unknown>, options?: DisplayOptions): DisplayHandle {
  // Registered first, so it runs before the rendering. The display reports a rejection.
  value.then(
    (answer) => ownResponses.add(Object(answer)),
    () => {},
  );
  return display(value, options);
}

/** `setInterval(…)` is often a cell's last line, and its timer holds half of the kernel. */
function isTimer(value: unknown): boolean {
  if (typeof value !== "object" || value === null || types.isProxy(value)) return false;
  const { constructor: kind, hasRef } = Object.getOwnPropertyDescriptors(
    Object.getPrototypeOf(value) ?? {},
  );
  return !!hasRef && ["Timeout", "Immediate"].includes(Object(kind).value?.name);
}

/** Publishes the value of a cell's last expression. A promise here is one that is not to be awaited. */
export function displayResult(value: unknown): void {
  if (value === undefined || isSilent.has(Object(value)) || isTimer(value)) return;
  const autoId = displaySettings.autoId();
  const cell = getHost().currentCell();
  // JupyterLab takes no update for an execute_result. nbclient does, and a console needs its Out[n].
  const type = autoId && cell?.interactive && cell.id ? "display_data" : "execute_result";
  publisher().publish(outputMaker(type, { id: autoId ? randomUUID() : undefined })(value));
}
