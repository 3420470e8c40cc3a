/** Runs a chart's transforms in the kernel, so that its selection is known at once, and without a browser. */
import type { View } from "vega";
import { type Datum, decodeRows, type SelectionEntry } from "../../../widget/protocol/chart.js";
import { createView, LIGHT, reseed } from "../../../widget/protocol/chart-view.js";
import type { Compiled, Param, Selection } from "../compiled.js";
import type { Dataset } from "../datasets.js";
import { lineageSpec } from "./lineage.js";
import { idsUnder, isSummary } from "./matching.js";

export interface SceneMark {
  name?: string;
  role?: string;
  marktype: string;
  items: { datum: Datum; items?: SceneMark[] }[];
}

export function marksOf(view: View): SceneMark[] {
  const within = (mark: SceneMark): SceneMark[] =>
    mark.marktype === "group"
      ? mark.items.flatMap(({ items = [] }) => items.flatMap(within))
      : [mark];
  return within((view.scenegraph() as unknown as { root: SceneMark }).root);
}

/**
 * Vega takes months, days and dates without an offset from `Date`, which knows only the process's
 * zone. The task is synchronous and runs none of the user's code, so no cell sees the change.
 */
function inTimeZone(zone: string | undefined, task: () => void): void {
  const own = process.env.TZ;
  if (zone) process.env.TZ = zone;
  try {
    task();
  } finally {
    if (zone && own === undefined) delete process.env.TZ;
    else if (zone) process.env.TZ = own;
  }
}

function foreignZone(zone: unknown): string | undefined {
  try {
    const [theirs, ours] = [zone as string, undefined].map(
      (timeZone) => new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone,
    );
    return theirs === ours ? undefined : theirs;
  } catch {
    // A zone that this Node does not know.
    return undefined;
  }
}

export class Dataflow {
  #view: View;
  #zone: string | undefined;
  #failure: unknown;
  #given = new Map<string, string>();

  constructor({ plan }: Compiled, datasets: Map<string, Dataset>, timeZone: unknown) {
    this.#zone = foreignZone(timeZone);
    this.#view = createView(lineageSpec(plan.spec), LIGHT, { renderer: "none" }, (error) => {
      this.#failure ??= error;
    });
    for (const name of plan.datasets)
      this.#view.data(name, decodeRows((datasets.get(name) as Dataset).text));
  }

  /** Transforms may depend on any parameter, so all are given. */
  update(values: Map<Param, unknown>): void {
    const isFirst = this.#given.size === 0;
    let hasChanged = isFirst;
    for (const [{ name, kind, isDerived }, value] of values) {
      const text = JSON.stringify(value ?? null);
      if (this.#given.get(name) === text) continue;
      this.#given.set(name, text);
      hasChanged = true;
      if (kind !== "variable") this.#view.data(`${name}_store`, JSON.parse(text));
      else if (!isDerived) this.#view.signal(name, JSON.parse(text));
    }
    if (isFirst) reseed();
    // With nothing to load, a run is over when it returns.
    if (hasChanged) inTimeZone(this.#zone, () => this.#view.run());
    if (!this.#failure) return;
    throw new Error(`[cellwire] This chart's transforms failed: ${this.#failure}`, {
      cause: this.#failure,
    });
  }

  variable(name: string): unknown {
    return this.#view.signal(name);
  }

  /** The ids of the rows that a selection's entries cover. */
  select({ marks, neighbours, intersects }: Selection, entries: SelectionEntry[]): Set<number> {
    const data: Datum[] = [];
    for (const { name = "", items } of marksOf(this.#view)) {
      // A mean or a trend that is drawn over the points does not bring its rows under their brush.
      const counts =
        marks.includes(name) ||
        (neighbours.includes(name) && items[0] && !isSummary(items[0].datum));
      if (counts) for (const { datum } of items) data.push(datum);
    }
    if (!intersects) return idsUnder(entries, data);
    const units = [...new Set(entries.map(({ unit }) => unit))];
    const [first = [], ...others] = units.map((unit) =>
      idsUnder(
        entries.filter((entry) => entry.unit === unit),
        data,
      ),
    );
    return new Set([...first].filter((id) => others.every((ids) => ids.has(id))));
  }
}
