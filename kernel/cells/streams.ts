import { Writable } from "node:stream";
import { StringDecoder } from "node:string_decoder";
import type { Host } from "../../host.js";

export type StreamName = "stdout" | "stderr";

function createStream(host: Host, name: StreamName, fd: number): Writable {
  const decoder = new StringDecoder();
  function show(chunk: string | Uint8Array, encoding?: BufferEncoding): void {
    const isText = typeof chunk === "string" && (!encoding || encoding === "utf8");
    const text = isText
      ? chunk
      : decoder.write(typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk);
    if (text) host.publish({ type: "stream", name, text });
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
  return Object.assign(stream, { fd, isTTY: false, write, end, destroy: () => stream });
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
  const fresh = new console.Console({ ...streams, colorMode: false, ignoreErrors: false });
  Object.assign(console, fresh);
  console.clear = (): void => host.publish({ type: "clear_output", wait: false });
}
