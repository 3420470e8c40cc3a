/** Finds a spec's parameters, and the signals and marks that Vega-Lite made for them. */
import { type FieldSignals, hashOf, type SelectionField } from "../../../widget/protocol/chart.js";
import type { Param } from "../compiled.js";
import { type Group, groupsOf, type SignalSpec } from "./vega-spec.js";

interface Definition {
  name: string;
  value?: unknown;
  expr?: string;
  bind?: unknown;
  select?: string | { type: string; on?: unknown; resolve?: string };
}

/** A view of a normalised Vega-Lite spec, in which repeats have become concatenations. */
export interface LiteView {
  name?: string;
  data?: { name?: string } | null;
  params?: Definition[];
  encoding?: Record<string, { field?: string; type?: string; timeUnit?: unknown }>;
  layer?: LiteView[];
  concat?: LiteView[];
  hconcat?: LiteView[];
  vconcat?: LiteView[];
  spec?: LiteView;
  width?: unknown;
  height?: unknown;
}

interface Unit {
  view: LiteView;
  marks: string;
  data: string | undefined;
  /** The outermost layer that it is part of. */
  layer: LiteView;
}

const PASSING = /(mouse|pointer)(over|move|enter)|timer/;

/** Vega-Lite's rule for the names of a view's parts. */
function partName(view: string, part: string): string {
  return `${view}${view && "_"}${part}`.replace(/\W/g, "_").replace(/^\d/, "_$&");
}

function unitsOf(view: LiteView, given: string, inherited?: string, layer?: LiteView): Unit[] {
  const name = view.name ?? given;
  const data = view.data ? view.data.name : inherited;
  const inner = (child: LiteView, part: string): Unit[] =>
    unitsOf(child, partName(name, part), data, view.layer && (layer ?? view));
  const concat = view.concat ?? view.hconcat ?? view.vconcat;
  if (view.layer) return view.layer.flatMap((child, at) => inner(child, `layer_${at}`));
  if (concat) return concat.flatMap((child, at) => inner(child, `concat_${at}`));
  if (view.spec) return inner(view.spec, "child");
  return [{ view, marks: partName(name, "marks"), data, layer: layer ?? view }];
}

const codeOf = (signal?: SignalSpec): string =>
  [signal?.update, ...(signal?.on ?? []).map(({ update }) => update)].join("\n");

/** Also gives each view of the selection a signal with its name, by which a brush finds its way back. */
function wire(name: string, spec: Group): { fields: SelectionField[]; signals: FieldSignals[] } {
  let found: ReturnType<typeof wire> = { fields: [], signals: [] };
  for (const { signals = [] } of groupsOf(spec)) {
    const named = (wanted: string): SignalSpec | undefined =>
      signals.find((one) => one.name === wanted);
    if (!named(`${name}_tuple`)) continue;
    const code = codeOf(named(`${name}_tuple`));
    const fields = (named(`${name}_tuple_fields`)?.value ?? []) as SelectionField[];
    const sources = /values: \[([\w, ]+)\]/.exec(code)?.[1]?.split(/, ?/) ?? [];
    const wired = sources.flatMap((data, at): FieldSignals[] => {
      const [, scale, pixels] = /invert\("(\w+)", (\w+)\)/.exec(codeOf(named(data))) ?? [];
      const field = fields[at]?.field;
      return field && !data.endsWith("_legend") ? [{ field, data, pixels, scale }] : [];
    });
    const unit = /\{unit: (.+?), fields: /.exec(code)?.[1];
    // Vega-Lite learns a facet's cell from the pointer, and until then hides its brush.
    const cell = named("facet");
    if (cell) Object.assign(cell, { value: undefined, on: undefined, update: "parent" });
    if (unit && wired.some(({ pixels }) => pixels))
      signals.push({ name: `${name}_unit`, update: unit });
    // The views of a repeat each have their own fields.
    const isNew = ({ field }: SelectionField): boolean =>
      !found.fields.some((one) => one.field === field);
    found = {
      fields: [...found.fields, ...fields.filter(isNew)],
      signals: [...found.signals, ...wired],
    };
  }
  return found;
}

function selectionOf(
  definition: Definition,
  units: Unit[],
  spec: Group,
  datasets: string[],
): Param {
  const { name: written, select, bind } = definition;
  const name = partName("", written);
  const { type, on, resolve } = typeof select === "string" ? { type: select } : Object(select);
  const owners = units.filter(({ view }) => view.params?.some((one) => one.name === written));
  const { fields, signals } = wire(name, spec);
  const store = spec.data?.find((data) => data.name === `${name}_store`);
  if (type === "interval" && fields.length === 0 && !store?.transform && bind !== "scales") {
    throw new Error(
      `the brush "${written}" has no field to select by. Vega-Lite cannot brush an axis with an aggregate: ` +
        "compute the aggregate in a transform, and encode its result",
    );
  }
  const isBeside = (unit: Unit): boolean =>
    !owners.includes(unit) &&
    owners.some(({ layer, data }) => layer === unit.layer && data === unit.data);
  const temporal = owners
    .flatMap(({ view }) => Object.values(view.encoding ?? {}))
    .filter((channel) => channel?.type === "temporal" || channel?.timeUnit)
    .flatMap(({ field, timeUnit }) =>
      fields.filter((one) => (timeUnit ? one.field.endsWith(`_${field}`) : one.field === field)),
    );
  return {
    name,
    kind: type,
    key: String(hashOf([definition, fields])),
    initial: store?.values ?? [],
    signals,
    selection: {
      fields,
      temporal: temporal.map(({ field }) => field),
      marks: owners.map(({ marks }) => marks),
      neighbours: type === "interval" ? units.filter(isBeside).map(({ marks }) => marks) : [],
      intersects: resolve === "intersect",
      picksRows: bind !== "scales" && !(type === "point" && PASSING.test(JSON.stringify(on) ?? "")),
      datasets: datasets.filter((dataset) => owners.some(({ data }) => data === dataset)),
    },
  };
}

export function paramsOf(lite: LiteView, spec: Group, datasets: string[]): Param[] {
  const units = unitsOf(lite, "");
  const all = [lite, ...units.map(({ view }) => view)].flatMap(({ params }) => params ?? []);
  return [...new Map(all.map((one) => [one.name, one])).values()].flatMap((definition): Param[] => {
    if (definition.select) return [selectionOf(definition, units, spec, datasets)];
    const { name, value = null, expr } = definition;
    if (!spec.signals?.some((signal) => signal.name === name)) return [];
    const key = String(hashOf(definition));
    return [{ name, kind: "variable", key, initial: value, signals: [], isDerived: !!expr }];
  });
}
