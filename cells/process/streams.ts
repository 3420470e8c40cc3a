import { Console } from "node:console";
import { syncBuiltinESMExports } from "node:module";
import { Writable } from "node:stream";
import tty from "node:tty";
import { type Host, setHost } from "../host.js";
import { Printer } from "./printer.js";
import type { StreamName } from "./terminal.js";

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

/** The members that libraries check before they draw progress or colour. Node's methods need only `write`. */
export function terminalMembers(): object {
  const methods = TERMINAL_METHODS.map((name) => [name, tty.WriteStream.prototype[name]]);
  return { isTTY: true, columns: COLUMNS, rows: ROWS, ...Object.fromEntries(methods) };
}

/**
 * Replaces `process.stdout` or `process.stderr`. `write` takes the place of Writable's own method,
 * which queues what comes during a write, and would stay blocked after an interrupt there.
 */
export function replaceStream(
  name: StreamName,
  write: (chunk: string | Uint8Array, ...rest: unknown[]) => boolean,
): Writable {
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
  Object.defineProperty(process, name, { configurable: true, enumerable: true, get: () => stream });
  return Object.assign(stream, {
    fd: name === "stdout" ? 1 : 2,
    write,
    end,
    destroy: () => stream,
  });
}

/** Makes stdout and stderr count as terminals. FORCE_COLOR would also colour children's output. */
export function announceTerminal(): void {
  const { isatty } = tty;
  tty.isatty = (fd): boolean => fd === 1 || fd === 2 || isatty(fd);
  syncBuiltinESMExports();
  // The terminal that Jupyter was started in, if any, says nothing about the notebook.
  process.env.TERM = "xterm-256color";
}

/** A console that writes to `process.stdout` and `process.stderr`, and whose `clear` clears the cell. */
export function createConsole(host: Host): Console {
  const { stdout, stderr } = process;
  const fresh = new Console({ stdout, stderr, colorMode: false, ignoreErrors: false });
  fresh.clear = (): void => host.publish({ type: "clear_output", wait: false });
  return fresh;
}

/** In a process with one host, sends the console, stdio and uncaught errors to the current cell. */
export function captureProcess(host: Host): void {
  for (const name of ["stdout", "stderr"] as const) {
    const printer = new Printer(host, name);
    const stream = replaceStream(name, (...written) => {
      printer.print(printer.decode(...written));
      return true;
    });
    Object.assign(stream, terminalMembers());
  }
  announceTerminal();
  Object.assign(console, createConsole(host));
  process.on("uncaughtException", (error) => host.showUncaught(error));
  process.on("unhandledRejection", (error) => host.showUncaught(error));
  setHost(host);
}
