/** The parts by name, in the order in which they run. */
import { brush } from "./brush.js";
import type { Counts } from "./counts.js";
import { appends, changedCell } from "./growth.js";
import { clicks, crowdedClicks, drag } from "./interaction.js";
import { requests, upload } from "./memory.js";
import { bundle, cells, completion, loop, scraps, startup } from "./offstage.js";
import type { Peers } from "./peers.js";
import { prettyPrinting } from "./pretty.js";
import type { Findings } from "./results.js";
import { changes, reloads, sliders } from "./scale.js";
import { crowd } from "./serving/crowd.js";
import { idleVisitors, passingVisitors } from "./serving/memory.js";
import { visits } from "./serving/visits.js";
import { largeTable } from "./table.js";

export const PARTS: Record<string, (counts: Counts) => Promise<Findings>> = {
  startup,
  completion,
  pretty: prettyPrinting,
  bundle,
  clicks,
  drag,
  view: changedCell,
  append: appends,
  table: largeTable,
  brush,
  sliders,
  "serve-visit": ({ serving }) => visits(serving),
  "serve-idle": ({ serving }) => idleVisitors(serving),
  "serve-load": ({ serving }) => crowd(serving),
  "serve-churn": ({ serving }) => passingVisitors(serving),
  loop,
  cells,
  scraps,
  upload,
  crowd: crowdedClicks,
  changes,
  requests,
  reload: reloads,
};

export function peersOf(part: string): Peers {
  return part.startsWith("serve-") ? "serving" : "notebook";
}
