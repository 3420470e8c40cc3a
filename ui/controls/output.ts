import { raw } from "hono/html";
import { getHost, type Output as Published, perHost } from "../../cells/host.js";
import { isSignal } from "../../display/content/live.js";
import { display, isSilent } from "../../display/display.js";
import { type OutputItem, OutputList } from "../../notebook/outputs.js";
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

/** Beyond these limits the oldest output is dropped, so that the page stays fast. */
const MAX_ITEMS = 1000;
const MAX_TEXT = 100_000;

interface View {
  /** Identifies the item's element in the browser. */
  key: string;
  /** Console text has none until it is rendered, since it may change many times before that. */
  parts?: unknown[] | undefined;
}

type Listener = (output: Published) => void;

function withItemKey([first, ...rest]: unknown[], key: string): unknown[] {
  return [placed(raw(`${first}`), withKey("", key)), ...rest];
}

/** Calls a listener with the displays of every cell. It is held weakly, so its Output can be freed. */
const listenWeakly = perHost((host) => {
  const listeners = new Set<WeakRef<Listener>>();
  host.observe({
    output(_cell, output): void {
      if ("displayId" in output) for (const listener of listeners) listener.deref()?.(output);
    },
  });
  const gone = new FinalizationRegistry<WeakRef<Listener>>((ref) => listeners.delete(ref));
  const known = new WeakSet<Listener>();
  return (listener: Listener): void => {
    if (known.has(listener)) return;
    const ref = new WeakRef(listener);
    known.add(listener);
    listeners.add(ref);
    gone.register(listener, ref);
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
  readonly #outputs = new OutputList<View>({
    sizeOf: (output) => (output.type === "stream" ? output.text.length : 0),
    onChange: (item) => this.#prepare(item),
  });
  /** Keys are "<clearings>.<count>". A clear with `wait` reuses the keys, and so the elements. */
  #clearings = 0;
  #count = 0;
  #scripts = 0;
  readonly #revision = signal({});
  readonly #update: Listener = (output) => {
    if (this.#outputs.group.update(output)) this.#announce();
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
    this.#take({ type: "clear_output", wait });
  }

  render(): unknown {
    void this.#revision.value;
    const note = this.#outputs.isTruncated && element("pre", {}, "… (earlier output was dropped)");
    const parts = [...this.#outputs].map(({ output, view }) => {
      if (view && output.type === "stream")
        view.parts ??= withItemKey([streamPart(output.name, output.text)], view.key);
      return view?.parts ?? [];
    });
    return element(
      "div",
      this.rootAttributes("cw-output"),
      note,
      new Markup("", parts.flat(2).join("")),
    );
  }

  #take(output: Published | Promise<Published | undefined>): void {
    if (output instanceof Promise) void this.#takeLater(output);
    else this.#outputs.apply(output);
    this.#outputs.trimStreams(MAX_TEXT);
    this.#outputs.dropWhile(() => this.#outputs.length > MAX_ITEMS);
    if (output instanceof Promise) return;
    if (output.type === "clear_output") {
      this.#count = 0;
      if (output.wait) return;
      this.#clearings++;
    }
    this.#announce();
  }

  async #takeLater(late: Promise<Published | undefined>): Promise<void> {
    const fill = this.#outputs.reserve(this.#createView());
    fill(await late.catch((error) => ({ type: "error", ...getHost().describeError(error) })));
    this.#announce();
  }

  #createView(): View {
    return { key: `${this.#clearings}.${++this.#count}` };
  }

  #prepare(item: OutputItem<View>): void {
    const { output } = item;
    item.view ??= this.#createView();
    if (output.type === "stream") item.view.parts = undefined;
    else {
      const parts = output.type === "error" ? errorParts(output) : richParts(output);
      // A script expects fresh elements, so an output with one gets a new key each time.
      const hasScript = parts
        .flat()
        .some((part) => part instanceof String && /<script/i.test(`${part}`));
      item.view.parts = withItemKey(parts, hasScript ? `script${++this.#scripts}` : item.view.key);
    }
    if ("displayId" in output) listenWeakly()(this.#update);
  }

  #announce(): void {
    this.#revision.value = {};
    showDespiteWork(this);
  }
}
