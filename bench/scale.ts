/** Many controls, and many changes. */
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import type { Notebook } from "../test/support/lab.js";
import type { Counts } from "./counts.js";
import { changers, sliderLists } from "./programs.js";
import { atMost, type Findings, interleave, measurement, ratio } from "./results.js";
import { ask, bringToFront, type Program, prepare, probeOf, withNotebook } from "./stage.js";

/** A page goes on loading its extensions for a while after its kernel has answered. */
const SETTLE_MS = 1000;
const LAST_VALUE: Record<string, string> = {
  Cellwire: "sliders.at(-1).value",
  ipywidgets: "sliders[-1].value",
  FastHTML: "values[len(rows) - 1]",
};

/** One notebook twice: before its sliders' cell has run, and after. */
interface Pair {
  empty: Notebook;
  full: Notebook;
  count: number;
  /** Of the last slider. */
  value: number;
  /** Reloads after which the widget manager gave up on the sliders. */
  lost: number;
}

/** Reloads, and returns the page's age when its kernel is connected and its splash screen gone. */
async function reload(notebook: Notebook): Promise<number> {
  await bringToFront(notebook);
  await notebook.save();
  await setTimeout(SETTLE_MS);
  await notebook.page.reload();
  const age = await notebook.page.waitForFunction(
    () => {
      const kernel = globalThis.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
      const isUp = kernel?.connectionStatus === "connected";
      return isUp && !document.getElementById("jupyterlab-splash") && performance.now();
    },
    null,
    { polling: 10, timeout: 120_000 },
  );
  notebook.panel = await notebook.page.evaluateHandle(() => jupyterapp.shell.currentWidget);
  return (await age.jsonValue()) as number;
}

async function reloadBoth(pair: Pair, name: string): Promise<number> {
  const empty = await reload(pair.empty);
  await reload(pair.full);
  const step = { count: pair.count, value: pair.value + 1 };
  const probe = await probeOf(pair.full);
  let end: number;
  try {
    end = await probe.evaluate((probe, wanted) => probe.lastSliderUsable(wanted), step);
    pair.value++;
  } catch (error) {
    if (name === "Cellwire" || !String(error).includes("model not found")) throw error;
    end = await probe.evaluate(() => performance.now());
    pair.lost++;
  }
  assert.equal(await ask(pair.full, LAST_VALUE[name] as string), pair.value);
  return end - empty;
}

async function showSliders(notebook: Notebook, count: number): Promise<number> {
  return (await probeOf(notebook)).evaluate(async (probe, count) => {
    const start = performance.now();
    void probe.runLastCell();
    return (await probe.lastSliderUsable({ count, value: 1 })) - start;
  }, count);
}

export async function sliders({ sliders: count, freshRounds }: Counts): Promise<Findings> {
  const runs = await interleave(await sliderLists(count), freshRounds, (program, name) =>
    withNotebook(program, async (notebook) => {
      await setTimeout(SETTLE_MS);
      const milliseconds = await showSliders(notebook, count);
      if (name !== "floor") assert.equal(await ask(notebook, LAST_VALUE[name] as string), 1);
      return milliseconds;
    }),
  );
  const found = measurement(
    `${count.toLocaleString("en")} sliders, from run to usable`,
    "ms",
    runs,
  );
  const targets = [
    atMost(0.1, ...ratio(found, "ipywidgets")),
    atMost(0.8, ...ratio(found, "FastHTML")),
  ];
  return { measurements: [found], targets };
}

/** FastHTML is left out: JupyterLab shows its saved HTML, and nothing brings that up to date. */
export async function reloads({ sliders: count, reloads: rounds }: Counts): Promise<Findings> {
  const programs = await sliderLists(count);
  const pairs: Record<string, Pair> = {};
  try {
    for (const name of ["Cellwire", "ipywidgets"]) {
      const program = programs[name] as Program;
      const [empty, full] = [await prepare(program), await prepare(program)];
      pairs[name] = { empty, full, count, value: 1, lost: 0 };
      await showSliders(full, count);
    }
    // The browser compiles and caches JupyterLab's scripts over its first few loads.
    await interleave(pairs, 1, reloadBoth);
    const peer = pairs.ipywidgets as Pair;
    peer.lost = 0;
    const runs = await interleave(pairs, rounds, reloadBoth);
    const found = measurement("The sliders' reload, beyond an empty notebook's", "ms", runs);
    if (peer.lost > 0) {
      found.note = `ipywidgets showed "model not found" in ${peer.lost} of ${rounds} reloads, which are timed to that error.`;
    }
    return { measurements: [found], targets: [atMost(0.25, ...ratio(found, "ipywidgets"))] };
  } finally {
    for (const { empty, full } of Object.values(pairs)) {
      await empty.close();
      await full.close();
    }
  }
}

export async function changes({ changes: count, longRounds: rounds }: Counts): Promise<Findings> {
  let lost = 0;
  const runs = await interleave(changers(count), rounds, (program, name) =>
    withNotebook(program, async (notebook) => {
      await notebook.output(-2).locator("[data-htmx-powered], .noUi-handle").waitFor();
      const { milliseconds, shown } = await (await probeOf(notebook)).evaluate(
        (probe, final) => probe.runUntilShown(final),
        count,
      );
      assert.ok(shown > 0);
      if (name !== "Cellwire" && shown !== count) lost++;
      else assert.deepEqual([shown, await ask(notebook, "slider.value")], [count, count]);
      return milliseconds;
    }),
  );
  const found = measurement(`${count.toLocaleString("en")} changes, to the final DOM`, "ms", runs);
  if (lost > 0) {
    found.note = `ipywidgets' last value never reached the page in ${lost} of ${rounds} runs, which are timed to the last one that did.`;
  }
  return { measurements: [found], targets: [atMost(0.1, ...ratio(found, "ipywidgets"))] };
}
