/** From the user's hand to the changed page. */
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { counters, crowd, draggables } from "./programs.js";
import { atLeast, atMost, type Findings, interleave, measurement, ratio } from "./results.js";
import { bringToFront, type Live, withAllLive } from "./stage.js";

const PACES = {
  steady: { count: 40, gap: 15, steady: true },
  rapid: { count: 15, gap: 15, steady: false },
  isolated: { count: 6, gap: 120, steady: false },
};
const WARM_UP = { count: 100, gap: 5, steady: true };
/** Lets what a contender has put off, such as Cellwire's statuses, pass before the next one's run. */
const REST_MS = 300;
const DRAG_MS = 2000;
/** A USB mouse's rate. At the screen's own, some frames would get two moves and others none. */
const MOVE_MS = 1000 / 125;
/** The centre of a native slider's handle stops this far short of the track's ends. */
const NATIVE_INSET = 8;

async function click({ notebook, probe }: Live, pace: typeof WARM_UP): Promise<number[]> {
  await bringToFront(notebook);
  const { samples, expected } = await probe.evaluate((probe, pace) => probe.clicks(pace), pace);
  await setTimeout(REST_MS);
  assert.equal(await probe.evaluate((probe) => probe.value()), expected);
  return samples;
}

export async function clicks(): Promise<Findings> {
  return withAllLive(await counters(), async (live) => {
    await interleave(live, 1, (one) => click(one, WARM_UP));
    const measure = async (work: string, pace: typeof WARM_UP) =>
      measurement(work, "ms", await interleave(live, 5, (one) => click(one, pace)));
    const steady = await measure("A click every 15 ms", PACES.steady);
    const rapid = await measure("A click 15 ms after each answer", PACES.rapid);
    const isolated = await measure("An isolated click", PACES.isolated);
    const measurements = [steady, rapid, isolated];
    const targets = measurements.flatMap((found) =>
      ["Cellwire", "Cellwire's Button"].flatMap((own) => [
        atMost(found === isolated ? 1 : 0.33, ...ratio(found, "ipywidgets", own)),
        atMost(1.25, ...ratio(found, "floor", own)),
      ]),
    );
    return { measurements, targets };
  });
}

export function crowdedClicks(): Promise<Findings> {
  const programs = { "10 outputs": crowd(10), "1,000 outputs": crowd(1000) };
  return withAllLive(programs, async (live) => {
    await interleave(live, 1, async (one, name) => {
      const count = Number(name.replace(/\D/g, ""));
      const isLive = (count: number): boolean =>
        document.querySelectorAll(".cellwire [data-htmx-powered]").length === count;
      await one.notebook.page.waitForFunction(isLive, count);
      return click(one, WARM_UP);
    });
    const runs = await interleave(live, 8, (one) => click(one, PACES.isolated));
    const found = measurement("A click among live outputs", "ms", runs);
    return {
      measurements: [found],
      targets: [atMost(1.2, ...ratio(found, "10 outputs", "1,000 outputs"))],
    };
  });
}

/** Drags the handle with the browser's own mouse, from one end of its travel to the other. */
async function dragAcross({ notebook, probe }: Live): Promise<number> {
  await bringToFront(notebook);
  const output = notebook.output(-1);
  const track = await output.locator("input[type=range], .noUi-base").boundingBox();
  assert.ok(track);
  const inset = (await output.locator("input[type=range]").count()) > 0 ? NATIVE_INSET : 1;
  const isForward = (await probe.evaluate((probe) => probe.value())) === 0;
  // Playwright's mouse would wait for the page at each move, which a hand does not.
  const devtools = await notebook.page.context().newCDPSession(notebook.page);
  const mouse = (type: "mousePressed" | "mouseMoved" | "mouseReleased", share: number) =>
    devtools.send("Input.dispatchMouseEvent", {
      type,
      x: track.x + inset + (track.width - 2 * inset) * (isForward ? share : 1 - share),
      y: track.y + track.height / 2,
      button: "left",
      buttons: type === "mouseReleased" ? 0 : 1,
      clickCount: type === "mouseMoved" ? 0 : 1,
    });
  await mouse("mousePressed", 0);
  const seen = await probe.evaluateHandle((probe) => probe.visibleUpdates());
  const began = performance.now();
  const moves: Promise<unknown>[] = [];
  for (let time = MOVE_MS; time < DRAG_MS; time += MOVE_MS) {
    moves.push(mouse("mouseMoved", time / DRAG_MS));
    await setTimeout(began + time - performance.now());
  }
  await Promise.all([...moves, mouse("mouseMoved", 1.1), mouse("mouseReleased", 1.1)]);
  await output.getByText(`Value: ${isForward ? 1000 : 0}`, { exact: true }).waitFor();
  await devtools.detach();
  await setTimeout(REST_MS);
  return seen.evaluate(({ count }) => count);
}

export async function drag(): Promise<Findings> {
  return withAllLive(await draggables(), async (live) => {
    const found = measurement("A 2 s drag", "updates", await interleave(live, 5, dragAcross));
    return { measurements: [found], targets: [atLeast(3, ...ratio(found, "ipywidgets"))] };
  });
}
