import { syncBuiltinESMExports } from "node:module";
import { Writable } from "node:stream";
import { StringDecoder } from "node:string_decoder";
import tty from "node:tty";
import type { Cell, Host } from "../host.js";
import { type StreamName, Terminal } from "./terminal.js";

const [COLUMNS, ROWS] = [100, 50];
const TERMINAL_METHODS = [
  "clearLine",
  "clearScreenDown",
  "cursorTo",
  "moveCursor",
  "getColorDepth",
  "hasColors",
  "getWindowSize",
] as const;
/** How long the start of a character or of a frame waits for its rest. */
const HOLD_MS = 1000;

/** Each cell has a terminal of its own, since each has its own last line. */
function createWriter(host: Host, name: StreamName): (text: string) => void {
  const terminals = new WeakMap<Cell | Host, Terminal>();
  const timers = new WeakMap<Terminal, NodeJS.Timeout>();
  host.observe({ after: (cell) => terminals.get(cell)?.flush() });
  return (text) => {
    const owner = host.currentCell() ?? host;
    const terminal = terminals.get(owner) ?? new Terminal(name, (output) => host.publish(output));
    terminals.set(owner, terminal);
    clearTimeout(timers.get(terminal));
    terminal.write(text);
    if (terminal.isHolding)
      timers.set(
        terminal,
        setTimeout(() => terminal.flush(), HOLD_MS),
      );
  };
}

/** What libraries ask of a terminal before they draw progress or colour. Node's methods need only `write`. */
export function terminalMembers(): object {
  const methods = TERMINAL_METHODS.map((name) => [name, tty.WriteStream.prototype[name]]);
  return { isTTY: true, columns: COLUMNS, rows: ROWS, ...Object.fromEntries(methods) };
}

function createStream(host: Host, name: StreamName, fd: number): Writable {
  const decoder = new StringDecoder();
  const writeText = createWriter(host, name);
  function show(chunk: string | Uint8Array, encoding?: BufferEncoding): void {
    const isText = typeof chunk === "string" && (!encoding || /^utf-?8$/i.test(encoding));
    const text = isText
      ? chunk
      : decoder.write(typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk);
    if (text) writeText(text);
  }
  // Writable's own `write` queues what comes during a write, and an interrupt there would jam it.
  function write(chunk: string | Uint8Array, ...rest: unknown[]): boolean {
    show(chunk, typeof rest[0] === "string" ? (rest[0] as BufferEncoding) : undefined);
    const done = rest.at(-1);
    if (typeof done === "function") process.nextTick(done);
    return true;
  }
  const stream = new Writable();
  // Like the real ones, these streams outlive a pipeline that ends them.
  function end(...parts: unknown[]): Writable {
    const done = typeof parts.at(-1) === "function" ? (parts.pop() as () => void) : undefined;
    if (parts[0]) write(parts[0] as string, parts[1]);
    process.nextTick(() => {
      stream.emit("finish");
      stream.emit("close");
      done?.();
    });
    return stream;
  }
  return Object.assign(stream, terminalMembers(), { fd, write, end, destroy: () => stream });
}

/** FORCE_COLOR would do too, but would also colour the output that a cell reads from its children. */
export function announceTerminal(): void {
  const { isatty } = tty;
  tty.isatty = (fd): boolean => fd === 1 || fd === 2 || isatty(fd);
  syncBuiltinESMExports();
  // The terminal that Jupyter was started in, if any, says nothing about the notebook.
  process.env.TERM = "xterm-256color";
}

/** Leads `console`, `process.stdout` and `process.stderr` to the cell that caused the writing. */
export function captureStreams(host: Host): void {
  const streams = {
    stdout: createStream(host, "stdout", 1),
    stderr: createStream(host, "stderr", 2),
  };
  for (const [name, stream] of Object.entries(streams)) {
    Object.defineProperty(process, name, {
      configurable: true,
      enumerable: true,
      get: () => stream,
    });
  }
  announceTerminal();
  const fresh = new console.Console({ ...streams, colorMode: false, ignoreErrors: false });
  Object.assign(console, fresh);
  console.clear = (): void => host.publish({ type: "clear_output", wait: false });
}
