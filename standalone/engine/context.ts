import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";
import type { Cell, Host, Session } from "../../cells/host.js";
import type { OutputQueue } from "../../cells/run/output-queue.js";

/** What the process-wide parts of the engine know of a session. */
export interface Owner extends Session {
  readonly host: Host;
  readonly hasEnded: boolean;
  readonly console: Console;
  write(name: "stdout" | "stderr", chunk: string | Uint8Array): void;
  showUncaught(error: unknown): void;
  exit(code: number): void;
  /** One of its loops has been stopped. */
  noteLoop(): void;
}

export interface Run {
  cell: Cell;
  index: number;
  outputs: OutputQueue;
  isFinished: boolean;
}

/** Whose the running code is. It follows promises, timers and callbacks. */
interface Context {
  owner: Owner;
  run: Run | undefined;
}

/** Node prints what is stored along with a timer or a socket, but not what a function encloses. */
const storage = new AsyncLocalStorage<() => Context>();
const root = new AsyncResource("cellwire");

export function presentContext(): Context | undefined {
  return storage.getStore()?.();
}

export function presentOwner(): Owner | undefined {
  return presentContext()?.owner;
}

export function within<T>(context: Context, task: () => T): T {
  return storage.run(() => context, task);
}

/** Runs `task` with no session, and with nothing of the caller's in any other `AsyncLocalStorage`. */
export function outside<T>(task: () => T): T {
  // Before Node 24 a store is written on the running resource, so the root itself runs nothing.
  return root.runInAsyncScope(() => new AsyncResource("cellwire")).runInAsyncScope(task);
}
