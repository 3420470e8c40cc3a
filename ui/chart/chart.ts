import { inspect } from "node:util";
import { findSession } from "../../cells/host.js";
import { stackOf } from "../../server/failure.js";
import { packagedModule } from "../../widget/anywidget/module.js";
import { Widget } from "../../widget/anywidget/widget.js";
import { batch, computed, type Signal, untracked } from "../../widget/component/signals.js";
import { container, element } from "../../widget/output/element.js";
import { problemHtml } from "../../widget/output/problem.js";
import {
  dataTrait,
  PLAN,
  paramTrait,
  paramValue,
  type SelectionEntry,
  TIME_ZONE,
} from "../../widget/protocol/chart.js";
import { type CommonSetting, Configurable } from "../controls/configurable.js";
import { type Rules, rule, wrongValue } from "../controls/rules.js";
import { DatasetEncoder } from "./datasets.js";
import { ChartModel, type Interaction } from "./model.js";
import { ParamSignal } from "./param-signal.js";
import { storedValue, valueOfEntries } from "./param-values.js";
import { StandIn } from "./stand-in.js";

/** A Vega-Lite spec. Its `data.values` may also be a Polars, DuckDB, Arrow or Arquero table. */
export type ChartSpec<Row = Record<string, unknown>> =
  | { data?: { values?: readonly Row[]; [setting: string]: unknown }; [setting: string]: unknown }
  | object;

export interface ChartOptions<Row = Record<string, unknown>>
  extends Partial<Pick<Configurable, CommonSetting>> {
  /** A spec, or a function that gives one and is followed like a view. */
  spec: ChartSpec<Row> | (() => ChartSpec<Row>);
}

const SPEC = "a Vega-Lite spec, or a function that gives one";
/** Its content must not hold the container open, or the chart could grow and never shrink. */
const LAYOUT =
  "contain:inline-size;contain-intrinsic-inline-size:360px;flex:1 1 auto;align-self:stretch;min-width:0;max-width:100%;";

/** Above zero only within a synchronous call. Specs read around our computeds, which could form a cycle. */
let specsRunning = 0;

function warningsMarkup(warnings: string[]): unknown {
  const title = `Vega-Lite has ${warnings.length === 1 ? "a warning" : `${warnings.length} warnings`}`;
  const lines = warnings.map((warning) => element("div", {}, warning));
  return element("details", { style: "font-size:.85em" }, element("summary", {}, title), lines);
}

/**
 * A Vega-Lite chart whose selections reach the kernel.
 *
 * @example
 * const chart = new Chart({ spec: { data: { values: cars }, mark: "point", encoding,
 *   params: [{ name: "pick", select: "interval" }] } });
 * view(() => <p>{chart.selected.length} cars</p>)
 */
export class Chart<Row = Record<string, unknown>> extends Configurable {
  protected static override rules: Rules = {
    ...Configurable.rules,
    spec: rule(undefined, SPEC, (spec) => Object(spec) === spec && !Array.isArray(spec)),
  };

  declare spec: ChartOptions<Row>["spec"];

  readonly #standIn = new StandIn();
  /** Its traits hold what the user did, so that a page which comes later finds it. */
  readonly #widget = new Widget<Record<string, unknown>>(
    { fallback: () => this.#standIn.content(this.#widget, this.#model()) },
    packagedModule("chart"),
  );
  readonly #encoder = new DatasetEncoder();
  readonly #built = computed(() => this.#build());
  readonly #selected = computed(() => this.#findSelected());
  readonly #params = new Map<string, Signal<unknown>>();
  #latest: ChartModel | undefined;
  #sent: ChartModel | undefined;
  #lastSelected: Row[] = [];

  constructor(options: ChartOptions<Row>) {
    super(options);
    if (options.spec === undefined) throw wrongValue(this, "spec", SPEC, undefined);
    this.#widget.on(`change:${TIME_ZONE}`, () => untracked(() => this.#warmUp()));
  }

  /** The data's own objects that are under the brushes and clicked points, in the data's order. */
  get selected(): Row[] {
    return specsRunning > 0 ? this.#findSelected() : this.#selected.value;
  }

