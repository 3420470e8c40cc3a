/** A panel of bars for each comparison with a peer. Its colours suit light and dark pages alike. */
import { figure } from "./report.js";
import { isBeside, isOwn, type Measurement } from "./results.js";

const PANEL = { width: 430, names: 150, bar: 215, title: 24, gap: 18 };
const ROW = 19;
const STYLE = `text { font: 12px system-ui, sans-serif; fill: #777f89 }
  .title { font-size: 13px; font-weight: 600 } .name { text-anchor: end }
  rect { fill: #8c959f; opacity: .55 } .own { fill: #2f81f7; opacity: 1 } path { stroke: #777f89 }`;

function panel({ work, unit, contenders }: Measurement, x: number, y: number): string {
  const longest = Math.max(...Object.values(contenders).map(({ spread }) => spread[1]));
  const at = (value: number): number =>
    PANEL.names + Math.round((Math.max(value, 0) / longest) * PANEL.bar);
  const rows = Object.entries(contenders).map(([name, { median, spread }], index) => {
    const top = PANEL.title + index * ROW;
    const own = isOwn(name) ? ' class="own"' : "";
    return `  <text class="name" x="${PANEL.names - 8}" y="${top + 11}">${name}</text>
  <rect${own} x="${PANEL.names}" y="${top}" width="${Math.max(at(median) - PANEL.names, 1)}" height="14" rx="2"/>
  <path d="M${at(spread[0])} ${top + 7}H${at(spread[1])}"/>
  <text x="${at(spread[1]) + 6}" y="${top + 11}">${figure(median)}</text>`;
  });
  const scale = unit === "updates" ? "visible updates, more is better" : unit;
  return `<g transform="translate(${x} ${y})">
  <text class="title" y="14">${work} (${scale})</text>\n${rows.join("\n")}\n</g>`;
}

export function chart(measurements: Measurement[]): string {
  const shown = measurements.filter(isBeside);
  const panels: string[] = [];
  let y = 0;
  for (let index = 0; index < shown.length; index += 2) {
    const pair = shown.slice(index, index + 2);
    panels.push(...pair.map((one, column) => panel(one, column * PANEL.width, y)));
    const rows = Math.max(...pair.map(({ contenders }) => Object.keys(contenders).length));
    y += PANEL.title + rows * ROW + PANEL.gap;
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${2 * PANEL.width}" viewBox="0 0 ${2 * PANEL.width} ${y}" role="img">
<title>Cellwire beside its peers. Bars are medians, and lines the spread of the runs.</title>
<style>${STYLE}</style>\n${panels.join("\n")}\n</svg>\n`;
}
