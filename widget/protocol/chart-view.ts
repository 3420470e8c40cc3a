/** What both ends do to a Vega view: the browser to draw a chart, and the kernel for its picture. */
import * as vega from "vega";
import {
  type ChartPlan,
  hashOf,
  INK,
  type ParamPlan,
  type SelectionEntry,
  withNumericDates,
} from "./chart.js";

export interface Theme {
  text: string;
  /** The text's colour, thinned. */
  tint(opacity: number): string;
  font: string;
}

export const LIGHT: Theme = {
  text: "#222",
  tint: (opacity) => `rgba(0,0,0,${opacity})`,
  font: "sans-serif",
};

/** The signals and scales of a view, or of one of its groups. Vega has no public way to a group's. */
interface Scope {
  signals: Record<string, { value: unknown } | undefined>;
  scales: Record<string, { value: Scale } | undefined>;
  subcontext?: Scope[];
}

interface Scale {
  (value: unknown): number;
  range(): number[];
  bandwidth?(): number;
}

interface Internals {
  _runtime: Scope;
  _viewWidth: number;
  update(signal: object, value: unknown): void;
}

/** Documented, but missing from Vega's types. */
interface Randomness {
  setRandom(random: () => number): void;
  randomLCG(seed: number): () => number;
}

const NARROWEST = 80;
const FITTING_STEPS = 4;

function configOf({ text, tint, font }: Theme): vega.Config {
  const labels = {
    labelColor: tint(0.75),
    labelFontSize: 11,
    titleColor: text,
    titleFontWeight: 600,
  };
  const line = tint(0.3);
  return {
    signals: [{ name: INK, value: text }],
    axis: { ...labels, domainColor: line, tickColor: line, gridColor: tint(0.1) },
    legend: labels,
    title: { color: text, subtitleColor: tint(0.75), subtitleFont: font },
    text: { font },
    style: {
      cell: { stroke: tint(0.1) },
      "guide-label": { fill: text, font },
      "guide-title": { fill: text, font },
      "group-title": { fill: text, font },
    },
  } as vega.Config;
}

/** Makes jitter and samples come out the same at both ends, so that a brush covers the same rows. */
export function reseed(): void {
  const { setRandom, randomLCG } = vega as unknown as Randomness;
  setRandom(randomLCG(1));
}

export function createView(
  spec: object,
  theme: Theme,
  options: vega.ViewOptions,
  fail: (error: unknown) => void,
): vega.View {
  vega.expressionFunction("cellwireHash", hashOf);
  const logger = vega.logger(vega.Warn, undefined, (_method, level, [first, url, cause]) => {
    if (level === "ERROR") fail(first);
    // Vega only warns of these, and draws an empty chart.
    else if (/^(Loading|Data ingestion) failed$/.test(`${first}`))
      fail(`${first} for ${url}: ${cause}`);
  });
  return new vega.View(vega.parse(spec, configOf(theme)), { ...options, logger });
}

function scopesOf(scope: Scope): Scope[] {
  return [scope, ...(scope.subcontext ?? []).flatMap(scopesOf)];
}

function pixelsOf(scale: Scale, values: unknown, isList: boolean): number[] {
  if (!Array.isArray(values)) return scale.range();
  const places = values.map((value) => scale(value)).filter(Number.isFinite);
  if (places.length === 0) return [0, 0];
  if (!isList) return places;
  // A brush that ends on the edge of a point or band may miss it.
  const band = scale.bandwidth?.() ?? 0;
  const margin = band > 2 ? -1 : 2;
  return [Math.min(...places) - margin, Math.max(...places) + band + margin];
}

/** Moves the brushes, scales or inputs that show a selection. */
function showEntries(view: Internals, param: ParamPlan, entries: SelectionEntry[]): void {
  let isFirst = true;
  for (const scope of scopesOf(view._runtime)) {
    if (!Object.hasOwn(scope.signals, `${param.name}_tuple`)) continue;
    const unit = scope.signals[`${param.name}_unit`]?.value;
    const isBrush = param.signals.some(({ pixels }) => pixels);
    // An entry that code made names no view, and shows in the first.
    const entry = entries.find((one) => !isBrush || (one.unit ? one.unit === unit : isFirst));
    isFirst = false;
    for (const { field, data, pixels, scale } of param.signals) {
      const at = entry?.fields?.findIndex((one) => one.field === field) ?? -1;
      const value = entry?.values?.[at] ?? null;
      const target = scope.signals[pixels ?? data];
      const place = scale && scope.scales[scale]?.value;
      if (!target) continue;
      if (!place) view.update(target, value);
      else
        view.update(
          target,
          entry ? pixelsOf(place, value, entry.fields?.[at]?.type === "E") : [0, 0],
        );
    }
  }
}

export function readParam(view: vega.View, { name, kind }: ParamPlan): unknown {
  return kind === "variable" ? view.signal(name) : view.data(`${name}_store`);
}

/** Gives parameters their values. Those that have them already are left alone, even in mid-drag. */
export async function applyParams(
  view: vega.View,
  params: ParamPlan[],
  wanted: (param: ParamPlan) => unknown,
): Promise<void> {
  // A brush is placed by the scales, which a zoom or a variable may change.
  const isBrush = (param: ParamPlan): number => Number(param.signals.some(({ pixels }) => pixels));
  for (const param of params.toSorted((a, b) => isBrush(a) - isBrush(b))) {
    const text = withNumericDates(wanted(param));
    const differs = (): boolean => withNumericDates(readParam(view, param)) !== text;
    if (!differs()) continue;
    if (param.kind === "variable") view.signal(param.name, JSON.parse(text));
    else showEntries(view as unknown as Internals, param, JSON.parse(text));
    await view.runAsync();
    // What came back from pixels is rounded, and clicked points have no signals at all.
    if (differs()) await view.data(`${param.name}_store`, JSON.parse(text)).runAsync();
  }
}

/** Makes a chart as wide as its room. Vega can do that only for one view, so others take a few tries. */
export async function fitWidth(view: vega.View, plan: ChartPlan, room: number): Promise<void> {
  const [first] = plan.widths;
  if (!first) return;
  if (plan.fitsItself) return void (await view.width(room).resize().runAsync());
  const { left = 0, right = 0 } = view.padding() as { left?: number; right?: number };
  const measure = (): number => (view as unknown as Internals)._viewWidth + left + right;
  let [width, whole] = [view.signal(first) as number, measure()];
  let slope = Math.max(1, Math.floor(whole / width));
  for (let step = 0; step < FITTING_STEPS && slope > 0.5; step++) {
    const next = Math.max(NARROWEST, Math.floor(width + (room - whole) / slope));
    if (next === width) return;
    for (const name of plan.widths) view.signal(name, next);
    await view.resize().runAsync();
    slope = (measure() - whole) / (next - width);
    [width, whole] = [next, measure()];
  }
}
