import { AsyncLocalStorage } from "node:async_hooks";
import type { CellRun } from "./run/cell-run.js";

/** What caused the running code. It follows promises, timers and callbacks. */
export interface Cause {
  run: CellRun | undefined;
  /** The header of the comm message being handled. */
  commParent?: string | undefined;
  /** True for the cell's own statements, as against routes and handlers that act in its name. */
  isCellBody?: boolean;
}

/** Node prints what is stored along with a timer or a socket, but not what a function encloses. */
const storage = new AsyncLocalStorage<() => Cause>();

export const causes = {
  getStore(): Cause | undefined {
    return storage.getStore()?.();
  },
  run<Args extends unknown[], T>(cause: Cause, task: (...args: Args) => T, ...args: Args): T {
    return storage.run(() => cause, task, ...args);
  },
  exit<T>(task: () => T): T {
    return storage.exit(task);
  },
};
