/** From a selection's entries and its marks' data, to the ids of the user's rows. */
import { type Datum, ROW_ID, type SelectionEntry } from "../../../widget/protocol/chart.js";
import { ALONG, MEMBERS } from "./lineage.js";

interface Condition {
  /** As a key of a datum: Vega-Lite flattens nested fields. */
  key: string;
  holds(value: unknown): boolean;
  bin?: unknown[];
}

const comparable = (value: unknown): unknown => (value instanceof Date ? value.getTime() : value);

function conditionOf(field: string, type: string, wanted: unknown): Condition {
  const key = field.replace(/\\(.)/g, "$1");
  const list = Array.isArray(wanted) ? wanted : [wanted];
  if (type === "E") {
    const allowed = new Set(list);
    return { key, holds: (value) => allowed.has(comparable(value) ?? null) };
  }
  const [low, high] = [Math.min(list[0], list.at(-1)), Math.max(list[0], list.at(-1))];
  const isBin = type === "R-RE";
  const holds = (value: unknown): boolean =>
    value !== null &&
    Number(value) >= low &&
    (isBin ? Number(value) < high : Number(value) <= high);
  return { key, holds, bin: isBin ? list : undefined };
}

/** The last bin also holds its upper edge, so a datum's own bin says more than its value. */
function binOf(datum: Datum, key: string): unknown[] | undefined {
  const suffix = `_${key}`;
  const start = Object.keys(datum).find((name) => name.startsWith("bin_") && name.endsWith(suffix));
  return start ? [datum[start], datum[`${start}_end`]] : undefined;
}

class Search {
  readonly found = new Set<number>();
  /** Every point of a curve has the same members. */
  #searched = new Set<unknown>();

  /** Each condition is judged on the mark if that has its field, and else on the rows behind it. */
  visit(datum: Datum, conditions: Condition[]): void {
    const members = datum[MEMBERS] as Datum[] | null | undefined;
    const [drawn, raw] = (datum[ALONG] ?? []) as string[];
    const open: Condition[] = [];
    for (const condition of conditions) {
      const { key, holds, bin } = condition;
      const own = bin && binOf(datum, key);
      if (own) {
        if (own[0] !== bin[0] || own[1] !== bin[1]) return;
      } else if (raw && key === drawn) open.push({ ...condition, key: raw });
      else if (members && !(key in datum)) open.push(condition);
      else if (!holds(datum[key])) return;
    }
    if (!members) return void this.found.add(datum[ROW_ID] as number);
    if (this.#searched.has(members)) return;
    this.#searched.add(members);
    for (const member of members) this.visit(member, open);
  }
}

export function isSummary(datum: Datum): boolean {
  return MEMBERS in datum;
}

/** Finds the data that may have a value, so that many points do not each cost a pass over all. */
function indexOf(data: Datum[]): (key: string, value: unknown) => Datum[] {
  const undecided = Symbol("only its rows have the field");
  const indexes = new Map<string, Map<unknown, Datum[]>>();
  return (key, value) => {
    let index = indexes.get(key);
    if (!index) {
      index = new Map();
      indexes.set(key, index);
      for (const datum of data) {
        const isOpen = ALONG in datum || (isSummary(datum) && !(key in datum));
        const own = isOpen ? undecided : (comparable(datum[key]) ?? null);
        if (!index.get(own)?.push(datum)) index.set(own, [datum]);
      }
    }
    return [...(index.get(value) ?? []), ...(index.get(undecided) ?? [])];
  };
}

/** The rows of any of the entries. */
export function idsUnder(entries: SelectionEntry[], data: Datum[]): Set<number> {
  const clicked = new Set(entries.flatMap((entry) => entry[ROW_ID] ?? []));
  const byId = new Search();
  const lookUp = indexOf(data);
  if (clicked.size > 0) {
    for (const datum of data) if (clicked.has(datum[ROW_ID] as number)) byId.visit(datum, []);
  }
  for (const { fields, values = [] } of entries) {
    if (!fields) continue;
    const conditions = fields.map(({ field, type }, at) => conditionOf(field, type, values[at]));
    const search = new Search();
    const [first] = conditions;
    const isPoint = entries.length > 1 && fields[0]?.type === "E" && !Array.isArray(values[0]);
    const candidates = first && isPoint ? lookUp(first.key, values[0]) : data;
    for (const datum of candidates) search.visit(datum, conditions);
    for (const id of search.found) byId.found.add(id);
  }
  return byId.found;
}
