/** Turns what code writes to stdout or stderr into outputs of the current cell. */
import { StringDecoder } from "node:string_decoder";
import type { Cell, Host } from "../host.js";
import { type StreamName, Terminal } from "./terminal.js";

/** How long the start of a character or of a frame waits for its rest. */
const HOLD_MS = 1000;

/** One stream of one host. Each cell has a terminal of its own, since each has its own last line. */
export class Printer {
  readonly #host: Host;
  readonly #name: StreamName;
  readonly #decoder = new StringDecoder();
  readonly #terminals = new WeakMap<Cell | Host, Terminal>();
  readonly #timers = new WeakMap<Terminal, NodeJS.Timeout>();

  constructor(host: Host, name: StreamName) {
    this.#host = host;
    this.#name = name;
    host.observe({ after: (cell) => this.#terminals.get(cell)?.flush() });
  }

  /** Takes the arguments of a stream's `write`, calls its callback, and returns the text. */
  decode(chunk: string | Uint8Array, ...rest: unknown[]): string {
    const [encoding, done] = [rest[0], rest.at(-1)];
    if (typeof done === "function") process.nextTick(done);
    if (typeof chunk !== "string") return this.#decoder.write(chunk);
    if (typeof encoding !== "string" || /^utf-?8$/i.test(encoding)) return chunk;
    return this.#decoder.write(Buffer.from(chunk, encoding as BufferEncoding));
  }

  print(text: string): void {
    if (!text) return;
    const host = this.#host;
    const key = host.currentCell() ?? host;
    const terminal =
      this.#terminals.get(key) ?? new Terminal(this.#name, (output) => host.publish(output));
    this.#terminals.set(key, terminal);
    clearTimeout(this.#timers.get(terminal));
    terminal.write(text);
    if (terminal.isHolding)
      this.#timers.set(
        terminal,
        setTimeout(() => terminal.flush(), HOLD_MS),
      );
  }
}
