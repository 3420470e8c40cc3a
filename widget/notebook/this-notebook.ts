import { type Cell, getHost } from "../../cells/host.js";
import { nbformatId } from "../../display/notebook/cells.js";
import type { DocumentCell } from "./cell.js";
import type { NotebookCopy } from "./document.js";
import { frontEnds } from "./front-ends.js";
import { HEADLESS, IN_CONSOLE, NO_CELL, unavailable } from "./reasons.js";
import { sessionCopy } from "./session-copy.js";

const CELL_TYPES = ["code", "markdown", "raw"];

/** The document that the user sees. A view or an effect follows whatever it reads here. */
export interface LiveNotebook {
  /** In Jupyter, from the server's root. Elsewhere it is absolute. */
  readonly path: string;
  readonly cells: readonly DocumentCell[];
  /** The cell that called `thisNotebook()`, until it is deleted. */
  readonly thisCell: DocumentCell | undefined;
  byId(id: string): DocumentCell | undefined;
  byTag(tag: string): DocumentCell[];
  byType<Type extends DocumentCell["cell_type"]>(
    type: Type,
  ): Extract<DocumentCell, { cell_type: Type }>[];
  /** The cell above this one, or above the one that is given. */
  previous(cell?: { id: string }): DocumentCell | undefined;
  /** The cell below this one, or below the one that is given. */
  next(cell?: { id: string }): DocumentCell | undefined;
}

function checkText(value: unknown, what: string): string {
  if (typeof value === "string") return value;
  throw new TypeError(`[cellwire] A cell's ${what} is a string.`);
}

function liveNotebook(copy: NotebookCopy, ownId: string): LiveNotebook {
  function near(given: unknown, offset: number): DocumentCell | undefined {
    const id = nbformatId(checkText(given, "id"));
    const cells = copy.cells.value;
    const index = cells.findIndex((cell) => cell.id === id);
    return index < 0 ? undefined : cells[index + offset];
  }
  const notebook: LiveNotebook = {
    get path() {
      return copy.path.value;
    },
    get cells() {
      return copy.cells.value;
    },
    get thisCell() {
      return near(ownId, 0);
    },
    byId: (id) => near(id, 0),
    byTag(tag) {
      checkText(tag, "tag");
      return copy.cells.value.filter(
        ({ metadata: { tags } }) => Array.isArray(tags) && tags.includes(tag),
      );
    },
    byType<Type>(type: Type) {
      if (!CELL_TYPES.includes(type as string))
        throw new TypeError('[cellwire] A cell\'s type is "code", "markdown" or "raw".');
      return copy.cells.value.filter(
        (cell): cell is Extract<DocumentCell, { cell_type: Type }> => cell.cell_type === type,
      );
    },
    previous: (cell = { id: ownId }) => near(cell?.id, -1),
    next: (cell = { id: ownId }) => near(cell?.id, 1),
  };
  return Object.defineProperty(notebook, Symbol.for("nodejs.util.inspect.custom"), {
    value: (): object => ({ path: notebook.path, cells: notebook.cells }),
  });
}

function copyFor(cell: Cell): NotebookCopy | Promise<NotebookCopy> {
  if (getHost().session) return sessionCopy();
  if (!cell.interactive) throw unavailable(HEADLESS);
  if (!cell.id) throw unavailable(IN_CONSOLE);
  return frontEnds().find(cell, cell.id);
}

/**
 * The notebook that the running cell is in, with its unsaved edits. Where no front end has one, as
 * under nbclient, it rejects.
 *
 * @example
 * const notebook = await thisNotebook();
 * view(() => <p>{notebook.path} has {notebook.cells.length} cells.</p>);
 */
export async function thisNotebook(): Promise<LiveNotebook> {
  const cell = getHost().currentCell();
  if (!cell) throw unavailable(NO_CELL);
  const copy = await copyFor(cell);
  copy.reader = cell;
  return liveNotebook(copy, cell.id as string);
}