  /** The rows of one named selection, which may also be a zoom or a hover. */
  selectedBy(name: string): Row[] {
    const model = this.#model();
    if (!model) return [];
    const param = model.param(name);
    if (param.selection) return model.rowsIn([param], this.#interaction(model)) as Row[];
    throw new TypeError(`[cellwire] The chart's "${name}" is no selection. Read it with param().`);
  }

  /**
   * One of the spec's `params` as a signal, which both the user and code can change.
   *
   * @example
   * chart.param("pick").value = { weight: [2000, 3000] };
   * link(slider, chart.param("cutoff"));
   */
  param<Value = unknown>(name: string): Signal<Value> {
    const known =
      this.#params.get(name) ??
      new ParamSignal(
        () => this.#readParam(name),
        (value) => this.#writeParam(name, value),
        () => specsRunning > 0,
      );
    this.#params.set(name, known);
    return known as Signal<Value>;
  }

  render(): unknown {
    const built = this.#built.value;
    const attributes = this.rootAttributes("cw-chart", LAYOUT);
    if (!(built instanceof ChartModel)) {
      const redacted = findSession()?.redact?.(built.error);
      const text = redacted ?? String(built.error);
      // The stack of our own refusals would say nothing of the user's code.
      const stack = redacted || text.includes("[cellwire]") ? "" : stackOf(built.error);
      return container("div", attributes, problemHtml(text, stack));
    }
    untracked(() => this.#send(built));
    const { warnings } = built.compiled;
    return container("div", attributes, [
      this.#widget,
      warnings.length > 0 && warningsMarkup(warnings),
    ]);
  }

  [inspect.custom](): object {
    return untracked(() => ({ params: this.#model()?.compiled.params.map(({ name }) => name) }));
  }

  #build(): ChartModel | { error: unknown } {
    specsRunning++;
    try {
      const { spec } = this;
      const given = typeof spec === "function" ? spec() : spec;
      this.#latest = new ChartModel(given, this.#encoder, this.#latest);
      return this.#latest;
    } catch (error) {
      return { error };
    } finally {
      specsRunning--;
    }
  }

  /** A spec that reads its own chart, as to load more detail for a zoom, sees the spec before it. */
  #model(): ChartModel | undefined {
    try {
      const built = this.#built.value;
      return built instanceof ChartModel ? built : undefined;
    } catch {
      // Building never throws, so this is the cycle.
      return this.#latest;
    }
  }

  /** Runs the transforms while the browser draws, so that the first brush is as quick as the rest. */
  #warmUp(): void {
    const model = this.#model();
    if (!model?.compiled.params.some(({ selection }) => selection?.picksRows)) return;
    try {
      model.dataflow(this.#interaction(model));
    } catch {
      // The browser shows the same failure, and reading a selection throws it.
    }
  }

  #send(model: ChartModel): void {
    const before = this.#sent;
    this.#sent = model;
    batch(() => {
      for (const name of new Set([...(before?.datasets.keys() ?? []), ...model.datasets.keys()])) {
        const text = model.datasets.get(name)?.text ?? null;
        if (text !== before?.datasets.get(name)?.text) this.#widget.set(dataTrait(name), text);
      }
      if (model.compiled !== before?.compiled) this.#widget.set(PLAN, model.compiled.plan);
    });
  }

  #interaction({ compiled }: ChartModel): Interaction {
    const values = compiled.params.map(
      (param) => [param, paramValue(param, this.#widget.get(paramTrait(param.name)))] as const,
    );
    return { values: new Map(values), timeZone: this.#widget.get(TIME_ZONE) };
  }

  #findSelected(): Row[] {
    const model = this.#model();
    const params = model?.compiled.params.filter(({ selection }) => selection?.picksRows) ?? [];
    const rows = (model?.rowsIn(params, this.#interaction(model)) ?? []) as Row[];
    const last = this.#lastSelected;
    // Its readers need not run again for a brush that moved over no point.
    if (rows.length !== last.length || rows.some((row, at) => row !== last[at]))
      this.#lastSelected = rows;
    return this.#lastSelected;
  }

  #readParam(name: string): unknown {
    const model = this.#model();
    const state = this.#widget.get(paramTrait(name.replace(/\W/g, "_")));
    if (!model) return null;
    const param = model.param(name);
    if (param.isDerived) return model.dataflow(this.#interaction(model)).variable(param.name);
    const value = paramValue(param, state);
    if (!param.selection) return value;
    if (param.selection.fields.length === 0) return this.selectedBy(name);
    return valueOfEntries(model, param, value as SelectionEntry[]);
  }

  #writeParam(name: string, given: unknown): void {
    const built = untracked(() => this.#built.value);
    if (!(built instanceof ChartModel)) throw built.error;
    const param = built.param(name);
    this.#widget.set(paramTrait(param.name), {
      key: param.key,
      value: storedValue(built, param, given),
    });
  }
}
