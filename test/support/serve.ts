import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Page } from "playwright-core";
import { cliPath, scratchFolder } from "./scratch.js";

/** A code cell's source, or any nbformat cell. */
export type CellSource = string | Record<string, unknown>;

export const markdownCell = (source: string, rest = {}) => ({
  cell_type: "markdown",
  metadata: {},
  source,
  ...rest,
});

export function notebookText(cells: CellSource[]) {
  const code = { cell_type: "code", metadata: {}, outputs: [], execution_count: null };
  return JSON.stringify({
    nbformat: 4,
    nbformat_minor: 5,
    metadata: {
      kernelspec: { name: "cellwire", display_name: "Cellwire", language: "typescript" },
    },
    cells: cells.map((cell, at) => ({
      id: `c${at}`,
      ...(typeof cell === "string" ? { ...code, source: cell } : cell),
    })),
  });
}

/** A new folder with these files. A list of cells is written as a notebook. */
export function folderWith(files: Record<string, CellSource[] | string | Buffer>) {
  const folder = scratchFolder("serve");
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), Array.isArray(content) ? notebookText(content) : content);
  }
  return folder;
}

/** The Node that a suite has chosen, or else this one. */
export const nodePath = () => process.env.CELLWIRE_TEST_NODE ?? process.execPath;

export type Served = Awaited<ReturnType<typeof startServe>>;

/**
 * Runs the real `cellwire serve` on a free loopback port, unless `args` name one. In a folder,
 * `a.ipynb` is at `${url}a`, also if it is written later. Another `program` gets an IPC channel.
 */
export async function startServe(
  path: string,
  args: string[] = [],
  env: NodeJS.ProcessEnv = {},
  program = cliPath,
) {
  const child = spawn(
    nodePath(),
    [program, "serve", path, "--no-browser", "--port", "0", ...args],
    {
      env: { ...process.env, ...env },
      stdio: ["ignore", "pipe", "pipe", ...(program === cliPath ? [] : ["ipc" as const])],
    },
  );
  const exited = once(child, "close").then(([code]) => code as number | null);
  let log = "";
  const url = await new Promise<string>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        log += text;
        const found = /^Serving .* at (http\S+)\n/m.exec(log);
        if (found) resolve(found[1]);
      });
    }
    void exited.then((code) => reject(new Error(`cellwire serve exited with ${code}:\n${log}`)));
  });
  return {
    url,
    child,
    pid: child.pid as number,
    exited,
    log: () => log,
    health: async () => (await fetch(`${url}healthz`)).json(),
    /** Resolves with the exit code. */
    stop(signal: NodeJS.Signals = "SIGTERM") {
      child.kill(signal);
      return exited;
    },
  };
}

/** The outputs of the cell at this index of the notebook. */
export const servedCell = (page: Page, index: number) =>
  page.locator(`cellwire-cell[data-index="${index}"]`);
