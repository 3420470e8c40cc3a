import Module, { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import type { Library } from "./executor.js";
import type { SocketsData, ToSockets } from "./wire/messages.js";

/** Node 20, whose types we use, lacks these. */
interface CompileCache {
  enableCompileCache?(): void;
  flushCompileCache?(): void;
}

const CLOSE_WITHIN_MS = 1000;
const SAVE_CACHE_AFTER_MS = 1000;
// Taken now, before it leads to a cell. Importing node:fs would load its streams, and delay start-up.
const { writeSync } = createRequire(import.meta.url)("node:fs");

/** Runs the kernel that `connectionFile` describes, and ends the process when it shuts down. */
export async function startKernel(
  connectionFile: string,
  loadLibrary: () => Promise<Library>,
): Promise<void> {
  // The socket thread comes first: it answers kernel_info while the rest loads.
  const workerData: SocketsData = {
    connectionFile,
    backlog: new Int32Array(new SharedArrayBuffer(4)),
    closed: new Int32Array(new SharedArrayBuffer(4)),
    childWait: new Int32Array(new SharedArrayBuffer(8)),
  };
  const worker = new Worker(new URL("./kernel-sockets.cjs", import.meta.url), {
    workerData,
    resourceLimits: { maxYoungGenerationSizeMb: 3 },
  });
  worker.on("error", (error) => {
    writeSync(
      2,
      `[cellwire] Cannot serve the connection file ${connectionFile}: ${error.message}\n`,
    );
    Atomics.store(workerData.closed, 0, 1);
    process.exit(1);
  });
  worker.on("exit", () => process.exit(0));
  process.on("exit", () => {
    // zeromq aborts the process if its thread is ended while a socket is open.
    worker.postMessage({ kind: "close" } satisfies ToSockets);
    Atomics.wait(workerData.closed, 0, 0, CLOSE_WITHIN_MS);
  });
  process.on("SIGINT", () => {});
  // From 22.10 on, Node can keep compiled code for the next start. A killed kernel would save none.
  const { enableCompileCache, flushCompileCache } = Module as CompileCache;
  enableCompileCache?.();
  const { serve } = await import("./serve.js");
  await serve(worker, workerData, loadLibrary);
  setTimeout(() => flushCompileCache?.(), SAVE_CACHE_AFTER_MS).unref();
}
