import type { ChildProcess, SpawnSyncReturns, StdioOptions } from "node:child_process";
import { createRequire, syncBuiltinESMExports } from "node:module";
import { currentContext } from "../context.js";
import { log } from "./log.js";
import type { Reaper } from "./reaper.js";

// A child that inherits file descriptors 1 and 2 would write to Jupyter's log, and Node has no
// dup2 to move them. So "inherit" becomes a pipe, whose text is written to the cell.

const require = createRequire(import.meta.url);

interface Options {
  stdio?: StdioOptions;
  encoding?: string;
  detached?: boolean;
}

interface Rerouted {
  stdio: StdioOptions;
  /** Pairs of a child's descriptor and the stream of ours that it was meant to share. */
  routes: [number, NodeJS.WriteStream][];
}

function ownStream(fd: unknown): NodeJS.WriteStream | undefined {
  if (fd === 1 || fd === process.stdout) return process.stdout;
  return fd === 2 || fd === process.stderr ? process.stderr : undefined;
}

function reroute(stdio: StdioOptions | undefined): Rerouted | undefined {
  const list = stdio === "inherit" ? ["inherit" as const, 1, 2] : stdio;
  if (!Array.isArray(list)) return undefined;
  const routes: Rerouted["routes"] = [];
  const piped = list.map((entry, fd) => {
    const stream = fd > 0 && ownStream(entry === "inherit" ? fd : entry);
    if (stream) routes.push([fd, stream]);
    // The kernel's own stdin never ends, so a child that read it would hang.
    return stream ? "pipe" : fd === 0 && entry === "inherit" ? "ignore" : entry;
  });
  return routes.length > 0 ? { stdio: piped, routes } : undefined;
}

/** Every asynchronous way to start a child ends in this method, which Node does not document. */
interface Spawner {
  spawn?(this: ChildProcess, options: Options): unknown;
}

function captureAsync(prototype: Spawner, reaper: Reaper | undefined): void {
  const { spawn } = prototype;
  if (!spawn) {
    log('This Node hides how children start, so those with stdio "inherit" write to this log.');
    return;
  }
  prototype.spawn = function (options): unknown {
    const rerouted = reroute(options.stdio);
    const result = spawn.call(this, rerouted ? { ...options, stdio: rerouted.stdio } : options);
    for (const [fd, stream] of rerouted?.routes ?? [])
      this.stdio?.[fd]?.on("data", (chunk) => stream.write(chunk));
    if (!options.detached) reaper?.adopt(this);
    const { isCellBody, run } = currentContext();
    if (isCellBody && run && !run.finished) {
      this.once(
        "close",
        run.onInterrupt(() => this.kill("SIGINT")),
      );
    }
    return result;
  };
}

type RunSync = (...parts: unknown[]) => unknown;

/** A blocked thread cannot read a pipe, so the text comes when the child ends. */
function captureSpawnSync(spawnSync: RunSync): RunSync {
  return (...parts) => {
    const options = parts.at(-1) as Options | undefined;
    const rerouted = reroute(options?.stdio);
    if (!rerouted) return spawnSync(...parts);
    const piped = { ...options, stdio: rerouted.stdio, maxBuffer: Infinity };
    const result = spawnSync(...parts.slice(0, -1), piped) as SpawnSyncReturns<
      string | Buffer | null
    >;
    for (const [fd, stream] of rerouted.routes) {
      stream.write(result.output?.[fd] ?? "");
      if (result.output) result.output[fd] = null;
    }
    return Object.assign(result, {
      stdout: result.output?.[1] ?? null,
      stderr: result.output?.[2] ?? null,
    });
  };
}

/** `execSync` hides the child's stderr unless it fails, so it is reimplemented with `spawnSync`. */
function captureExecSync(original: RunSync, spawnSync: RunSync, shell: boolean): RunSync {
  return (...parts) => {
    const options = parts.at(-1) as (Options & { shell?: unknown }) | undefined;
    if (!reroute(options?.stdio)) return original(...parts);
    const command = parts.slice(0, -1);
    const result = spawnSync(...command, {
      ...options,
      shell: options?.shell || shell,
    }) as SpawnSyncReturns<unknown>;
    if (!result.error && result.status === 0) return result.stdout;
    const { error = new Error(`Command failed: ${command.flat().join(" ")}`), ...details } = result;
    throw Object.assign(error, details);
  };
}

/** Loggers write to the descriptors themselves, for speed. */
function captureDescriptors(fs: Record<"write" | "writeSync", RunSync>): void {
  function show(stream: NodeJS.WriteStream, data: unknown, [from, count]: unknown[]): number {
    const view = data as Uint8Array;
    const all =
      typeof data === "string"
        ? Buffer.from(data)
        : Buffer.from(view.buffer, view.byteOffset, view.byteLength);
    const range =
      typeof data === "string"
        ? {}
        : typeof from === "object"
          ? from
          : { offset: from, length: count };
    const { offset, length } = (range ?? {}) as Record<string, unknown>;
    const bytes = all
      .subarray(Number(offset) || 0)
      .subarray(0, typeof length === "number" ? length : undefined);
    stream.write(bytes);
    return bytes.length;
  }
  const { write, writeSync } = fs;
  fs.writeSync = (fd, data, ...rest): unknown => {
    const stream = ownStream(fd);
    return stream ? show(stream, data, rest) : writeSync(fd, data, ...rest);
  };
  fs.write = (fd, data, ...rest): unknown => {
    const stream = ownStream(fd);
    if (!stream) return write(fd, data, ...rest);
    return process.nextTick(rest.pop() as () => void, null, show(stream, data, rest), data);
  };
  // util.promisify reads the names of the results from a symbol.
  Object.setPrototypeOf(fs.write, write);
}

/**
 * Sends what bypasses `process.stdout` and `process.stderr` to the current cell too. `wait` is told
 * while the thread is blocked on a child, so that an interrupt can signal that child.
 */
export function captureChildOutput(reaper?: Reaper, wait?: { during<T>(block: () => T): T }): void {
  const children = require("node:child_process");
  captureAsync(children.ChildProcess.prototype, reaper);
  for (const name of wait ? ["spawnSync", "execSync", "execFileSync"] : []) {
    const block: RunSync = children[name];
    children[name] = (...parts: unknown[]): unknown => wait?.during(() => block(...parts));
  }
  children.spawnSync = captureSpawnSync(children.spawnSync);
  children.execSync = captureExecSync(children.execSync, children.spawnSync, true);
  children.execFileSync = captureExecSync(children.execFileSync, children.spawnSync, false);
  captureDescriptors(require("node:fs"));
  syncBuiltinESMExports();
}
