import { inspect } from "node:util";
import type { SessionNotebook } from "../cells/host.js";
import { type NotebookJson, unreadable } from "./file.js";

const OUR_LANGUAGES = /^(typescript|javascript|tsx?|jsx?|(type|java)scriptreact|cellwire.*)$/i;

export interface SourceCell {
  /** Its place among all the notebook's cells. */
  index: number;
  id: string;
  source: string;
  /** The cells after it run even if it fails. */
  mayFail: boolean;
}

/** A notebook that names no language is taken to be ours. */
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

/** Every cell with an id of its own: a repeated one would count as running the earlier cell again. */
export function cellsWithIds({ cells }: NotebookJson): SessionNotebook["cells"] {
  const ids = new Set<string>();
  return cells.map((cell, index) => {
    const id = typeof cell.id === "string" && !ids.has(cell.id) ? cell.id : `cell ${index + 1}`;
    ids.add(id);
    return { ...cell, id };
  });
}

/** nbformat lets a later version add types, so one is no reason to refuse the file. */
export function unknownCellWarnings({ cells }: NotebookJson, path: string): string[] {
  return cells.flatMap(({ cell_type: type }, index) =>
    ["code", "markdown", "raw"].includes(type as string)
      ? []
      : `Cell ${index + 1} of ${path} is not run or shown: its type is ${inspect(type)}, not code, markdown or raw.\n`,
  );
}

/** The cells that a front end would send to a kernel. The two tags are nbclient's. */
export function codeCellsOf(notebook: NotebookJson, path: string): SourceCell[] {
  return cellsWithIds(notebook).flatMap(({ id, ...cell }, index) => {
    const tags: unknown[] = [Object(cell.metadata).tags].flat();
    if (cell.cell_type !== "code" || tags.includes("skip-execution")) return [];
    const lines = [cell.source ?? ""].flat();
    if (!lines.every((line) => typeof line === "string"))
      throw unreadable(path, new Error(`the source of cell ${index + 1} is not text`));
    const source = lines.join("");
    return source.trim() ? [{ index, id, source, mayFail: tags.includes("raises-exception") }] : [];
  });
}
