import { raw } from "hono/html";
import { getHost, type Output as Published, perHost } from "../../cells/host.js";
import { isSignal } from "../../display/content/live.js";
import { display, isSilent } from "../../display/display.js";
import { showDespiteWork } from "../../widget/component/busy.js";
import { view } from "../../widget/component/component.js";
import { placed, withKey } from "../../widget/component/places.js";
import { signal } from "../../widget/component/signals.js";
import { capturing } from "../../widget/output/capture.js";
import { element, Markup } from "../../widget/output/element.js";
import { errorParts, richParts, streamPart } from "../../widget/output/parts.js";
import { type CommonSetting, Configurable } from "./configurable.js";
import { wrongValue } from "./rules.js";

export type OutputOptions = Partial<Pick<Output, CommonSetting>>;

/** The oldest is dropped beyond these, so that the page stays quick. */
const MAX_ITEMS = 1000;
const MAX_TEXT = 100_000;

interface Item {
  /** Tells the browser which element is whose. */
  key: string;
  parts?: unknown[] | undefined;
  displayId?: string | undefined;
  stream?: { name: string; text: string };
}

type Update = (id: string, parts: () => unknown[]) => void;

function withItemKey([first, ...rest]: unknown[], key: string): unknown[] {
  return [placed(raw(`${first}`), withKey("", key)), ...rest];
}

/** The Outputs that hold a display, which any cell may update. */
const updatable = perHost((host) => {
  const updates = new Set<WeakRef<Update>>();
  host.observe({
    output(_cell, output): void {
      if (!("data" in output) || output.displayId === undefined) return;
      for (const update of updates) update.deref()?.(output.displayId, () => richParts(output));
    },
  });
  const gone = new FinalizationRegistry<WeakRef<Update>>((ref) => updates.delete(ref));
  const known = new WeakSet<Update>();
  return (update: Update): void => {
    if (known.has(update)) return;
    const ref = new WeakRef(update);
    known.add(update);
    updates.add(ref);
    gone.register(update, ref);
  };
});

/**
 * A place for what code displays, prints and throws.
 *
 * @example
 * const log = new Output();
 * button.onClick(() => log.capture(() => console.log("Clicked")));
 */
