/** Puts results into the manual's page and its chart. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkout } from "../test/support/scratch.js";
import { chart } from "./chart.js";
import { figure, figureTable } from "./report.js";
import { isBeside, isOwn, type Measurement, type Results } from "./results.js";

const PICTURE =
  "![Cellwire beside its peers: bars are medians, and lines the spread of the runs](performance.svg)";

/** The peers whose median beats that of Cellwire's slower form. Floors and baselines are no peers. */
function winsOf({ work, unit, contenders }: Measurement): string[] {
  const sign = unit === "updates" ? -1 : 1;
  const ranked = Object.entries(contenders).toSorted(
    ([, a], [, b]) => sign * (a.median - b.median),
  );
  const last = ranked.findLast(([name]) => isOwn(name));
  if (!last) return [];
  const [own, { median }] = last;
  const winners = ranked
    .filter(([name]) => !isOwn(name) && !/^(floor|plain)/.test(name))
    .filter(([, peer]) => sign * peer.median < sign * median)
    .map(([name, peer]) => `${name} ${figure(peer.median)}`);
  if (winners.length === 0) return [];
  return [`- ${work} (${unit}): ${winners.join(", ")}; ${own} ${figure(median)}.`];
}

export function writeManual(results: Results): void {
  const page = join(checkout, "docs", "performance.md");
  const wins = results.measurements.filter(isBeside).flatMap(winsOf);
  const sections = {
    chart: PICTURE,
    wins: wins.join("\n") || "No peer had a better median in this run.",
    figures: figureTable(results),
  };
  const text = readFileSync(page, "utf8").replace(
    /<!-- (chart|wins|figures) -->.*?<!-- end -->/gs,
    (_, name: keyof typeof sections) => `<!-- ${name} -->\n\n${sections[name]}\n\n<!-- end -->`,
  );
  writeFileSync(page, text);
  writeFileSync(join(checkout, "docs", "performance.svg"), chart(results.measurements));
}
