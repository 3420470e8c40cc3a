import { writeSync } from "node:fs";
import { Worker } from "node:worker_threads";
import type { Library } from "./cells/executor.js";
import type { SocketsData } from "./wire/messages.js";

/** Runs the kernel that `connectionFile` describes, and ends the process when it shuts down. */
export async function startKernel(
  connectionFile: string,
  loadLibrary: () => Promise<Library>,
): Promise<void> {
  // The socket thread comes first: it answers kernel_info while the rest loads.
  const workerData: SocketsData = {
    connectionFile,
    backlog: new Int32Array(new SharedArrayBuffer(4)),
  };
  const worker = new Worker(new URL("./kernel-sockets.js", import.meta.url), {
    workerData,
    resourceLimits: { maxYoungGenerationSizeMb: 3 },
  });
  worker.on("error", (error) => {
    writeSync(
      2,
      `[cellwire] Cannot serve the connection file ${connectionFile}: ${error.message}\n`,
    );
    process.exit(1);
  });
  worker.on("exit", () => process.exit(0));
  process.on("SIGINT", () => {});
  const { serve } = await import("./serve.js");
  serve(worker, workerData.backlog, loadLibrary);
}
