/** From the user's hand to the changed page. */
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import type { Counts } from "./counts.js";
import type { Live } from "./live.js";
import { chosen, counters, crowd, draggables } from "./programs.js";
import {
  atLeast,
  atMost,
  type Findings,
  interleave,
  type Measurement,
  measurement,
  ratio,
  type Target,
} from "./results.js";
import { bringToFront, type Mouse, mouseOf, withAllLive } from "./stage.js";

const PACES = {
  steady: { count: 40, gap: 15, steady: true },
  rapid: { count: 15, gap: 15, steady: false },
  isolated: { count: 6, gap: 120, steady: false },
};
type Pace = typeof PACES.steady;
const warmUp = (count: number): Pace => ({ count, gap: 5, steady: true });
/** Lets what a contender has put off, such as Cellwire's statuses, pass before the next one's run. */
const REST_MS = 300;
const DRAG_MS = 2000;
/** A USB mouse's rate. At the screen's own, some frames would get two moves and others none. */
const MOVE_MS = 1000 / 125;
/** The centre of a native slider's handle stops this far short of the track's ends. */
const NATIVE_INSET = 8;
const TRACK = "input[type=range], .noUi-base, marimo-slider span[data-orientation]";

export async function click(live: Live, pace: Pace): Promise<number[]> {
  const { probe } = live;
  await bringToFront(live);
  const { samples, expected } = await probe.evaluate((probe, pace) => probe.clicks(pace), pace);
  await setTimeout(REST_MS);
  assert.equal(await probe.evaluate((probe) => probe.value()), expected);
  return samples;
}

function clickTargets([steady, rapid, isolated]: Measurement[], own: string): Target[] {
  const [work] = ratio(steady, "FastHTML", own);
  const slow = steady.contenders[own].p95 / steady.contenders.FastHTML.p95;
  return [
    atMost(0.33, ...ratio(steady, "ipywidgets", own)),
    atMost(1, `${work}, p95`, slow, "× FastHTML"),
    ...[rapid, isolated].flatMap((found) => [
      atMost(1.5, ...ratio(found, "floor", own)),
      atMost(0.8, ...ratio(found, "FastHTML", own)),
      atMost(found === isolated ? 1 : 0.33, ...ratio(found, "ipywidgets", own)),
    ]),
  ];
}

export async function clicks({ rounds, warmClicks, withAllPeers }: Counts): Promise<Findings> {
  return withAllLive(chosen(await counters(), withAllPeers), async (live) => {
    // marimo merges clicks that come while its kernel is busy, so each of its own waits for an answer.
    const { marimo, ...inJupyter } = live;
    await interleave(inJupyter, 1, (one) => click(one, warmUp(warmClicks)));
    if (marimo) await click(marimo, PACES.rapid);
    const measure = async (work: string, pace: Pace): Promise<Measurement> => {
      const runs = await interleave(pace.steady ? inJupyter : live, rounds, (one) =>
        click(one, pace),
      );
      return measurement(work, "ms", runs);
    };
    const measurements = [
      await measure("A click every 15 ms", PACES.steady),
      await measure("A click 15 ms after each answer", PACES.rapid),
      await measure("An isolated click", PACES.isolated),
    ];
    const targets = ["Cellwire", "Cellwire's Button"].flatMap((own) =>
      clickTargets(measurements, own),
    );
    return { measurements, targets };
  });
}

export function crowdedClicks({ rounds, warmClicks, outputs }: Counts): Promise<Findings> {
  const many = `${outputs.toLocaleString("en")} outputs`;
  return withAllLive({ "10 outputs": crowd(10), [many]: crowd(outputs) }, async (live) => {
    await interleave(live, 1, async (one, name) => {
      const count = Number(name.replace(/\D/g, ""));
      const isLive = (count: number): boolean =>
        document.querySelectorAll(".cellwire [data-htmx-powered]").length === count;
      await one.page.waitForFunction(isLive, count);
      return click(one, warmUp(warmClicks));
    });
    const runs = await interleave(live, rounds + 2, (one) => click(one, PACES.isolated));
    const found = measurement("A click among live outputs", "ms", runs);
    return { measurements: [found], targets: [atMost(1.2, ...ratio(found, "10 outputs", many))] };
  });
}

/** Drags the handle with the browser's own mouse, from one end of its travel to the other. */
async function dragAcross(live: Live): Promise<number> {
  const { page, controls, output, probe } = live;
  await bringToFront(live);
  const track = await controls.locator(TRACK).first().boundingBox();
  assert.ok(track);
  const inset = (await controls.locator(".noUi-base").count()) > 0 ? 1 : NATIVE_INSET;
  const isForward = (await probe.evaluate((probe) => probe.value())) === 0;
  const hand = await mouseOf(page);
  const mouse = (type: Parameters<Mouse["send"]>[0], share: number): Promise<unknown> =>
    hand.send(
      type,
      track.x + inset + (track.width - 2 * inset) * (isForward ? share : 1 - share),
      track.y + track.height / 2,
    );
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
  await hand.detach();
  await setTimeout(REST_MS);
  return seen.evaluate(({ count }) => count);
}

export async function drag({ rounds, withAllPeers }: Counts): Promise<Findings> {
  return withAllLive(chosen(await draggables(), withAllPeers), async (live) => {
    const found = measurement("A 2 s drag", "updates", await interleave(live, rounds, dragAcross));
    const targets = [
      atLeast(1, ...ratio(found, "FastHTML")),
      atLeast(3, ...ratio(found, "ipywidgets")),
    ];
    return { measurements: [found], targets };
  });
}
