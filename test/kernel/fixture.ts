import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { type Kernel, type KernelOptions, startKernel } from "../support/kernel.js";

/** One kernel for a whole test file. */
export function sharedKernel(options?: KernelOptions) {
  const kernel = {} as Kernel;
  beforeAll(async () => Object.assign(kernel, await startKernel(options)) && undefined);
  afterAll(() => kernel.stop());
  return kernel;
}

/** A kernel for one test. */
export async function ownKernel(options?: KernelOptions) {
  const kernel = await startKernel(options);
  onTestFinished(kernel.stop);
  return kernel;
}

/** Runs cells that must not fail, and returns the text of the last one's result. */
export async function run(kernel: Kernel, ...cells: string[]) {
  let result: string | undefined;
  for (const cell of cells) {
    const execution = await kernel.execute(cell);
    expect(execution.error?.traceback.join("\n")).toBeUndefined();
    result = execution.result;
  }
  return result;
}

/** The value of an expression, by way of JSON, so that no formatter is involved. */
export async function jsonOf(kernel: Kernel, expression: string) {
  const { stdout, error } = await kernel.execute(`console.log(JSON.stringify([${expression}]))`);
  expect(error?.traceback.join("\n")).toBeUndefined();
  return JSON.parse(stdout)[0];
}

export function writeFiles(folder: string, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

/** Starts a cell, and waits until it has printed something. */
export async function started(kernel: Kernel, code: string) {
  const done = kernel.execute(code);
  await kernel.waitFor((m) => m.parent === done.id && m.type === "stream");
  return { id: done.id, done };
}

/** A cell that binds `host`. It is not a public name, so this looks for it among the chunks. */
export const EXPOSE_HOST = `const host = await (async () => {
      const { readdirSync, readFileSync, realpathSync } = await import("node:fs");
      const dist = new URL(".", require("node:url").pathToFileURL(realpathSync(process.argv[1])));
      const file = readdirSync(dist).find(
        (name) => name.endsWith(".js") && readFileSync(new URL(name, dist), "utf8").includes("function getHost("),
      );
      return (await import(new URL(file, dist).href)).getHost();
    })()`;

export async function exposeHost(kernel: Kernel) {
  await run(kernel, EXPOSE_HOST);
}

/** The Node that the kernel under test runs on. */
export function testedNode() {
  return process.env.CELLWIRE_TEST_NODE as string;
}
