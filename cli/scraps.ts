import { stat } from "node:fs/promises";
import { parse } from "node:path";
import { parseArgs } from "node:util";
import { writeJson } from "../notebook/json/write.js";
import { NotebookCollection, readNotebooks } from "../notebook/scraps/collection.js";
import { readNotebook } from "../notebook/scraps/notebook.js";
import { printable, summarize } from "../notebook/scraps/summary.js";
import { messageOf } from "../notebook/values.js";
import { UsageError } from "./usage-error.js";

const LONG_RUN = { notebooks: 500, milliseconds: 1000 };

/** On standard error, for a long run only: one line that is rewritten, or a line a second in a log. */
function progress(): (done: number, total: number) => void {
  const { stderr } = process;
  const start = performance.now();
  let lastShown: number | undefined;
  return (done, total) => {
    const now = performance.now();
    if (total < LONG_RUN.notebooks && now - start < LONG_RUN.milliseconds) return;
    if (done < total && lastShown && now - lastShown < (stderr.isTTY ? 100 : 1000)) return;
    lastShown = now;
    const line = `Read ${done} of ${total} notebooks`;
    stderr.write(stderr.isTTY ? `\r\x1b[K${done < total ? line : ""}` : `${line}\n`);
  };
}

async function read(path: string): Promise<NotebookCollection> {
  const stats = await stat(path).catch(() => undefined);
  if (stats?.isDirectory()) return readNotebooks(path, { onProgress: progress() });
  return new NotebookCollection(new Map([[parse(path).name, await readNotebook(path)]]), []);
}

/** Columns in a terminal: East Asian letters and emoji take two, and accents none. */
function widthOf(text: string): number {
  const wide = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;
  return [...text.replace(/\p{Mn}/gu, "").replace(wide, "  ")].length;
}

function asTable({ notebooks, scraps }: NotebookCollection): string {
  if (notebooks.size === 0) return "No notebooks.";
  if (scraps.size === 0) return "No scraps.";
  const rows = [["NOTEBOOK", "SCRAP", "ENCODER", "VALUE"]];
  for (const [key, notebook] of notebooks) {
    for (const scrap of notebook.scraps.values()) {
      rows.push([key, scrap.name, scrap.encoder, summarize(scrap)].map(printable));
    }
  }
  const widths = [0, 1, 2].map((column) =>
    rows.reduce((most, row) => Math.max(most, Math.min(widthOf(row[column] ?? ""), 60)), 0),
  );
  const pad = (text: string, column: number): string =>
    text + " ".repeat(Math.max(0, (widths[column] ?? 0) - widthOf(text)));
  return rows.map((row) => row.map(pad).join("  ")).join("\n");
}

function asJson({ notebooks, problems }: NotebookCollection): string {
  const entries = [...notebooks].map(
    ([key, { path, parameters, scraps }]) => [key, { path, parameters, scraps }] as const,
  );
  return writeJson({ notebooks: new Map(entries), problems }, "quoted");
}

export async function run(args: string[]): Promise<number> {
  const options = { json: { type: "boolean" } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [path] = positionals;
  if (!path || positionals.length > 1) throw new UsageError("Give one notebook or one folder.");
  const collection = await read(path).catch((error: unknown) => {
    throw new Error(printable(messageOf(error)));
  });
  // console.log, unlike a plain write, survives a pipe that `head` has closed.
  console.log(values.json ? asJson(collection) : asTable(collection));
  for (const { message } of collection.problems) {
    console.error(`cellwire: ${printable(messageOf(message))}`);
  }
  return collection.problems.length > 0 ? 1 : 0;
}
