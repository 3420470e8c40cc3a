import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { notebookOf } from "../support/lab.js";
import { jupyterEnv, pythonPath } from "../support/python.js";
import { scratchFolder } from "../support/scratch.js";

const IMPORTS = `import { display, html, markdown, view } from "cellwire";
  import { widget } from "cellwire/anywidget";
  import { Table, TextInput } from "cellwire/controls";
  import { Logger } from "cellwire/log";
  import { pretty } from "cellwire/pretty";
  import { repr } from "cellwire/repr";
  import { glue } from "cellwire/scraps";`;

/** Each shows the string `s`, after its own name. */
const KINDS = {
  console: "console.log(s)",
  writes: `for (const unit of s.slice(-40).split("")) process.stderr.write(unit)`,
  error: "process.nextTick(() => { throw Object.assign(new Error(s, { cause: s }), { name: s }) })",
  value: "display({ [s]: [s] })",
  bundle: `display({ "text/plain": s, "application/json": { [s]: s } }, { raw: true, metadata: { [s]: s } })`,
  update: `display("old", { id: crypto.randomUUID() }).update(markdown(s))`,
  markup: `display(<p title={s}>{s}</p>); display(html\`<i>\${s}</i>\`)`,
  component: "display(view(() => <p>{s}</p>)); display(new TextInput({ value: s }))",
  table: "display([{ [s]: s }, { [s]: 1 }]); display(new Table({ rows: [{ a: s }] }))",
  response: "display(new Response(s, { status: 500 }))",
  printers: "console.log(pretty([s])); display(repr([s]))",
  logger: "{ const log = new Logger({ maxLineLength: 20 }); log.info(s); display(log) }",
  comm: `display(widget({ esm: "export default {}", state: { text: s } }))`,
  scrap: `try { await glue("scrap", { [s]: s }) } catch (error) { if (!/surrogate/.test(error)) throw error }`,
};

const unit = fc.constantFrom("a", "😀", "\ud83d", "\ude00", "\\", "\\ud83d", "\n", "<", '"', "\0");
/** Runs of pairs, at either parity, put a pair across every place where text is cut. */
const anyString = fc
  .tuple(fc.string({ unit, minLength: 1 }), fc.constantFrom(0, 0, 15, 150, 6000), fc.nat())
  .map(([start, pairs, cut]) =>
    (start + "😀".repeat(pairs)).slice(cut % 2, -(cut % 3) || undefined),
  );

const asciiJson = (value: unknown) =>
  JSON.stringify(value).replace(
    /[^ -~]/g,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

test("any string, through any kind of output and any cut, gives a notebook that Python can write", async () => {
  const pairs = "😀".repeat(6000);
  const strings = [
    "ok \ud83d",
    "\\ud83d",
    pairs,
    `a${pairs}`,
    ...fc.sample(anyString, { seed: 11, numRuns: 25 }),
  ];
  const cwd = scratchFolder("saving");
  const file = join(cwd, "all.ipynb");
  writeFileSync(join(cwd, "strings.json"), asciiJson(strings));
  const cells = Object.values(KINDS).map((code) => `for (const s of strings) { ${code} }`);
  const start = `${IMPORTS} const strings = require("./strings.json")`;
  writeFileSync(file, JSON.stringify(notebookOf([start, ...cells])));
  const command = "-m nbconvert --to notebook --execute --inplace all.ipynb";
  await promisify(execFile)(pythonPath(), command.split(" "), { cwd, env: jupyterEnv() });

  const saved = JSON.parse(readFileSync(file, "utf8")).cells.slice(1);
  const printed = saved[0].outputs.flatMap(({ text }) => text).join("");
  expect(printed).toBe(strings.map((text) => `${text.toWellFormed()}\n`).join(""));
  for (const [index, kind] of Object.keys(KINDS).entries()) {
    const { outputs } = saved[index];
    expect(outputs.length, kind).toBeGreaterThan(0);
    const errors = outputs.filter(({ output_type }) => output_type === "error");
    expect(errors.length, kind).toBe(kind === "error" ? strings.length : 0);
  }
});
