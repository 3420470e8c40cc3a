/** Reads whatever a chat's `reply` returns as a stream of text. */
import { setImmediate as nextTurn } from "node:timers/promises";
import { describe } from "../controls/rules.js";

type Chunk = string | Uint8Array | null | undefined;
type Chunks = AsyncIterable<Chunk> | Iterable<Chunk> | ReadableStream<Chunk>;
export type Reply = string | Chunks | { fullStream: ReadableStream };

/** Chunks that are always ready would keep the kernel from showing them, and from hearing Stop. */
const SLICE_MS = 10;

/** For the result of the `ai` package's `streamText`, whose `textStream` leaves errors out. */
function textOfParts(): TransformStream<{ type: string; text?: string; error?: unknown }, unknown> {
  return new TransformStream({
    transform(part, controller): void {
      if (part.type === "error") throw part.error;
      if (part.type === "text-delta") controller.enqueue(part.text);
    },
  });
}

function iteratorOf(reply: unknown): AsyncIterator<unknown> | Iterator<unknown> {
  if (typeof reply === "string") return [reply].values();
  const source = Object(Object(reply).fullStream?.pipeThrough(textOfParts()) ?? reply);
  if (typeof source.getReader === "function") {
    // A stream's own iterator would cancel only after the read that is waiting.
    const reader = (source as ReadableStream).getReader();
    return {
      next: () => reader.read() as Promise<IteratorResult<unknown>>,
      return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
    };
  }
  const iterator = source[Symbol.asyncIterator]?.() ?? source[Symbol.iterator]?.();
  if (iterator) return iterator;
  throw new TypeError(
    `[cellwire] Chat's reply must return text, or a stream or async iterable of it, not ${describe(reply)}.`,
  );
}

function textOf(chunk: unknown, decoder: TextDecoder): string {
  if (typeof chunk === "string") return chunk;
  if (chunk instanceof Uint8Array) return decoder.decode(chunk, { stream: true });
  // What `yield part.delta?.content` gives for a part without text.
  if (chunk === undefined || chunk === null) return "";
  throw new TypeError(`[cellwire] Chat's reply must yield text, not ${describe(chunk)}.`);
}

/** Hands each piece of text to `take`, until the reply ends or the signal is aborted. */
export async function readReply(
  reply: unknown,
  signal: AbortSignal,
  take: (text: string) => void,
): Promise<void> {
  const iterator = iteratorOf(await reply);
  const decoder = new TextDecoder();
  // Once a reply is given up, nobody waits to hear how it ended.
  const close = (): void => void (async () => iterator.return?.())().catch(() => {});
  if (signal.aborted) return close();
  signal.addEventListener("abort", close);
  try {
    for (let turnAt = performance.now() + SLICE_MS; !signal.aborted; ) {
      const { done, value } = await iterator.next();
      if (signal.aborted) return;
      take(done ? decoder.decode() : textOf(value, decoder));
      if (done) return;
      if (performance.now() < turnAt) continue;
      await nextTurn();
      turnAt = performance.now() + SLICE_MS;
    }
  } catch (error) {
    close();
    throw error;
  } finally {
    signal.removeEventListener("abort", close);
  }
}
