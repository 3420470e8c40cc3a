/** Sorting and filtering a large `Table`, while a button beside it is clicked. */
import assert from "node:assert/strict";
import type { Notebook } from "../test/support/lab.js";
import type { Counts } from "./counts.js";
import { cellwire } from "./programs.js";
import {
  atLeast,
  atMost,
  type Findings,
  interleave,
  measurement,
  ratio,
  singles,
} from "./results.js";
import { ask, probeOf, withNotebook } from "./stage.js";

const BASELINE = "plain numeric sort";
const WORD = "abc";
const BOUNDS = { "number sort": 0.5, "text sort": 1.5, "first filter": 0.5 };
type Job = keyof typeof BOUNDS;

function rowsCell(count: number): string {
  return `import { Table } from "cellwire/controls";
let seed = 1;
const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
const word = () => String.fromCharCode(65 + random() * 26, ...[0, 0, 0, 0, 0].map(() => 97 + random() * 26));
const rows = Array.from({ length: ${count} }, (_, id) => ({ id, amount: random() * 1e4, name: [word(), word()].join(" ") }));
const matches = rows.filter(({ name }) => name.toLowerCase().includes("${WORD}"));
const least = (compare) => rows.reduce((best, row) => (compare(row, best) < 0 ? row : best)).id;
const collator = new Intl.Collator();
function plainSort() {
  const copy = rows.slice(), start = performance.now();
  copy.sort((a, b) => a.amount - b.amount);
  return Math.round(performance.now() - start);
}
let n = 0;
app.post("/add", (c) => c.html(\`Value: \${++n} \`));`;
}

/** A new table each time, so that nothing is left of an earlier sort or filter. */
const TABLE_CELL = `n = 0;
<div><button hx-post="/add" hx-target="next p">Add</button><p>Value: 0 </p>{new Table({ rows })}</div>`;

/** The id of the first row after each job, worked out without the table. */
const FIRST_IDS: Record<Job, string> = {
  "number sort": "least((a, b) => a.amount - b.amount)",
  "text sort": "least((a, b) => collator.compare(a.name, b.name))",
  "first filter": "matches[0].id",
};

async function perform(
  notebook: Notebook,
  job: Job,
): Promise<{ milliseconds: number; clicks: number[]; answered: number }> {
  const firstId = await ask(notebook, FIRST_IDS[job]);
  const output = notebook.output(-1);
  await notebook.run(-1);
  await output.locator("th button[data-htmx-powered]").first().waitFor();
  const isFilter = job === "first filter";
  const control = isFilter
    ? output.locator("input[type=search]")
    : output.getByRole("button", { name: job === "text sort" ? "name" : "amount" });
  const outcome = await (await probeOf(notebook)).evaluate(
    (probe, task) => probe.changeTable(task),
    { control: await control.elementHandle(), word: WORD, firstId },
  );
  if (isFilter) {
    const count = (await ask(notebook, "matches.length")).toLocaleString("en");
    assert.match(await output.locator(".cw-table").innerText(), new RegExp(`of ${count} \\(`));
  }
  return outcome;
}

export function largeTable({ tableRows, freshRounds }: Counts): Promise<Findings> {
  return withNotebook(cellwire(rowsCell(tableRows), TABLE_CELL), async (notebook) => {
    const jobs = Object.keys(BOUNDS) as Job[];
    const waits = Object.fromEntries(jobs.map((job) => [job, [] as number[]]));
    const answers: number[] = [];
    const contenders = Object.fromEntries([BASELINE, ...jobs].map((name) => [name, name]));
    const runs = await interleave(contenders, freshRounds, async (name) => {
      if (name === BASELINE) return ask(notebook, "plainSort()");
      const { milliseconds, clicks, answered } = await perform(notebook, name as Job);
      waits[name].push(Math.max(...clicks));
      answers.push(answered);
      return milliseconds;
    });
    const time = measurement(`A Table of ${tableRows.toLocaleString("en")} rows`, "ms", runs);
    const slowest = Object.fromEntries(jobs.map((job) => [job, singles(waits[job])]));
    const meanwhile = `${time.work}: clicks elsewhere, in the worst job`;
    return {
      measurements: [time, measurement("The slowest click meanwhile", "ms", slowest)],
      targets: [
        ...jobs.map((job) => atMost(BOUNDS[job], ...ratio(time, BASELINE, job))),
        atLeast(1, meanwhile, Math.min(...answers), "answered meanwhile"),
      ],
    };
  });
}
