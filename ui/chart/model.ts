/** One state of a chart's spec and data, and the rows that its selections cover. */
import { idAt, type SelectionEntry } from "../../widget/protocol/chart.js";
import type { Compiled, Param } from "./compiled.js";
import type { Dataset, DatasetEncoder } from "./datasets.js";
import { vega } from "./load-vega.js";
import { splitSpec } from "./spec.js";
import type { Dataflow } from "./vega/dataflow.js";

/** The parameters' values, and the zone in which the browser reads dates. */
export interface Interaction {
  values: Map<Param, unknown>;
  timeZone: unknown;
}

export class ChartModel {
  readonly compiled: Compiled;
  readonly datasets: Map<string, Dataset>;
  readonly #text: string;
  #running: { dataflow: Dataflow; timeZone: unknown } | undefined;

  constructor(spec: unknown, encoder: DatasetEncoder, previous: ChartModel | undefined) {
    const { text, sources } = splitSpec(spec);
    this.#text = text;
    this.compiled =
      previous && previous.#text === text
        ? previous.compiled
        : vega().compileSpec(text, [...sources.keys()]);
    const keepsIds = this.compiled.params.some(({ selection }) => selection?.fields.length === 0);
    this.datasets = encoder.encode(sources, keepsIds);
  }

  param(name: string): Param {
    const { params } = this.compiled;
    const param = params.find(
      (one) => one.name === name || one.name === `${name}`.replace(/\W/g, "_"),
    );
    if (param) return param;
    const known = params.map((one) => one.name).join(", ") || "none";
    throw new RangeError(`[cellwire] This chart has no parameter "${name}". It has: ${known}.`);
  }

  dataflow({ values, timeZone }: Interaction): Dataflow {
    if (!this.#running || this.#running.timeZone !== timeZone) {
      this.#running = {
        dataflow: new (vega().Dataflow)(this.compiled, this.datasets, timeZone),
        timeZone,
      };
    }
    this.#running.dataflow.update(values);
    return this.#running.dataflow;
  }

  /** In the data's order, the rows that are in each of these selections which is in use on their dataset. */
  rowsIn(params: Param[], interaction: Interaction): unknown[] {
    const picks = params.flatMap((param) => {
      const entries = interaction.values.get(param) as SelectionEntry[];
      if (!param.selection || entries.length === 0) return [];
      if (param.selection.datasets.length === 0) {
        throw new TypeError(
          `[cellwire] The selection "${param.name}" has no rows in the kernel, since Vega loads or parses its data. ` +
            "Pass an array or a table as data.values.",
        );
      }
      return [
        { ids: this.dataflow(interaction).select(param.selection, entries), ...param.selection },
      ];
    });
    return [...this.datasets].flatMap(([name, dataset]) => {
      const own = picks.filter(({ datasets }) => datasets.includes(name));
      if (own.length === 0) return [];
      return dataset.rows.filter((_, at) => own.every(({ ids }) => ids.has(idAt(dataset, at))));
    });
  }
}
