import { type Cell, type CellOutcome, cellKey, getHost } from "../../cells/host.js";
import { type CellInfo, infoOf } from "./cells.js";

/** The cell waits for a promise that it returns. If it throws, the error shows and the cell goes on. */
export type CellHook = (cell: CellInfo) => unknown;

function addHook(moment: "before" | "after", hook: CellHook): () => void {
  if (typeof hook !== "function") {
    throw new TypeError(`[cellwire] ${moment}Cell() takes a function.`);
  }
  const host = getHost();
  const author = host.currentCell();
  let isRemoved = false;
  const call = async (cell: Cell, outcome?: CellOutcome): Promise<void> => {
    if (!isRemoved) await hook(infoOf(cell, outcome));
  };
  const stopObserving = host.observe({
    before(cell) {
      // Its cell is about to add it again, or has been edited not to.
      if (author && cellKey(cell) === cellKey(author)) remove();
      return moment === "before" ? call(cell) : undefined;
    },
    after: moment === "after" ? call : undefined,
    deleted(id) {
      if (id === author?.id) remove();
    },
  });
  function remove(): void {
    isRemoved = true;
    stopObserving();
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
