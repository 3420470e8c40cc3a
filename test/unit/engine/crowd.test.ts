import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { writeNotebook } from "./visitors.js";

/** The process has to end by itself, so nothing may be left running. */
async function crowd(...parameters: string[]) {
  const script = fileURLToPath(new URL("crowd.mjs", import.meta.url));
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    ["--expose-gc", script, ...parameters],
    { timeout: 25_000 },
  );
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

test("one visitor's error, exit or endless loop is that visitor's alone", async () => {
  const notebook = writeNotebook(
    [
      `import { visitor } from "cellwire"; import { spin } from "./spin.ts"; const name = visitor().url;
      if (name === "throw") setTimeout(() => { throw new Error("thrown") });
      if (name === "reject") Promise.reject(new Error("rejected"));
      if (name === "exit") process.exit(3);
      if (name === "loop") for (;;) try { while (true); } catch {}
      if (name === "async loop") for (;;) await null;
      if (name === "loop in a file") spin();
      if (name === "looping timer") setInterval(spin, 1);
      if (name === "calm" || name === "later") { for (let i = 0; i < 9; i++) await new Promise(setImmediate); console.log("fine") }`,
    ],
    { "spin.ts": "export function spin() { while (true) {} }" },
  );
  const stopped = expect.stringContaining("ran for 0.3 s without a pause");
  expect(await crowd("faults", notebook)).toEqual({
    throw: ["thrown"],
    reject: ["rejected"],
    exit: ["ended: exit 3"],
    loop: [stopped],
    "async loop": [stopped],
    "loop in a file": [stopped],
    "looping timer": expect.arrayContaining([stopped, "ended: loop undefined"]),
    calm: ["fine\n"],
    later: ["fine\n"],
  });
});

test("an idle visitor is small, and one who has gone leaves nothing", async () => {
  const notebook = writeNotebook([
    `import { app, cache, effect, signal, view } from "cellwire"; import { Slider } from "cellwire/controls";
    const shared = await cache("shared", () => signal(0)); const slider = new Slider();
    app.get("/", () => slider.value); setInterval(() => slider.value, 1000); effect(() => shared.value + slider.value); slider`,
    "view(() => <p>{slider.value + shared.value}</p>)",
  ]);
  const { bytesLeftEach, heapEachIdle } = await crowd("memory", notebook, "2000");
  expect(bytesLeftEach).toBeLessThan(2000);
  expect(heapEachIdle).toBeLessThan(150_000);
});
