/** Memory under load, with a real browser at the other end. */
import assert from "node:assert/strict";
import { createHash, randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Counts } from "./counts.js";
import { cellwire } from "./programs.js";
import { atMost, type Findings, measurement, ratio, singles } from "./results.js";
import { ask, lab, probeOf, withNotebook } from "./stage.js";

const WARM_REQUESTS = 10_000;
const UPLOAD_BYTES = 50_000_000;

const BUTTONS = `let n = 0;
app.post("/add", (c) => c.html(\`Value: \${++n}\`));
require("node:v8").setFlagsFromString("--expose-gc");
const collect = require("node:vm").runInNewContext("gc");
<div>{Array.from({ length: 50 }, () =>
  <div><button hx-post="/add" hx-target="next span">Add</button><span>Value: 0</span></div>)}</div>`;

const UPLOADER = `import { createHash } from "node:crypto";
app.post("/upload", async (c) => {
  const { file } = await c.req.parseBody();
  return c.text(createHash("sha256").update(new Uint8Array(await file.arrayBuffer())).digest("hex"));
});
<form hx-post="/upload" hx-encoding="multipart/form-data" hx-target="find output">
  <input type="file" name="file" /><button>Send</button><output />
</form>`;

export function requests({ requests: all }: Counts): Promise<Findings> {
  const totals = [Math.min(WARM_REQUESTS, all / 2), all];
  const [early, late] = totals.map((total) => `after ${total.toLocaleString("en")} requests`);
  return withNotebook(cellwire(BUTTONS), async (notebook) => {
    await notebook.run(-1);
    await notebook.output(-1).locator("[data-htmx-powered]").first().waitFor();
    const probe = await probeOf(notebook);
    const devtools = await notebook.page.context().newCDPSession(notebook.page);
    const heaps = { kernel: [] as number[], browser: [] as number[] };
    let sent = 0;
    for (const total of totals) {
      const shown = await probe.evaluate((probe, count) => probe.volleys(count), total - sent);
      sent = total;
      assert.deepEqual([shown, await ask(notebook, "n")], [total, total]);
      // The last frames are kept until they are acknowledged, which takes a second.
      await setTimeout(1500);
      heaps.kernel.push(await ask(notebook, "(collect(), process.memoryUsage().heapUsed)"));
      await devtools.send("HeapProfiler.collectGarbage");
      heaps.browser.push((await devtools.send("Runtime.getHeapUsage")).usedSize);
    }
    const measurements = Object.entries(heaps).map(([place, [first = 0, last = 0]]) =>
      measurement(`The ${place}'s heap`, "MB", {
        [early]: [[first / 1e6]],
        [late]: [[last / 1e6]],
      }),
    );
    const targets = measurements.map((found) => atMost(1.05, ...ratio(found, early, late)));
    return { measurements, targets };
  });
}

export async function upload({ longRounds }: Counts): Promise<Findings> {
  const bytes = randomBytes(UPLOAD_BYTES);
  const hash = createHash("sha256").update(bytes).digest("hex");
  const file = join((await lab()).root, "upload.bin");
  writeFileSync(file, bytes);
  const growths: number[] = [];
  // A process has one peak, so each run has its own kernel.
  for (let round = 0; round < longRounds; round++) {
    await withNotebook(cellwire(UPLOADER), async (notebook) => {
      await notebook.run(-1);
      const form = notebook.output(-1).locator("form[data-htmx-powered]");
      await form.locator("input").setInputFiles(file);
      const before = await ask(notebook, "process.memoryUsage.rss()");
      await form.locator("button").click();
      await form.getByText(hash).waitFor();
      growths.push((await ask(notebook, "process.resourceUsage().maxRSS * 1024")) - before);
    });
  }
  const runs = { Cellwire: singles(growths.map((growth) => growth / 1e6)) };
  const found = measurement("Growth of the kernel's peak in a 50 MB upload", "MB", runs);
  const worst = Math.max(...growths) / UPLOAD_BYTES;
  return { measurements: [found], targets: [atMost(3, found.work, worst, "× the file")] };
}
