/** Notebook files for tests. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

export function scrap(name: string, data: unknown, encoder = "json", version = 1) {
  return {
    output_type: "display_data",
    data: { [`application/scrapbook.scrap.${encoder}+json`]: { name, data, encoder, version } },
    metadata: { scrapbook: { name, data: true, display: false } },
  };
}

export function shown(name: string, data: object) {
  const metadata = { scrapbook: { name, data: false, display: true } };
  return { output_type: "display_data", data, metadata };
}

export function cell(outputs: object[], more: object = {}) {
  return { cell_type: "code", source: "", metadata: {}, execution_count: 1, outputs, ...more };
}

/** A string "<<text>>" is written as the bare text, for what JSON.stringify cannot write. */
export function notebookText(cells: object[], metadata: object = {}) {
  const text = JSON.stringify({ cells, metadata, nbformat: 4, nbformat_minor: 4 }, null, 1);
  return text.replace(/"<<(.*?)>>"/g, "$1");
}

export const withOutputs = (...outputs: object[]) => notebookText([cell(outputs)]);

export function folderOf(files: Record<string, string | Uint8Array>) {
  const folder = mkdtempSync(join(tmpdir(), "cellwire-scraps-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function fileOf(content: string | Uint8Array, name = "run.ipynb") {
  return join(folderOf({ [name]: content }), name);
}
