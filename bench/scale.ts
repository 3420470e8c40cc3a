/** Many controls, and many changes. */
import assert from "node:assert/strict";
import type { Notebook } from "../test/support/lab.js";
import { changers, SLIDERS, sliderLists } from "./programs.js";
import { atMost, type Findings, interleave, measurement, type Runs, ratio } from "./results.js";
import { ask, probeOf, withNotebook } from "./stage.js";

const CHANGES = 10_000;
const LAST_VALUE: Record<string, string> = {
  Cellwire: "sliders.at(-1).value",
  ipywidgets: "sliders[-1].value",
  FastHTML: `values[${SLIDERS - 1}]`,
};

/** Reloads, and returns the page's age when its kernel is connected and its splash screen gone. */
async function reload(notebook: Notebook): Promise<number> {
  await notebook.save();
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

export async function sliders(): Promise<Findings> {
  const reloads: Runs = {};
  const rounds = 4;
  let lost = 0;
  const runs = await interleave(await sliderLists(), rounds, (program, name) =>
    withNotebook(program, async (notebook) => {
      // The same page and kernel, a moment earlier, with the sliders' cell not yet run. FastHTML
      // is left out: JupyterLab shows its saved HTML, and nothing brings that up to date.
      const empty = name === "FastHTML" ? undefined : await reload(notebook);
      await notebook.attach();
      assert.equal(await ask(notebook, "1"), 1);
      const milliseconds = await (await probeOf(notebook)).evaluate(async (probe, count) => {
        const start = performance.now();
        void probe.runLastCell();
        return (await probe.lastSliderUsable({ count, value: 1 })) - start;
      }, SLIDERS);
      assert.equal(await ask(notebook, LAST_VALUE[name] as string), 1);
      if (empty === undefined) return milliseconds;

      await reload(notebook);
      try {
        const usable = await (await probeOf(notebook)).evaluate(
          (probe, count) => probe.lastSliderUsable({ count, value: 2 }),
          SLIDERS,
        );
        assert.equal(await ask(notebook, LAST_VALUE[name] as string), 2);
        reloads[name] = [...(reloads[name] ?? []), [usable - empty]];
      } catch (error) {
        if (name === "Cellwire") throw error;
        lost++;
      }
      return milliseconds;
    }),
  );
  const run = measurement("1,000 sliders, from run to usable", "ms", runs);
  const reloaded = measurement("Their reload, beyond an empty notebook's", "ms", reloads);
  if (lost > 0) {
    reloaded.note = `ipywidgets' sliders did not come back in ${lost} of ${rounds} runs, which are left out.`;
  }
  return {
    measurements: [run, reloaded],
    targets: [
      atMost(0.1, ...ratio(run, "ipywidgets")),
      atMost(0.25, ...ratio(reloaded, "ipywidgets")),
    ],
  };
}

export async function changes(): Promise<Findings> {
  const rounds = 3;
  let lost = 0;
  const runs = await interleave(changers(CHANGES), rounds, (program, name) =>
    withNotebook(program, async (notebook) => {
      await notebook.output(-2).locator("[data-htmx-powered], .noUi-handle").waitFor();
      const { milliseconds, shown } = await (await probeOf(notebook)).evaluate(
        (probe, final) => probe.runUntilShown(final),
        CHANGES,
      );
      assert.ok(shown > 0);
      if (name !== "Cellwire" && shown !== CHANGES) lost++;
      else assert.deepEqual([shown, await ask(notebook, "slider.value")], [CHANGES, CHANGES]);
      return milliseconds;
    }),
  );
  const found = measurement("10,000 changes, to the final DOM", "ms", runs);
  if (lost > 0) {
    found.note = `ipywidgets' last value never reached the page in ${lost} of ${rounds} runs, which are timed to the last one that did.`;
  }
  return { measurements: [found], targets: [atMost(0.1, ...ratio(found, "ipywidgets"))] };
}
