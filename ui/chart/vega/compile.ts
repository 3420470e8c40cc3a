/** Vega-Lite is compiled in the kernel, so a bad spec is refused without a browser too. */
import { logger, Warn } from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import { INK, ROW_ID } from "../../../widget/protocol/chart.js";
import { createView, LIGHT } from "../../../widget/protocol/chart-view.js";
import type { Compiled } from "../compiled.js";
import { type LiteView, paramsOf } from "./params.js";
import { type Group, groupKey, groupsOf, withoutUrls } from "./vega-spec.js";

/** The default width, odd enough to be known again in the compiled spec. */
const UNSET_WIDTH = 480.125;
const MARKS =
  "arc area bar boxplot circle errorband errorbar geoshape image line point rect rule square text tick trail".split(
    " ",
  );
/** Said of every plain brush over bars, which does what one would expect. */
const HARMLESS = /^Cannot project a selection on encoding channel/;

const CONFIG = {
  background: "transparent",
  view: { continuousWidth: UNSET_WIDTH, discreteWidth: UNSET_WIDTH },
  text: { color: { expr: INK } },
  rule: { color: { expr: INK } },
  selection: { interval: { mark: { fill: "#888", fillOpacity: 0.2, stroke: "#888" } } },
};

/** Refuses by name what Vega-Lite would only stumble over, and leaves "container" sizes to us. */
function prepare(view: LiteView & { mark?: unknown }, path: string): void {
  if (Object(view) !== view) throw new Error(`${path} is ${view}, and not a view`);
  if (view.width === "container") delete view.width;
  if (view.height === "container") delete view.height;
  if (view.spec) {
    prepare(view.spec, `${path}.spec`);
    return;
  }
  for (const key of ["layer", "concat", "hconcat", "vconcat"] as const) {
    if (!(key in view)) continue;
    if (!Array.isArray(view[key])) throw new Error(`${path}.${key} is not an array`);
    for (const [at, child] of view[key].entries()) prepare(child, `${path}.${key}[${at}]`);
    return;
  }
  const mark = Object(view.mark).type ?? view.mark;
  if (MARKS.includes(mark)) return;
  const found = mark === undefined ? "has no mark" : `has the mark ${JSON.stringify(mark)}`;
  throw new Error(`${path} ${found}. The marks are ${MARKS.join(", ")}`);
}

/** Vega numbers aggregates as it meets them. By its group, a bar keeps its id when the data changes. */
function identifyGroups(spec: Group): void {
  for (const { transform = [] } of groupsOf(spec).flatMap(({ data }) => data ?? [])) {
    for (let at = 0; at < transform.length; at++) {
      const { type, groupby } = transform[at] ?? {};
      if (!(type === "aggregate" || type === "pivot")) continue;
      const formula = { type: "formula", as: ROW_ID, expr: `-${groupKey(groupby)}` };
      const isNumbered = transform[at + 1]?.type === "identifier";
      transform.splice(at + 1, isNumbered ? 1 : 0, formula);
    }
  }
}

function flexibleWidths(spec: Group): string[] {
  const signals = (spec.signals ?? []).filter(({ value }) => value === UNSET_WIDTH);
  return [...(spec.width === UNSET_WIDTH ? ["width"] : []), ...signals.map(({ name }) => name)];
}

export function compileSpec(text: string, datasets: string[]): Compiled {
  const lite = JSON.parse(text);
  const warnings = new Set<string>();
  try {
    prepare(lite, "spec");
    const log = logger(Warn, undefined, (_method, _level, words) =>
      warnings.add([...words].join(" ")),
    );
    const { spec: output, normalized } = compile(lite as TopLevelSpec, {
      config: CONFIG as never,
      logger: log,
    });
    const spec = output as Group;
    const params = paramsOf(normalized as LiteView, spec, datasets);
    if (params.some(({ selection }) => selection?.fields.length === 0)) identifyGroups(spec);
    const widths = flexibleWidths(spec);
    const fitsItself = widths[0] === "width" && !spec.layout && !lite.autosize;
    if (fitsItself) spec.autosize = { type: "fit-x", contains: "padding" };
    // This finds errors in expressions, and names that are not defined.
    createView(withoutUrls(spec), LIGHT, { renderer: "none" }, () => {}).finalize();
    const plan = {
      spec,
      datasets: datasets.filter((name) => spec.data?.some((data) => data.name === name)),
      params: params.flatMap(({ isDerived, selection: _selection, ...param }) =>
        isDerived ? [] : [param],
      ),
      widths,
      fitsItself,
      isThemed: !spec.background || spec.background === "transparent",
    };
    return { plan, params, warnings: [...warnings].filter((warning) => !HARMLESS.test(warning)) };
  } catch (cause) {
    const reason = String((cause as Error).message).replace(/\.$/, "");
    throw new Error(
      `[cellwire] This chart's spec cannot be drawn: ${[reason, ...warnings].join(". ")}.`,
      { cause },
    );
  }
}
