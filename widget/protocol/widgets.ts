/** What the two ends of a hosted widget say to each other, and how that fits the link's messages. */
import { type Binary, extractBuffers, insertBuffers, type Path, toBytes } from "./buffers.js";

/** On a widget's element: its id. */
export const WIDGET = "data-cellwire-widget";
/** On the child of that element which stands for the widget where its module does not run. */
export const FALLBACK = "data-cellwire-fallback";
/** How a widget stands in another's state, as in anywidget. */
export const REFERENCE_PREFIX = "anywidget:";
/** In a view's `experimental`, for our own modules: a function that asks one of the kernel's routes. */
export const FETCH_ROUTE: symbol = Symbol.for("cellwire.fetchRoute");

const PIECE_BYTES = 256 * 1024;

/** A value as it was when it was set. A custom message's buffers have no paths. */
export interface Encoded {
  name: string;
  json: string;
  paths: Path[];
  buffers: Uint8Array[];
}

/** A text that has come in a "file" note, or an address. */
export type FileReference = { hash: string } | { url: string };

export interface ModuleReference {
  /** Absent until a build has succeeded. */
  js?: FileReference;
  css: FileReference[];
  /** Whether a page evaluates it once. anywidget evaluates a module for each widget. */
  isShared: boolean;
}

export interface Note {
  /**
   * A page first asks for the `host` of widgets, and gets its source as `text`.
   * It may `open` and `release` a widget. The kernel sends `file` and `module`, asks for a
   * widget with no view by `start` and `stop`, and may `close` one. The rest go both ways.
   */
  action:
    | "host"
    | "open"
    | "release"
    | "file"
    | "module"
    | "start"
    | "stop"
    | "close"
    | "update"
    | "custom";
  /** The widget's id, or a file's hash. */
  id: string;
  values?: Encoded[];
  /** With the kernel's `update`: how many of the page's own it had heard by then. */
  heard?: number;
  module?: ModuleReference;
  text?: string;
}

/** A note, or a piece of the next note's buffers. */
export interface WidgetMessage {
  type: "widget";
  note?: Omit<Note, "values"> & { values?: (Omit<Encoded, "buffers"> & { sizes: number[] })[] };
  bytes?: Uint8Array;
}

const copyOf = (binary: Binary): Uint8Array => new Uint8Array(toBytes(binary));

export function encodeTrait(name: string, value: unknown): Encoded {
  const { json, paths, buffers } = extractBuffers({ [name]: value });
  const text = JSON.stringify((json as Record<string, unknown>)[name]) ?? "null";
  return { name, json: text, paths, buffers: buffers.map(copyOf) };
}

export function decodeTrait(
  { name, json, paths }: Encoded,
  buffers: unknown[],
  revive?: (key: string, value: unknown) => unknown,
): unknown {
  const state = { [name]: JSON.parse(json, revive) };
  insertBuffers(state, paths, buffers);
  return state[name];
}

export function encodeCustom(content: unknown, buffers: readonly Binary[] = []): Encoded {
  const json = JSON.stringify(content) ?? "null";
  return { name: "", json, paths: [], buffers: buffers.map(copyOf) };
}

export function messagesOf({ values, ...rest }: Note): WidgetMessage[] {
  const messages: WidgetMessage[] = [];
  const described = values?.map(({ buffers, ...value }) => {
    for (const buffer of buffers) {
      // Copies: given a view, JupyterLab sends all of the buffer behind it.
      for (let start = 0; start < buffer.length; start += PIECE_BYTES)
        messages.push({ type: "widget", bytes: buffer.slice(start, start + PIECE_BYTES) });
    }
    return { ...value, sizes: buffers.map(({ length }) => length) };
  });
  messages.push({ type: "widget", note: { ...rest, values: described } });
  return messages;
}

/** Undoes `messagesOf`. Each buffer gets an `ArrayBuffer` of its own, which typed arrays need. */
export class NoteReader {
  #pieces: Uint8Array[] = [];

  read({ note, bytes }: WidgetMessage): Note | undefined {
    if (bytes) this.#pieces.push(bytes);
    if (!note) return undefined;
    const pieces = this.#pieces.splice(0).reverse();
    const join = (size: number): Uint8Array => {
      const own: Uint8Array[] = [];
      let length = 0;
      while (length < size && pieces.length > 0) {
        const piece = pieces.pop() as Uint8Array;
        own.push(piece);
        length += piece.length;
      }
      if (length !== size) throw new Error("a widget's buffer is not of the size that it names");
      const buffer = new Uint8Array(size);
      for (const piece of own.reverse()) {
        length -= piece.length;
        buffer.set(piece, length);
      }
      return buffer;
    };
    const values = note.values?.map(({ sizes, ...value }) => ({
      ...value,
      buffers: sizes.map(join),
    }));
    return { ...note, values };
  }
}
