/** Tracks which cell, owner and visitor the running code belongs to, across promises and callbacks. */
import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";
import type { Session } from "./host.js";
import type { Owner } from "./owner.js";
import type { CellRun } from "./run/cell-run.js";

export interface Context {
  /** Set under `cellwire serve` only. */
  session?: Session | undefined;
  /** The run that receives the code's outputs. */
  run?: CellRun | undefined;
  /** Owns what the code starts. Without one, that lasts as long as the kernel or the session. */
  owner?: Owner | undefined;
  /** Set while a visitor calls a function that was made in `cache`. It is that value's owner. */
  cacheOwner?: Owner | undefined;
  /** The header of the comm message that is being handled. */
  commParent?: string | undefined;
  /** True for the cell's own statements. False for routes and handlers that act in its name. */
  isCellBody?: boolean;
  /** Identifies the timer callbacks that led here, to detect one that schedules itself again. */
  timers?: string[];
}

/** The store is a function, because Node prints the store along with a timer or a socket. */
const storage = new AsyncLocalStorage<() => Context>();
const root = new AsyncResource("cellwire");
const NO_CONTEXT: Context = {};

export function currentContext(): Context {
  return storage.getStore()?.() ?? NO_CONTEXT;
}

export function within<T>(context: Context, task: () => T): T {
  return storage.run(() => context, task);
}

/** Changes the context for the rest of the running code, where no function can wrap that code. */
export function enterContext(context: Context): void {
  storage.enterWith(() => context);
}

/** Runs `task` with another owner. Its outputs still go to the current cell. */
export function ownedBy<T>(owner: Owner | undefined, task: () => T): T {
  return within({ ...currentContext(), owner, cacheOwner: undefined }, task);
}

/** Runs `task` with no context, and with the caller's value of every `AsyncLocalStorage` cleared. */
export function outside<T>(task: () => T): T {
  // Before Node 24 a store is written on the running resource, so the root itself runs nothing.
  return root.runInAsyncScope(() => new AsyncResource("cellwire")).runInAsyncScope(task);
}

/** Runs `task` as the session, cell and owner of `home`, with nothing of the caller's context. */
export function returnTo<T>({ session, run, owner }: Context, task: () => T): T {
  return outside(() => within({ session, run, owner }, task));
}
