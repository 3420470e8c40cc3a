/** What a front end supplies for `thisNotebook()`. */

export interface SourceCell {
  /** The id that the front end sends when it runs the cell. */
  readonly id: string;
  /** The cell as nbformat, without its id and outputs. */
  fields(): object;
  outputs(): object[];
}

/** Without an id, the path or the order of cells has changed. Without a part, some other field. */
export type ChangeListener = (id?: string, part?: "source" | "outputs") => void;

/** One open notebook. */
export interface NotebookSource {
  readonly path: string;
  cells(): SourceCell[];
  /** It may report too much: only what differs is sent. */
  watch(changed: ChangeListener, signal: AbortSignal): void;
}

/** The notebooks that one page has open on a kernel. Each keeps its identity while it is open. */
export interface NotebookSources {
  all(): NotebookSource[];
  /** Whose connection this is: a notebook's, something else's in this page, or not known here. */
  senderOf(client: string | undefined): NotebookSource | "other" | undefined;
  /** Calls `changed` when `all` may have changed. */
  watch?(changed: () => void, signal: AbortSignal): void;
}
