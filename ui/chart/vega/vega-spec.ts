/** The parts of a compiled Vega spec that we read or change. */

export interface Transform {
  type: string;
  groupby?: string[];
  [setting: string]: unknown;
}

export interface Data {
  name: string;
  source?: string;
  transform?: Transform[];
  [setting: string]: unknown;
}

export interface SignalSpec {
  name: string;
  value?: unknown;
  update?: string;
  on?: { update: string }[];
}

/** The spec itself, or one of its marks. */
export interface Group {
  name?: string;
  type?: string;
  data?: Data[];
  signals?: SignalSpec[];
  marks?: Group[];
  [setting: string]: unknown;
}

export function groupsOf(group: Group): Group[] {
  return [group, ...(group.marks ?? []).flatMap(groupsOf)];
}

/** Transforms that make one row, or a curve, of each group of rows. */
export const SUMMARIES: ReadonlySet<string> = new Set([
  "aggregate",
  "pivot",
  "kde",
  "regression",
  "loess",
  "quantile",
]);

/** An expression whose value tells a datum's group from the others. */
export function groupKey(fields: string[] = []): string {
  const values = fields.map((field) => `datum[${JSON.stringify(field.replace(/\\(.)/g, "$1"))}]`);
  return `cellwireHash([${values.join(",")}])`;
}

/** The kernel fetches nothing that a spec names. */
export function withoutUrls(spec: object): Group {
  const copy = structuredClone(spec) as Group;
  for (const data of copy.data ?? []) {
    if ("url" in data) Object.assign(data, { url: undefined, format: undefined, values: [] });
  }
  return copy;
}
