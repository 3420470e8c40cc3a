import { findHost, onHost, perSession } from "../../cells/host.js";
import { unlist } from "../../display/unlisted.js";
import { warnOfUnknown } from "../../display/warn.js";
import { type TrafficListener, trafficListeners } from "../../widget/bridge/traffic.js";
import { onRerun } from "../../widget/cells.js";
import { showAtOnce } from "../../widget/component/busy.js";
import { isRendering } from "../../widget/component/live-view.js";
import { signal } from "../../widget/component/signals.js";
import { shown } from "../../widget/output/shown.js";
import { History } from "./history.js";
import {
  defaultFormat,
  LEVELS,
  type LogEntry,
  type LogLevel,
  type LogLine,
  lineHtml,
  messageOf,
  parseLine,
} from "./lines.js";
import { type Block, Panel } from "./panel.js";
import { describeTraffic } from "./traffic.js";

const DRAW_EVERY_MS = 100;

/** Draws that wait for their timers. A cell's end does them early, since a run may end with it. */
const dueDraws = perSession(() => new Set<() => void>());

onHost((host) =>
  host.observe({
    async after(): Promise<void> {
      if (dueDraws().size === 0) return;
      for (const draw of [...dueDraws()]) draw();
      await shown().update();
    },
  }),
);

export interface LoggerOptions {
  /** Messages below this level are dropped. Default: "debug". */
  level?: LogLevel;
  /** How many lines are kept. Default: 1,000. */
  maxLines?: number;
  /** A longer message is cut. Default: 2,000 characters. */
  maxLineLength?: number;
  /** The panel's greatest height in pixels. Default: 240. */
  height?: number;
  /** Also logs the bridge's requests, answers and updates. Default: false. */
  traffic?: boolean;
  /** Makes a line: text, JSX or html``. */
  format?: (entry: LogEntry) => unknown;
}

function checkLevel(level: LogLevel): LogLevel {
  if (LEVELS.includes(level)) return level;
  throw new TypeError(`[cellwire] "${level}" is not a level. Use one of: ${LEVELS.join(", ")}.`);
}

function checkCount(name: string, value: number): number {
  if (Number.isSafeInteger(value) && value > 0) return value;
  throw new TypeError(
    `[cellwire] A logger's ${name} must be a whole number above 0, not ${value}.`,
  );
}

/**
 * One scrolling panel for messages from the kernel and the browser. Showing it again moves it.
 *
 * @example
 * const log = new Logger();
 * display(log);
 * log.info("Loaded %d rows", 120);
 */
export class Logger {
  /** Whether the bridge's traffic is logged. */
  traffic: boolean;
  #level: LogLevel;
  #maxLineLength: number;
  #height: number;
  #history: History;
  #isPaused = signal(false);
  #isHidden = signal(false);
  #panel: Panel | undefined;
  #drawnAt = 0;
  #timer: NodeJS.Timeout | undefined;
  #undos = new Set<() => void>();

