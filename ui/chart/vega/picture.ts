/** A chart as SVG, for a notebook that no browser has drawn. */
import { loader } from "vega";
import { decodeRows, type ParamPlan } from "../../../widget/protocol/chart.js";
import {
  applyParams,
  createView,
  fitWidth,
  LIGHT,
  reseed,
} from "../../../widget/protocol/chart-view.js";
import type { Compiled } from "../compiled.js";
import type { Dataset } from "../datasets.js";
import { marksOf, type SceneMark } from "./dataflow.js";
import { groupsOf, withoutUrls } from "./vega-spec.js";

export interface Picture {
  /** Absent if even a few of its marks are too large. */
  svg: string | undefined;
  /** How many of its marks are drawn, and how many it has. */
  drawn: number;
  marks: number;
}

const WIDTH = 720;
const MAX_CHARACTERS = 300_000;
/** A mark in a line takes a few characters, and any other about a hundred. */
const MAX_MARKS = 20_000;

function thin(all: SceneMark["items"], share: number): SceneMark["items"] {
  const count = Math.min(all.length, Math.max(Math.ceil(all.length * share), 2));
  return Array.from(
    { length: count },
    (_, at) => all[Math.round((at * (all.length - 1)) / (count - 1 || 1))] as (typeof all)[0],
  );
}

export async function drawPicture(
  { plan }: Compiled,
  datasets: Map<string, Dataset>,
  wanted: (param: ParamPlan) => unknown,
): Promise<Picture> {
  const spec = withoutUrls(plan.spec);
  if (plan.isThemed) spec.background = "white";
  for (const { encode } of groupsOf(spec)) {
    const channels = Object(Object(encode).update);
    for (const name of ["tooltip", "description", "ariaRoleDescription", "href"])
      delete channels[name];
  }
  let failure: unknown;
  // Nor does it load images, which a picture could not show.
  const offline = Object.assign(loader(), {
    sanitize: () => Promise.reject(new Error("not loaded")),
  });
  const view = createView(spec, LIGHT, { renderer: "none", loader: offline }, (error) => {
    failure ??= error;
  });
  try {
    for (const name of plan.datasets)
      view.data(name, decodeRows((datasets.get(name) as Dataset).text));
    if (plan.fitsItself) view.width(WIDTH);
    reseed();
    await view.runAsync();
    if (!plan.fitsItself) await fitWidth(view, plan, WIDTH);
    await applyParams(view, plan.params, wanted);
    if (failure) throw failure;
    const scene = marksOf(view)
      .filter(({ role, name = "" }) => role === "mark" && !/_brush(_bg)?$/.test(name))
      .map((mark) => ({ mark, all: mark.items }));
    const marks = scene.reduce((sum, { all }) => sum + all.length, 0);
    for (let share = Math.min(1, MAX_MARKS / marks), tries = 0; tries < 4; tries++) {
      for (const { mark, all } of scene) mark.items = thin(all, share);
      const svg = (await view.toSVG()).replace(/ (?:d|transform)="[^"]*"/g, (path) =>
        path.replace(/(\.\d\d)\d+/g, "$1"),
      );
      const drawn = scene.reduce((sum, { mark }) => sum + mark.items.length, 0);
      if (svg.length <= MAX_CHARACTERS) return { svg, drawn, marks };
      share *= (0.85 * MAX_CHARACTERS) / svg.length;
    }
    return { svg: undefined, drawn: 0, marks };
  } finally {
    view.finalize();
  }
}
