/** The results as Markdown, for the terminal and for the manual. */
import type { Measurement, Results, Target } from "./results.js";

/** Three significant digits, and whole numbers from 100 on. */
export function figure(value: number): string {
  const digits = Math.abs(value) < 100 ? { maximumSignificantDigits: 3 } : {};
  return (Math.abs(value) < 100 ? value : Math.round(value)).toLocaleString("en", digits);
}

function table(header: string[], rows: string[][]): string {
  const widths = header.map((title, column) =>
    Math.max(3, title.length, ...rows.map((row) => row[column]?.length ?? 0)),
  );
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`;
  return [header, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}

function targetRow({ work, value, of, direction, bound, met }: Target): string[] {
  return [work, `${figure(value)} ${of}`, `${direction} ${bound}`, met ? "met" : "MISSED"];
}

function measurementRows({ work, unit, contenders }: Measurement): string[][] {
  return Object.entries(contenders).map(([name, { median, p95, spread, runs }], index) => [
    index === 0 ? `${work} (${unit})` : "",
    name,
    figure(median),
    runs.flat().length > 1 ? figure(p95) : "",
    runs.length > 1 ? spread.map(figure).join(" to ") : "",
    String(runs.flat().length),
  ]);
}

export function targetTable({ targets }: Results): string {
  return table(["Work", "Measured", "Target", "Verdict"], targets.map(targetRow));
}

export function figureTable(results: Results): string {
  const { measurements, machine, versions, seconds, runs, absent } = results;
  const header = ["Work", "Contender", "Median", "p95", "Spread", "Samples"];
  const software = Object.entries(versions).map(([name, version]) => `${name} ${version}`);
  return [
    ...(measurements.length > 0 ? [table(header, measurements.flatMap(measurementRows))] : []),
    ...measurements.flatMap(({ work, note }) => (note ? `${work}: ${note}` : [])),
    ...(absent.length > 0 ? [`Not measured: ${absent.join(", ")}.`] : []),
    `${runs === 1 ? "One run" : `Parts of ${runs} runs, with a total`} of ${Math.round(seconds)} s on ${machine}, with ${software.join(", ")}.`,
  ].join("\n\n");
}
