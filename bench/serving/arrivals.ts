/** Visitors without a browser, for each server. Each stays until its function is called. */
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { on, once } from "node:events";
import { WebSocket } from "ws";
import type { Name } from "./apps.js";
import { PATIENCE_MS, Visitor } from "./visitor.js";

const FIRST_TEXT = "Value: 0";
/** Streamlit's BackMsg with an empty `rerun_script`, which is field 11, in Protocol Buffers. */
const RUN_SCRIPT = Buffer.from([0x5a, 0]);
const MAX_SECONDS = 300;

async function pageOf(url: string): Promise<string> {
  const response = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS) });
  assert.equal(response.status, 200);
  return response.text();
}

/** Resolves once the app has run for this visitor. */
async function listen(socket: WebSocket, greeting?: Buffer): Promise<() => void> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const messages = on(socket, "message", { signal });
  await once(socket, "open", { signal });
  if (greeting) socket.send(greeting);
  for await (const [data] of messages) if (String(data).includes(FIRST_TEXT)) break;
  socket.on("error", () => {});
  return () => socket.terminate();
}

export const arrive: Record<Name, (url: string) => Promise<() => void>> = {
  async Cellwire(url) {
    const visitor = await Visitor.arrive(url);
    return () => visitor.leave();
  },
  async Streamlit(url) {
    await pageOf(url);
    return listen(new WebSocket(`${url}/_stcore/stream`, "streamlit", { origin: url }), RUN_SCRIPT);
  },
  async marimo(url) {
    await pageOf(url);
    return listen(new WebSocket(`${url}/ws?session_id=s_${randomBytes(3).toString("hex")}`));
  },
  /** It starts a kernel and runs the cells before it ends the page. */
  async Voilà(url) {
    assert.match(await pageOf(url), /widget-view/);
    return () => {};
  },
};

/** Runs `task` that many times, `width` at once, or fails if that takes too long. */
export async function inTurns(
  count: number,
  width: number,
  task: (index: number) => Promise<void>,
): Promise<void> {
  const deadline = performance.now() + MAX_SECONDS * 1000;
  let begun = 0;
  async function work(): Promise<void> {
    try {
      while (begun < count) {
        assert(performance.now() < deadline, `Only ${begun} of ${count} came in ${MAX_SECONDS} s.`);
        await task(begun++);
      }
    } finally {
      begun = count;
    }
  }
  await Promise.all(Array.from({ length: width }, work));
}
