import { Console } from "node:console";
import type { Writable } from "node:stream";
import { StringDecoder } from "node:string_decoder";
import type { Cell, Host } from "../../cells/host.js";
import { type StreamName, Terminal } from "../../cells/process/terminal.js";

/** A frame of a stack, on a line of its own or inside JSON. */
const FRAME = /(^|\n|\\n) {4}at [^\n]{1,1000}?:\d+:\d+/;

/** Some errors print themselves, and `dir` asks no error how to print it. */
function redactErrors(console: Console, redact: (error: unknown) => string): void {
  for (const name of ["log", "info", "debug"] as const) {
    const print = console[name];
    console[name] = (...values): void =>
      print(...values.map((value) => (value instanceof Error ? redact(value) : value)));
  }
  const { dir } = console;
  console.dir = (value, options): void => dir(value, { ...options, customInspect: true });
}

/** One session's console and standard streams. Each cell has its own last line, and so its own terminals. */
export class Printer {
  readonly console: Console;
  readonly #host: Host;
  readonly #terminals = new Map<Cell | undefined, Partial<Record<StreamName, Terminal>>>();
  readonly #decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };

  constructor(host: Host) {
    this.#host = host;
    // These lead to whichever session writes, and let code that replaces `write` see the text.
    const [stdout, stderr] = [process.stdout as Writable, process.stderr as Writable];
    this.console = new Console({ stdout, stderr, colorMode: false, ignoreErrors: false });
    this.console.clear = (): void => host.publish({ type: "clear_output", wait: false });
    if (host.session?.redact) redactErrors(this.console, host.session.redact);
    host.observe({
      after: (cell) => {
        for (const terminal of Object.values(this.#terminals.get(cell) ?? {})) terminal.flush();
      },
    });
  }

  write(name: StreamName, chunk: string | Uint8Array): void {
    const host = this.#host;
    const cell = host.currentCell();
    const terminals = this.#terminals.get(cell) ?? {};
    this.#terminals.set(cell, terminals);
    terminals[name] ??= new Terminal(name, (output) => host.publish(output));
    const text = typeof chunk === "string" ? chunk : this.#decoders[name].write(chunk);
    // Loggers write errors as text.
    const redact = host.session?.redact;
    terminals[name].write(redact && FRAME.test(text) ? `${redact(text)}\n` : text);
  }
}
