import { type Cell, type CellOutcome, currentOwner, getHost } from "../../cells/host.js";
import { type CellInfo, infoOf } from "./cells.js";

/** The cell waits for a promise that it returns. If it throws, the error shows and the cell goes on. */
export type CellHook = (cell: CellInfo) => unknown;

function addHook(moment: "before" | "after", hook: CellHook): () => void {
  if (typeof hook !== "function") {
    throw new TypeError(`[cellwire] ${moment}Cell() takes a function.`);
  }
  const host = getHost();
  let isRemoved = false;
  const call = async (cell: Cell, outcome?: CellOutcome): Promise<void> => {
    if (!isRemoved) await hook(infoOf(cell, outcome));
  };
  const stopObserving = host.observe({ [moment]: call });
  const cancel = currentOwner()?.onEnd(remove);
  function remove(): void {
    isRemoved = true;
    stopObserving();
    cancel?.();
  }
  return remove;
}

/**
 * Calls `hook` before each cell, until the cell that added it runs again. Returns its remover.
 *
 * @example
 * const stop = beforeCell((cell) => console.log(`Starting In[${cell.count}]`));
 */
export function beforeCell(hook: CellHook): () => void {
  return addHook("before", hook);
}

/**
 * Calls `hook` after each cell, until the cell that added it runs again. Returns its remover.
 *
 * @example
 * const stop = afterCell(({ source, error }) => error && failures.push(source));
 */
export function afterCell(hook: CellHook): () => void {
  return addHook("after", hook);
}
