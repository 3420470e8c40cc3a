/** Writes a notebook as nbformat 4.5, laid out as Jupyter does it, so that diffs stay small. */
import { randomUUID } from "node:crypto";
import { sourceOf } from "./code-cells.js";
import { survivesStringify, writeJson } from "./json/write.js";
import { CELL_ID, JSON_TYPE, joinLines, type NotebookOutput } from "./nbformat.js";
import { isRecord } from "./values.js";

const TEXT_TYPE = /^(text\/|image\/svg\+xml$|application\/javascript$)/;

type Json = Record<string, unknown>;
type Cell = Json & { outputs?: NotebookOutput[] };

function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function storedContent(type: string, content: unknown): unknown {
  if (JSON_TYPE.test(type)) return content;
  const joined = joinLines(content);
  const text = typeof joined === "string" ? joined : JSON.stringify(joined);
  return TEXT_TYPE.test(type) ? splitLines(text) : text;
}

function storedOutput(output: NotebookOutput): Json {
  const stored: Json = { ...output };
  if ("text" in output) stored.text = splitLines(output.text);
  if ("data" in output) {
    const entries = Object.entries(output.data);
    stored.data = Object.fromEntries(
      entries.map(([type, one]) => [type, storedContent(type, one)]),
    );
  }
  return Object.fromEntries(Object.entries(stored).sort(([a], [b]) => (a < b ? -1 : 1)));
}

function storedCell(cell: Cell, id: unknown): Json {
  const { metadata = {}, execution_count = null, outputs = [] } = cell;
  const source = splitLines(sourceOf(cell));
  if (cell.cell_type === "code") {
    const stored = outputs.map(storedOutput);
    return { cell_type: "code", execution_count, id, metadata, outputs: stored, source };
  }
  const cell_type = cell.cell_type === "markdown" ? "markdown" : "raw";
  const attachments = isRecord(cell.attachments) ? cell.attachments : undefined;
  return { attachments, cell_type, id, metadata, source };
}

/** The text of an .ipynb file. A cell whose id is missing, invalid or repeated gets a new one. */
export function serializeNotebook(cells: Cell[], metadata: Json): string {
  const ids = new Set<unknown>();
  const stored = cells.map((cell) => {
    const isUsable = typeof cell.id === "string" && CELL_ID.test(cell.id) && !ids.has(cell.id);
    const id = isUsable ? cell.id : randomUUID();
    ids.add(id);
    return storedCell(cell, id);
  });
  const json = { cells: stored, metadata, nbformat: 4, nbformat_minor: 5 };
  // JupyterLab cannot open a file with a bare NaN, which is how Python writes it.
  const text = survivesStringify(json) ? JSON.stringify(json, null, 1) : writeJson(json, "quoted");
  return `${text}\n`;
}
