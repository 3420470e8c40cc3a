import { randomUUID } from "node:crypto";
import { inspect } from "node:util";
import { getHost, type MimeBundle, type RichOutput } from "../host.js";
import { isMarkup, markupText, plainTextOf } from "./markup.js";

export interface DisplayOptions {
  id?: string;
  autoId?: boolean;
}

export interface DisplayHandle {
  readonly id: string;
  update(value: unknown): void;
  display(value: unknown): void;
}

/** What the layer that makes outputs live needs to know about one. */
export interface Finishing {
  value: unknown;
  /** The HTML came from JSX, html``, a component or a Response. */
  isMarkup: boolean;
  /** The display's own choice, which overrides the setting. */
  autoId: boolean | undefined;
}

type Finisher = (output: RichOutput, finishing: Finishing) => RichOutput | Promise<RichOutput>;

let finish: Finisher = (output) => output;
const inProgress = new Set<Promise<unknown>>();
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
  return inProgress.size > 0 ? Promise.allSettled(inProgress) : undefined;
}

function then<T, U>(value: T | Promise<T>, next: (value: T) => U | Promise<U>): U | Promise<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

function bundleOf(value: unknown): MimeBundle | Promise<MimeBundle> {
  const ofHtml = (html: string): MimeBundle => ({
    "text/html": html,
    "text/plain": plainTextOf(html),
  });
  if (isMarkup(value)) return then(markupText(value), ofHtml);
  if (value instanceof Response) return value.clone().text().then(ofHtml);
  return Object(value)[Symbol.for("Jupyter.display")]?.() ?? { "text/plain": inspect(value) };
}

function publish(type: RichOutput["type"], given: unknown, options: DisplayOptions): void {
  const output = then(given, (value) =>
    then(bundleOf(value), (data) => {
      const finishing = {
        value,
        isMarkup: isMarkup(value) || value instanceof Response,
        autoId: options.autoId,
      };
      return finish({ type, data, metadata: {}, displayId: options.id }, finishing);
    }),
  );
  getHost().publish(output);
  if (!(output instanceof Promise)) return;
  inProgress.add(output);
  void output.catch(() => {}).then(() => inProgress.delete(output));
}

export function display(value: unknown, options: DisplayOptions = {}): DisplayHandle {
  const id = options.id ?? randomUUID();
  const handle: DisplayHandle = {
    id,
    update: (next) => publish("update_display_data", next, { ...options, id }),
    display: (next) => publish("display_data", next, { ...options, id }),
  };
  handles.add(handle);
  isSilent.add(handle);
  handle.display(value);
  return handle;
}

/** Displays what a promise resolves to, in the place where it was asked for. */
export function displayWhenReady(value: Promise<unknown>, options?: DisplayOptions): DisplayHandle {
  return display(value, options);
}

/** Publishes the value of a cell's last expression. */
export function displayResult(value: unknown): void {
  if (value !== undefined && !isSilent.has(Object(value))) publish("execute_result", value, {});
}
