/** A chart's spec without its drawing, in which each summary remembers the rows that it was made of. */
import { ROW_ID } from "../../../widget/protocol/chart.js";
import {
  type Data,
  type Group,
  groupKey,
  groupsOf,
  SUMMARIES,
  type Transform,
  withoutUrls,
} from "./vega-spec.js";

export const MEMBERS = "_cellwire_members";
/** On the points of a curve: the field along it, and the members' field that it stands for. */
export const ALONG = "_cellwire_along";
const KEY = "_cellwire_key";

function alongOf({ type, as, field, x }: Transform): Transform[] {
  const raw = type === "kde" ? field : x;
  if (typeof raw !== "string") return [];
  const drawn = (as as string[] | undefined)?.[0] ?? (type === "kde" ? "value" : raw);
  return [{ type: "formula", as: ALONG, expr: JSON.stringify([drawn, raw]) }];
}

/** One dataset becomes three at each summary: its input, that input's groups, and the rest. */
function traced(data: Data, from = 0): Data[] {
  const { name, transform = [] } = data;
  const at = transform.findIndex(({ type }, index) => index >= from && SUMMARIES.has(type));
  const summary = transform[at];
  if (!summary) return [data];
  const [input, groups] = [`${name}_input`, `${name}_groups`].map(
    (part) => `${part}_${transform.length - at}`,
  ) as [string, string];
  const key = { type: "formula", as: KEY, expr: groupKey(summary.groupby) };
  const gather = {
    type: "aggregate",
    groupby: summary.groupby,
    ops: ["values"],
    fields: [ROW_ID],
    as: [MEMBERS],
  };
  const join = { type: "lookup", from: groups, key: KEY, fields: [KEY], values: [MEMBERS] };
  const rest = [summary, key, join, ...alongOf(summary), ...transform.slice(at + 1)];
  return [
    { ...data, name: input, transform: transform.slice(0, at) },
    { name: groups, source: input, transform: [gather, key] },
    ...traced({ name, source: input, transform: rest }, 1),
  ];
}

export function lineageSpec(drawn: object): Group {
  const spec = withoutUrls(drawn);
  spec.autosize = "none";
  for (const group of groupsOf(spec)) {
    for (const part of ["axes", "legends", "title", "layout", "encode", "transform", "sort"])
      delete group[part];
    // A map's shapes cannot be measured without the transform that draws them.
    if (group.type === "shape") group.type = "rect";
    for (const signal of group.signals ?? []) {
      delete signal.on;
      // It would write to the selection's store, which is ours to fill.
      if (signal.update?.startsWith("modify(")) delete signal.update;
    }
    if (group.data)
      group.data = group.data.flatMap((data) => (data.source ? traced(data) : [data]));
  }
  return spec;
}
