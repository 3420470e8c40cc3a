import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import type { Notebook } from "../notebook.js";
import type { Workbench } from "../workbench.js";
import { COUNTER, textOf } from "./shared.js";

const SPIN_WITH_CHILD = `import { spawn } from "node:child_process";
console.log(process.pid, spawn("sleep", ["600"]).pid); while (true);`;

/** In a container, nothing may reap an orphan. */
function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

/** Starts a cell that never ends, and returns the ids of the kernel's process and its child's. */
async function spin(notebook: Notebook) {
  const index = await notebook.append(SPIN_WITH_CHILD);
  await notebook.start(index);
  await textOf(notebook.output(index)).toMatch(/^\d+ \d+$/);
  const pids = (await notebook.output(index).innerText()).split(" ").map(Number);
  expect(pids.map(isRunning)).toEqual([true, true]);
  return pids;
}

const ended = (pids: number[]) => expect.poll(() => pids.filter(isRunning)).toEqual([]);

export function lifetime(code: Workbench) {
  test("Restart ends a busy kernel, and the next cell has a new one", async () => {
    const notebook = await code.open([COUNTER]);
    onTestFinished(() => notebook.close());
    await notebook.run(0);
    const pids = await spin(notebook);
    await code.page.locator(".notebook-toolbar-container").getByText("Restart").click();
    await ended(pids);
    await textOf(await notebook.add("typeof n")).toContain("undefined");
    await notebook.reveal(0);
    await textOf(notebook.output(0)).toContain("Inactive");
    await notebook.run(0);
    await textOf(notebook.output(0)).toBe("Count: 0");
    await notebook.output(0).getByRole("button").click();
    await textOf(notebook.output(0)).toBe("Count: 1");
  });

  test("a kernel that dies says so, whether a cell runs or not", async () => {
    const notebook = await code.open([]);
    onTestFinished(() => notebook.close());
    const output = await notebook.add(`console.log("last words"); process.exit(3)`);
    await textOf(output).toMatch(/^last words\s+The kernel exited with code 3/);
    await code.notice("exited with code 3").waitFor();
    await notebook.add(`setTimeout(() => process.kill(process.pid, "SIGKILL"), 200);`);
    await code.notice("was ended by SIGKILL").waitFor();
    await textOf(await notebook.add("1 + 1")).toBe("2");
  });

  test("closing the notebook ends its kernel and the kernel's children", async () => {
    const notebook = await code.open([]);
    const pids = await spin(notebook);
    await notebook.close();
    await ended(pids);
  });

  test("so does closing the window", async () => {
    const pids = await spin(await code.open([]));
    await code.page.goto("about:blank");
    await ended(pids);
  });
}