export class Output extends Configurable {
  #items: Item[] = [];
  #textLength = 0;
  #hasDropped = false;
  #clearsAtNext = false;
  /** Keys are "<clearings>.<count>". A clearing that waits reuses them, and so the elements. */
  #clearings = 0;
  #count = 0;
  #scripts = 0;
  readonly #revision = signal({});
  readonly #update: Update = (id, parts) => {
    const views = this.#items.filter(({ displayId }) => displayId === id);
    for (const item of views) this.#setParts(item, parts());
    if (views.length > 0) this.#announce();
  };

  constructor(options: OutputOptions = {}) {
    super(options);
  }

  /**
   * Runs `task`, and takes what it displays, prints and throws, also after an await and from its
   * timers. Returns its result, or undefined if it threw.
   */
  capture<T>(task: () => Promise<T>): Promise<T | undefined>;
  capture<T>(task: () => T): T | undefined;
  capture(task: () => unknown): unknown {
    if (typeof task !== "function") throw wrongValue(this, "task", "a function", task);
    const fail = (error: unknown): undefined => {
      if (Object(error).name === "Interrupted") throw error;
      this.#take({ type: "error", ...getHost().describeError(error) });
    };
    try {
      const result = capturing((output) => this.#take(output), task);
      return result instanceof Promise ? result.catch(fail) : result;
    } catch (error) {
      return fail(error);
    }
  }

  /** Shows a value below what is there, as `display` would. A string is a line of text, and a signal is followed. */
  append(value: unknown): void {
    if (typeof value === "string")
      this.#take({ type: "stream", name: "stdout", text: `${value}\n` });
    else if (isSignal(value)) this.append(view(() => value));
    else if (!isSilent.has(Object(value))) this.capture(() => void display(value));
  }

  /** With `wait`, only when the next output comes, without flicker. */
  clear({ wait = false }: { wait?: boolean } = {}): void {
    this.#clearsAtNext = wait;
    if (wait) return;
    this.#clearings++;
    this.#empty();
  }

  #empty(): void {
    this.#clearsAtNext = false;
    this.#count = 0;
    this.#items = [];
    this.#textLength = 0;
    this.#hasDropped = false;
    this.#announce();
  }

  render(): unknown {
    void this.#revision.value;
    const note = this.#hasDropped && element("pre", {}, "… (earlier output was dropped)");
    const parts = this.#items.map((item) => {
      const { stream, key } = item;
      if (stream) item.parts ??= withItemKey([streamPart(stream.name, stream.text)], key);
      return item.parts ?? [];
    });
    return element(
      "div",
      this.rootAttributes("cw-output"),
      note,
      new Markup("", parts.flat(2).join("")),
    );
  }

  #take(output: Published | Promise<Published | undefined>): void {
    if (output instanceof Promise) this.#await(output);
    else if (output.type === "clear_output") this.clear(output);
    else if (output.type === "stream") this.#write(output.name, output.text);
    else this.#fill(this.#add({}), output);
  }

  /** An output that is still rendering keeps its place. A clearing that waits, waits for it. */
  #await(late: Promise<Published | undefined>): void {
    const stale = this.#clearsAtNext ? new Set(this.#items) : undefined;
    this.#clearsAtNext = false;
    if (stale) this.#count = 0;
    const item = this.#add({});
    void late
      .catch((error: unknown): Published => ({ type: "error", ...getHost().describeError(error) }))
      .then((output) => {
        this.#items = this.#items.filter((other) => !stale?.has(other));
        this.#textLength = this.#items.reduce(
          (sum, { stream }) => sum + (stream?.text.length ?? 0),
          0,
        );
        if (output) this.#fill(item, output);
      });
  }

  #fill(item: Item, output: Published): void {
    if (output.type === "error") this.#setParts(item, errorParts(output));
    else if ("data" in output) {
      this.#setParts(item, richParts(output));
      item.displayId = output.displayId;
      updatable()(this.#update);
    }
    this.#announce();
  }

  #setParts(item: Item, parts: unknown[]): void {
    // A script expects elements that no script has drawn in yet.
    const hasScript = parts
      .flat()
      .some((part) => part instanceof String && /<script/i.test(`${part}`));
    item.parts = withItemKey(parts, hasScript ? `script${++this.#scripts}` : item.key);
  }

  #write(name: string, text: string): void {
    if (this.#clearsAtNext) this.#empty();
    if (text === "") return;
    const last = this.#items.at(-1);
    if (last?.stream?.name === name) {
      last.stream.text += text;
      last.parts = undefined;
    } else this.#add({ stream: { name, text } });
    this.#textLength += text.length;
    // Cutting well below the limit means that it is seldom done.
    if (this.#textLength > MAX_TEXT) this.#dropText(this.#textLength - 0.8 * MAX_TEXT);
    this.#announce();
  }

  #dropText(excess: number): void {
    let left = excess;
    this.#items = this.#items.filter((item) => {
      const { stream } = item;
      if (!stream || left <= 0) return true;
      item.parts = undefined;
      const lineEnd = stream.text.indexOf("\n", left - 1) + 1;
      const isNear = lineEnd > 0 && lineEnd < left + 1000;
      const cut = Math.min(isNear ? lineEnd : left, stream.text.length);
      stream.text = stream.text.slice(cut);
      left -= cut;
      this.#textLength -= cut;
      return stream.text !== "";
    });
    this.#hasDropped = true;
  }

  #add(given: Omit<Item, "key">): Item {
    if (this.#clearsAtNext) this.#empty();
    const item = { ...given, key: `${this.#clearings}.${++this.#count}` };
    if (this.#items.push(item) > MAX_ITEMS) {
      this.#textLength -= this.#items.shift()?.stream?.text.length ?? 0;
      this.#hasDropped = true;
    }
    return item;
  }

  #announce(): void {
    this.#revision.value = {};
    showDespiteWork(this);
  }
}
