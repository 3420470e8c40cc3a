import { type ChildProcess, spawn } from "node:child_process";
import type { Duplex } from "node:stream";
import { readLines } from "../kernel/wire/lines.js";
import type { Channel, Json } from "../kernel/wire/messages.js";
import { PIPE, type PipeMessage, type PipeRequest } from "../kernel/wire/pipe.js";
import type { Installation } from "./installation.js";

const KILL_AFTER_MS = 3000;

export interface KernelDelegate {
  message(message: PipeMessage): void;
  /** What the process writes past the cells, such as the reason for a crash. */
  log(text: string): void;
  /** Not called after `stop`. */
  died(how: string): void;
}

/** One running kernel, and the pipe to it. */
export class KernelProcess {
  readonly #child: ChildProcess;
  readonly #pipe: Duplex;
  readonly #replies = new Map<string, (content: Json | undefined) => void>();
  #delegate: KernelDelegate | undefined;
  #sent = 0;

  constructor({ node, cli, env }: Installation, folder: string, delegate: KernelDelegate) {
    this.#delegate = delegate;
    this.#child = spawn(node, [cli, "kernel", PIPE], {
      cwd: folder,
      env: { ...env, CELLWIRE_DRAW_VEGA: "1" },
      stdio: ["ignore", "pipe", "pipe", "overlapped"],
      // As the leader of a group, it can take its children's children with it.
      detached: process.platform !== "win32",
      windowsHide: true,
    });
    this.#pipe = this.#child.stdio[3] as Duplex;
    // The process's end is reported instead.
    this.#pipe.on("error", () => {});
    readLines(this.#pipe, (line) => this.#receive(line));
    for (const stream of [this.#child.stdout, this.#child.stderr])
      stream?.setEncoding("utf8").on("data", (text: string) => delegate.log(text));
    this.#child.on("error", (error) => this.#end()?.died(`could not start (${error.message})`));
    this.#child.on("exit", (code, signal) => {
      const how = signal ? `was ended by ${signal}` : `exited with code ${code}`;
      // Its last outputs may still be in the pipe.
      const report = (): void => this.#end()?.died(how);
      if (this.#pipe.closed) report();
      else this.#pipe.once("close", report);
      setTimeout(report, KILL_AFTER_MS).unref();
    });
  }

  /** Returns the id that the message's children name as their parent. */
  send(channel: Channel, type: string, content: Json, metadata?: Json): string {
    const request: PipeRequest = { channel, id: String(++this.#sent), type, content, metadata };
    if (this.#pipe.writable) this.#pipe.write(`${JSON.stringify(request)}\n`);
    return request.id;
  }

  /** Resolves to the reply, or to nothing if the kernel ends first. */
  ask(type: string, content: Json): Promise<Json | undefined> {
    if (!this.#delegate) return Promise.resolve(undefined);
    return new Promise((resolve) => this.#replies.set(this.send("shell", type, content), resolve));
  }

  /** Closing the pipe is the signal, as it is when the extension host goes without a word. */
  stop(): void {
    this.#end();
    setTimeout(() => this.#child.kill("SIGKILL"), KILL_AFTER_MS).unref();
  }

  #end(): KernelDelegate | undefined {
    const delegate = this.#delegate;
    this.#delegate = undefined;
    this.#pipe.destroy();
    for (const resolve of this.#replies.values()) resolve(undefined);
    this.#replies.clear();
    return delegate;
  }

  #receive(line: string): void {
    const message: PipeMessage = JSON.parse(line);
    const id = message.parent.msg_id ?? "";
    const resolve = message.type.endsWith("_reply") ? this.#replies.get(id) : undefined;
    if (!resolve) this.#delegate?.message(message);
    else if (this.#replies.delete(id)) resolve(message.content);
  }
}
