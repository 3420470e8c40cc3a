/** Reads the cells of a notebook file, which may not follow nbformat exactly. */
import { inspect } from "node:util";
import type { SessionNotebook } from "../cells/host.js";
import { type NotebookJson, unreadable } from "./file.js";
import { joinLines } from "./nbformat.js";

const OUR_LANGUAGES = /^(typescript|javascript|tsx?|jsx?|(type|java)scriptreact|cellwire.*)$/i;

export type CellJson = NotebookJson["cells"][number];

export interface SourceCell {
  /** Its index among all the notebook's cells. */
  index: number;
  id: string;
  source: string;
  /** The cells after it run even if it fails. */
  mayFail: boolean;
}

export function sourceOf(cell: CellJson): string {
  return String(joinLines(cell.source) ?? "");
}

export function tagsOf(cell: CellJson): unknown[] {
  const { tags } = Object(cell.metadata);
  return Array.isArray(tags) || typeof tags === "string" ? [tags].flat() : [];
}

/** The tags "raises-exception" and "skip-execution" mean what they do in nbclient. */
export function mayFail(cell: CellJson | undefined): boolean {
  return tagsOf(cell ?? {}).includes("raises-exception");
}

function isEnabledCode(cell: CellJson): boolean {
  return cell.cell_type === "code" && !tagsOf(cell).includes("skip-execution");
}

export function isRunnable(cell: CellJson): boolean {
  return isEnabledCode(cell) && /\S/.test(sourceOf(cell));
}

/** Throws for a notebook in another language. One that names no language is accepted. */
export function checkLanguage({ metadata }: NotebookJson, path: string): void {
  const { name = "", language } = Object(metadata.kernelspec);
  if (String(name).startsWith("cellwire")) return;
  const named = language || Object(metadata.language_info).name || /^python/.exec(name)?.[0];
  if (!named || OUR_LANGUAGES.test(named)) return;
  const title = String(named).replace(/^./, (letter) => letter.toUpperCase());
  throw unreadable(
    path,
    new Error(`it is a ${title} notebook, and Cellwire runs TypeScript and JavaScript`),
  );
}

/** Gives every cell a unique id. A repeated id would count as running the earlier cell again. */
export function cellsWithIds({ cells }: NotebookJson): SessionNotebook["cells"] {
  const ids = new Set<string>();
  return cells.map((cell, index) => {
    const id = typeof cell.id === "string" && !ids.has(cell.id) ? cell.id : `cell ${index + 1}`;
    ids.add(id);
    return { ...cell, id };
  });
}

/** Later versions of nbformat may add cell types, so an unknown type is only a warning. */
export function unknownCellWarnings({ cells }: NotebookJson, path: string): string[] {
  return cells.flatMap(({ cell_type: type }, index) =>
    ["code", "markdown", "raw"].includes(type as string)
      ? []
      : `Cell ${index + 1} of ${path} is not run or shown: its type is ${inspect(type)}, not code, markdown or raw.\n`,
  );
}

/** The cells that a front end would send to a kernel. */
export function codeCellsOf(notebook: NotebookJson, path: string): SourceCell[] {
  return cellsWithIds(notebook).flatMap(({ id, ...cell }, index) => {
    if (isEnabledCode(cell) && typeof joinLines(cell.source ?? "") !== "string")
      throw unreadable(path, new Error(`the source of cell ${index + 1} is not text`));
    return isRunnable(cell) ? [{ index, id, source: sourceOf(cell), mayFail: mayFail(cell) }] : [];
  });
}
