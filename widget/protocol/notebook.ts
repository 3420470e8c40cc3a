/** The messages about the notebook's document. None is sent before the first `thisNotebook()`. */

export type NotebookRequest =
  /** Which notebook has this cell? `client` is the connection that ran it. */
  | { type: "find"; id: number; cell: string; client?: string }
  /** The notebooks to report on, now or whenever they are opened. */
  | { type: "follow"; paths: string[] };

/** `file` is the page's number for one open notebook. */
export type NotebookReport =
  /** The parts of a cell that have changed. `fields` is all but its id and outputs. */
  | { type: "cell"; file: number; id: string; fields?: object; outputs?: object[] }
  /** Ends one change. `order` comes when cells were added, moved or deleted. */
  | { type: "commit"; file: number; path: string; order?: string[] }
  | { type: "closed"; file: number }
  /** `isSender` says that the cell was run from this page, so no other page needs to be asked. */
  | { type: "found"; id: number; file?: number; isSender: boolean };
