import { beforeAll, expect, test } from "vitest";
import { jsonOf, run, sharedKernel, writeFiles } from "../fixture.js";

const kernel = sharedKernel();

beforeAll(async () => {
  writeFiles(kernel.folder, {
    "lib/double.ts": "export enum By { Two = 2 }; export const double = (n: number) => n * By.Two",
    "job.ts": `import { parentPort, workerData } from "node:worker_threads"; import { double } from "./lib/double";
      setTimeout(() => parentPort!.postMessage(double(workerData as number)))`,
    "page.tsx": `import { parentPort } from "node:worker_threads"; parentPort!.postMessage(String(<b>{42}</b>).length + 33)`,
    "nested.ts": `import { Worker, parentPort } from "node:worker_threads";
      new Worker("./job.ts", { workerData: 21 }).on("message", (n: number) => parentPort!.postMessage(n))`,
    "lib/start.ts": `import { Worker } from "node:worker_threads";
      export const start = () => new Worker(new URL("../job.ts", import.meta.url), { workerData: 21 })`,
    "child.ts": `import { double } from "./lib/double"; process.send!(double(Number(process.argv[2])), () => process.disconnect())`,
    "throws.ts": "interface A {\n  a: 1\n}\nthrow new Error('in the job')",
    "broken.ts": "\nconst = 1",
  });
  await run(
    kernel,
    `import { once } from "node:events"; import threads, { Worker } from "node:worker_threads";
    import { fork } from "node:child_process"; import { start } from "./lib/start.ts"`,
  );
});

test.each([
  `new Worker("./job.ts", { workerData: 21 })`,
  `new (class extends threads.Worker {})(__dirname + "/job.ts", { workerData: 21, execArgv: ["--no-warnings"] })`,
  `new Worker("./page.tsx")`,
  `new Worker("./nested.ts")`,
  "start()",
  `fork("./child.ts", ["21"])`,
])("%s runs TypeScript", async (code) => {
  expect(await jsonOf(kernel, `await once(${code}, "message").then(([sent]) => sent)`)).toBe(42);
});

test.each([
  ["throws.ts", "throws.ts:4:7"],
  ["broken.ts", "broken.ts:2:7"],
])("an error in the worker %s names its line", async (file, place) => {
  const { error } = await kernel.execute(`await once(new Worker("./${file}"), "message")`);
  expect(error?.traceback.join("\n")).toContain(place);
});
