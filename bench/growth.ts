/** Whether a small change costs more in a long output than in a short one. */
import assert from "node:assert/strict";
import type { Counts } from "./counts.js";
import { click } from "./interaction.js";
import type { Live } from "./live.js";
import { cellwire } from "./programs.js";
import { atMost, type Findings, interleave, measurement, medianOf, ratio } from "./results.js";
import { ask, type Program, withAllLive } from "./stage.js";

const PACE = { count: 10, gap: 50, steady: false };

function rowsView(count: number): Program {
  return cellwire(`const button = new Button({ label: "Add" });
const rows = Array.from({ length: ${count} }, (_, i) => ({ id: i, name: \`Item \${i}\` }));
<div>{button}{view(() => <table><tbody>{rows.map(({ id, name }) =>
  <tr><td>{id}</td><td>{name}</td><td>{id === ${count / 2} ? \`Value: \${button.value} \` : "none"}</td></tr>
)}</tbody></table>)}</div>`);
}

/** All that the page receives for a click, with Jupyter's headers and statuses. */
async function kilobytesOfClick(live: Live): Promise<number> {
  const devtools = await live.page.context().newCDPSession(live.page);
  let bytes = 0;
  devtools.on("Network.webSocketFrameReceived", ({ response: { opcode, payloadData } }) => {
    bytes += Buffer.byteLength(payloadData, opcode === 1 ? "utf8" : "base64");
  });
  await devtools.send("Network.enable");
  await click(live, PACE);
  await devtools.detach();
  assert.ok(bytes > 0);
  return bytes / PACE.count / 1000;
}

export function changedCell({ rounds }: Counts): Promise<Findings> {
  return withAllLive({ "20 rows": rowsView(20), "2,000 rows": rowsView(2000) }, async (live) => {
    await interleave(live, 1, (one) => click(one, PACE));
    const times = await interleave(live, rounds, (one) => click(one, PACE));
    const time = measurement("One changed cell in a view", "ms", times);
    const sizes = await interleave(live, 1, kilobytesOfClick);
    const size = measurement("Received for that cell", "kB", sizes);
    assert.equal(await live["2,000 rows"].output.locator("tr").count(), 2000);
    return {
      measurements: [time, size],
      targets: [
        atMost(5, `${time.work} (2,000 rows)`, medianOf(size, "2,000 rows"), "kB"),
        atMost(4, ...ratio(time, "20 rows", "2,000 rows")),
      ],
    };
  });
}

const LOGS = {
  Output: `const log = new Output({ style: "max-height: 200px; overflow: auto" });
const add = (line) => log.append(line);
const clear = () => log.clear();`,
  Chat: `const log = new Chat({ reply: () => "" });
const add = (content) => { log.messages = [...log.messages, { role: "assistant", content }]; };
const clear = () => { log.messages = []; };`,
};

function logOf(kind: keyof typeof LOGS, length: number): Program {
  return cellwire(`import { Chat, Output } from "cellwire/controls";
${LOGS[kind]}
let n = 0;
const line = () => \`Value: \${n} is the newest reading\`;
function refill() {
  clear();
  for (let i = 0; i < ${length}; i++) add(line());
  return n;
}
refill();
const button = new Button({ label: "Add" });
button.onClick(() => { n++; add(line()); });
<div>{button}{log}</div>`);
}

/** Each run begins at the log's stated length, or the short one would soon be long. */
async function appendTo(live: Live, name: string): Promise<number[]> {
  const length = Number(name.replace(/\D/g, ""));
  const shows = (count: number): Promise<void> =>
    live.probe.evaluate((probe, count) => probe.showsValues(count), count);
  await ask(live.notebook, "refill()");
  await shows(length);
  const samples = await click(live, PACE);
  await shows(length + PACE.count);
  return samples;
}

export async function appends({ rounds }: Counts): Promise<Findings> {
  const found: Findings = { measurements: [], targets: [] };
  for (const kind of ["Output", "Chat"] as const) {
    const programs = { "10 lines": logOf(kind, 10), "1,000 lines": logOf(kind, 1000) };
    const runs = await withAllLive(programs, async (live) => {
      await interleave(live, 1, appendTo);
      return interleave(live, rounds, appendTo);
    });
    const time = measurement(`One line appended: ${kind}`, "ms", runs);
    found.measurements.push(time);
    found.targets.push(atMost(1.5, ...ratio(time, "10 lines", "1,000 lines")));
  }
  return found;
}
