import { AsyncLocalStorage } from "node:async_hooks";
import type { CellRun } from "./cell-run.js";

/** What caused the running code. It follows promises, timers and callbacks. */
export interface Cause {
  run: CellRun | undefined;
  /** The header of the comm message being handled. */
  commParent?: string | undefined;
  /** True for the cell's own statements, as against routes and handlers that act in its name. */
  isCellBody?: boolean;
}

export const causes = new AsyncLocalStorage<Cause>();