  constructor(options: LoggerOptions = {}) {
    warnOfUnknown("Logger", options, [
      "level",
      "traffic",
      "maxLines",
      "maxLineLength",
      "height",
      "format",
    ]);
    const { level = "debug", maxLines = 1000, maxLineLength = 2000, height = 240 } = options;
    this.#level = checkLevel(level);
    this.#maxLineLength = checkCount("maxLineLength", maxLineLength);
    this.#height = checkCount("height", height);
    this.#history = new History(checkCount("maxLines", maxLines), (entry) =>
      lineHtml(entry, options.format ?? defaultFormat, maxLineLength),
    );
    this.traffic = options.traffic ?? false;
    Logger.#hearBridge(new WeakRef(this));
  }

  /** Static, so that the listener cannot keep a forgotten logger alive. */
  static #hearBridge(reference: WeakRef<Logger>): void {
    const listeners = trafficListeners();
    const listener: TrafficListener = (from, message) => {
      const logger = reference.deref();
      if (!logger) return void listeners.delete(listener);
      if (message.type === "log") {
        const level = LEVELS.find((known) => known === message.level) ?? "info";
        return logger.#add(level, [message.text], "browser");
      }
      const line = logger.traffic && describeTraffic(message);
      if (line) logger.#add("debug", [`${from === "browser" ? "→" : "←"} ${line}`], "bridge");
    };
    listeners.add(listener);
  }

  get level(): LogLevel {
    return this.#level;
  }

  set level(level: LogLevel) {
    this.#level = checkLevel(level);
  }

  /** The messages that are kept, from the oldest, whether or not the panel has shown them. */
  get lines(): LogLine[] {
    return this.#history.lines;
  }

  /** While paused, messages are kept and the panel stands still. */
  get paused(): boolean {
    return this.#isPaused.value;
  }

  set paused(paused: boolean) {
    this.#isPaused.value = paused;
    if (!paused) this.#draw();
  }

  /** While hidden, the panel is folded to its title bar. */
  get hidden(): boolean {
    return this.#isHidden.value;
  }

  set hidden(hidden: boolean) {
    this.#isHidden.value = hidden;
  }

  debug(...values: unknown[]): void {
    this.#add("debug", values);
  }

  info(...values: unknown[]): void {
    this.#add("info", values);
  }

  warn(...values: unknown[]): void {
    this.#add("warn", values);
  }

  error(...values: unknown[]): void {
    this.#add("error", values);
  }

  /** Takes lines of text, or pino's JSON, so that `pino({}, logger)` logs here. */
  write(text: string): void {
    for (const line of String(text).split("\n").filter(Boolean)) {
      const { level, values, time } = parseLine(line);
      this.#add(level, values, "kernel", time);
    }
  }

  /** Sends `console`'s messages here, until the returned function is called or this cell runs again. */
  captureConsole(): () => void {
    const { log, debug, info, warn, error } = console;
    for (const level of LEVELS) console[level] = (...values) => this.#add(level, values);
    console.log = console.info;
    const undo = (): void => {
      if (this.#undos.delete(undo)) Object.assign(console, { log, debug, info, warn, error });
    };
    this.#undos.add(undo);
    onRerun(undo);
    return undo;
  }

  clear(): void {
    this.#history.clear();
  }

  /** Removes the panel and releases `console`. Showing the logger again brings its history back. */
  close(): void {
    this.#retire();
    for (const undo of [...this.#undos].reverse()) undo();
  }

  /** Hono's mark for a value whose text is HTML. */
  protected get isEscaped(): true {
    return true;
  }

  toString(): string {
    // A component that holds the logger renders it many times, and means the same place.
    if (!this.#panel || !isRendering()) {
      this.#retire();
      this.#panel = new Panel(this, this.#history.blocks, this.#height);
      this.#draw();
    }
    return String(this.#panel);
  }

  #retire(): void {
    if (this.#panel) this.#panel.isRetired.value = true;
    this.#panel = undefined;
  }

  #add(
    level: LogLevel,
    values: unknown[],
    source: LogEntry["source"] = "kernel",
    time = new Date(),
  ): void {
    if (LEVELS.indexOf(level) < LEVELS.indexOf(this.#level)) return;
    this.#history.add({ level, time, source, message: messageOf(values, this.#maxLineLength) });
    if (!this.#panel || this.#isPaused.peek()) return;
    if (performance.now() - this.#drawnAt < DRAW_EVERY_MS || source !== "kernel" || isRendering()) {
      this.#drawSoon();
      return;
    }
    // The caller may be a loop that never yields.
    const changed = this.#draw() ?? [this.#panel];
    if (findHost()) showAtOnce(changed);
  }

  #drawSoon(): void {
    if (this.#timer) return;
    const draw = (): void => {
      dueDraws().delete(draw);
      clearTimeout(this.#timer);
      if (!this.#isPaused.peek()) this.#draw();
      this.#timer = undefined;
    };
    dueDraws().add(draw);
    this.#timer = setTimeout(() => {
      draw();
      if (findHost()) void shown().update();
    }, DRAW_EVERY_MS).unref();
  }

  #draw(): Block[] | undefined {
    const changed = this.#history.draw();
    this.#drawnAt = performance.now();
    return changed;
  }
}

unlist(Logger.prototype, "isEscaped");

// The bundler renames a class that refers to itself.
Object.defineProperty(Logger, "name", { value: "Logger" });
