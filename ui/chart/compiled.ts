/** What the kernel knows of a spec once Vega-Lite has compiled it. */
import type { ChartPlan, ParamPlan, SelectionField } from "../../widget/protocol/chart.js";

export interface Param extends ParamPlan {
  /** A variable with an `expr`, which can be read and not set. */
  isDerived?: boolean;
  selection?: Selection;
}

export interface Selection {
  /** Empty when it knows its marks by their ids. */
  fields: SelectionField[];
  /** The fields that the spec calls temporal. */
  temporal: string[];
  /** The names of the marks that it selects from. */
  marks: string[];
  /** The names of the marks in the same layers, which a brush covers too. */
  neighbours: string[];
  /** Whether a row must be under the brushes of all views, and not of any. */
  intersects: boolean;
  /** False for a zoom, a hover and an animation, which `selected` leaves out. */
  picksRows: boolean;
  /** The datasets that it selects from. None if Vega loads the data itself. */
  datasets: string[];
}

export interface Compiled {
  plan: ChartPlan;
  params: Param[];
  warnings: string[];
}
