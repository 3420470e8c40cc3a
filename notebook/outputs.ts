/**
 * The reducer for a cell's outputs. It applies output messages as JupyterLab does: it merges
 * consecutive writes to a stream, clears at once or before the next output, and updates displays.
 */
import type { Output, RichOutput } from "../cells/host.js";

/** Trimming to well below a limit means that it is rarely needed. */
export const TRIM_RATIO = 0.9;
/** Trimmed text starts at a new line if there is one within this many characters. */
const MAX_LINE_SEARCH = 1000;
const PLACEHOLDER: RichOutput = { type: "display_data", data: {}, metadata: {} };

export type StoredOutput = Exclude<Output, { type: "clear_output" }>;

export interface OutputItem<View> {
  /** Replaced on each change, and never mutated. */
  output: StoredOutput;
  size: number;
  /** What the list's owner keeps for this output, such as its HTML. */
  view?: View;
}

export interface OutputListOptions<View> {
  /** Lists in the same group update each other's displays. */
  group?: OutputGroup<View>;
  /** The size that limits are measured in. By default, outputs have none. */
  sizeOf?(output: StoredOutput): number;
  /** Whether a stream that holds `text` takes more, rather than a new item being started. */
  canExtend?(text: string): boolean;
  /** Returns what to store for an output. For a new item, `previous` is an empty display. */
  store?(output: StoredOutput, previous: StoredOutput): StoredOutput;
  /** Called after `message` has added or changed an item. */
  onChange?(item: OutputItem<View>, message: StoredOutput): void;
  /** Called just before the list is cleared. */
  onClear?(): void;
}

function displayIdOf(output: Output): string | undefined {
  return "data" in output ? output.displayId : undefined;
}

/** A copy of `text` from `start`. A slice would keep the whole string in memory. */
export function copyFrom(text: string, start: number): string {
  return structuredClone(text.slice(start).replace(/^[\udc00-\udfff]/, ""));
}

/** What the cells of one notebook share. */
export class OutputGroup<View> {
  /** The total size of all its lists. */
  size = 0;
  /** By display id, the items that show that display, each with its list. */
  readonly displays = new Map<string, Map<OutputItem<View>, OutputList<View>>>();

  /**
   * Updates every display that has the message's id, and returns whether there was one. As in
   * JupyterLab, a new display with a known id also counts as an update.
   */
  update(message: Output): boolean {
    if (!("data" in message) || message.displayId === undefined) return false;
    const { data, metadata, displayId } = message;
    const views = this.displays.get(displayId);
    for (const [item, list] of views ?? [])
      list.replace(item, { ...(item.output as RichOutput), data, metadata }, message);
    return views !== undefined;
  }
}

/** The outputs of one cell, oldest first. */
export class OutputList<View = undefined> implements Iterable<OutputItem<View>> {
  readonly group: OutputGroup<View>;
  size = 0;
  /** Whether anything was dropped to stay within a limit, since the list was last cleared. */
  isTruncated = false;
  readonly #options: OutputListOptions<View>;
  readonly #items = new Set<OutputItem<View>>();
  #last: OutputItem<View> | undefined;
  #streamSize = 0;
  #clearsAtNext = false;

  constructor(options: OutputListOptions<View> = {}) {
    this.#options = options;
    this.group = options.group ?? new OutputGroup();
  }

  get length(): number {
    return this.#items.size;
  }

  [Symbol.iterator](): Iterator<OutputItem<View>> {
    return this.#items.values();
  }

  /** Applies one message from the kernel. */
  apply(message: Output): void {
    this.group.update(message);
    if (message.type === "update_display_data") return;
    if (message.type === "clear_output" ? !message.wait : this.#clearsAtNext) this.clear();
    if (message.type === "clear_output") this.#clearsAtNext = message.wait;
    else if (message.type === "stream") this.#write(message);
    else this.push(message);
  }

  clear(): void {
    this.#options.onClear?.();
    for (const item of this.#items) this.delete(item);
    this.#clearsAtNext = false;
    this.isTruncated = false;
  }

  /** Adds an item at the end, without merging, clearing or updating any other. */
  push(output: StoredOutput): OutputItem<View> {
    const item = this.#append();
    this.replace(item, output);
    return item;
  }

  /**
   * Holds a place for an output that is still rendering, and returns the function that fills it.
   * A pending clear is put off until then, so that the old outputs do not vanish too early.
   */
  reserve(view: View): (output: Output | undefined) => void {
    const stale = this.#clearsAtNext ? [...this.#items] : [];
    this.#clearsAtNext = false;
    const item = Object.assign(this.#append(), { view });
    return (output) => {
      for (const old of stale) this.delete(old);
      if (!output || output.type === "clear_output") return;
      this.group.update(output);
      this.replace(item, output);
    };
  }

  replace(item: OutputItem<View>, output: StoredOutput, message = output): void {
    if (!this.#items.has(item)) return;
    const { store, sizeOf, onChange } = this.#options;
    const stored = store?.(output, item.output) ?? output;
    this.#setSize(item, 0);
    item.output = stored;
    this.#setSize(item, sizeOf?.(stored) ?? 0);
    const id = displayIdOf(stored);
    const { displays } = this.group;
    if (id !== undefined) displays.set(id, (displays.get(id) ?? new Map()).set(item, this));
    onChange?.(item, message);
  }

  delete(item: OutputItem<View>): void {
    if (!this.#items.delete(item)) return;
    this.#setSize(item, 0);
    if (item === this.#last) this.#last = [...this.#items].at(-1);
    const id = displayIdOf(item.output) as string;
    const views = this.group.displays.get(id);
    if (views?.delete(item) && views.size === 0) this.group.displays.delete(id);
  }

  /** Drops the oldest items, other than `spared`, for as long as `isOverLimit` holds. */
  dropWhile(isOverLimit: () => boolean, spared?: OutputItem<View>): void {
    if (!isOverLimit()) return;
    for (const item of this.#items) {
      if (item === spared) continue;
      this.delete(item);
      this.isTruncated = true;
      if (!isOverLimit()) return;
    }
  }

  /** Drops the oldest text once the streams together exceed `limit`. Other outputs stay. */
  trimStreams(limit: number): void {
    if (this.#streamSize <= limit) return;
    this.isTruncated = true;
    for (const item of this.#items) {
      const excess = Math.ceil(this.#streamSize - limit * TRIM_RATIO);
      const { output } = item;
      if (excess <= 0) return;
      if (output.type !== "stream") continue;
      const lineEnd = output.text.indexOf("\n", excess - 1) + 1;
      const start = lineEnd > 0 && lineEnd < excess + MAX_LINE_SEARCH ? lineEnd : excess;
      if (start >= output.text.length) this.delete(item);
      else this.replace(item, { ...output, text: copyFrom(output.text, start) });
    }
  }

  #write(message: Output & { type: "stream" }): void {
    if (message.text === "") return;
    const last = this.#last;
    if (
      last?.output.type === "stream" &&
      last.output.name === message.name &&
      (this.#options.canExtend?.(last.output.text) ?? true)
    ) {
      this.replace(last, { ...message, text: last.output.text + message.text }, message);
    } else this.push(message);
  }

  #append(): OutputItem<View> {
    this.#last = { output: PLACEHOLDER, size: 0 };
    this.#items.add(this.#last);
    return this.#last;
  }

  #setSize(item: OutputItem<View>, size: number): void {
    const change = size - item.size;
    item.size = size;
    this.size += change;
    this.group.size += change;
    if (item.output.type === "stream") this.#streamSize += change;
  }
}
