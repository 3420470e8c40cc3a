/** One file of results for each part, so that a failure loses no other part's. */
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkout } from "../test/support/scratch.js";
import type { Size } from "./counts.js";
import type { Findings, Results } from "./results.js";

export interface Saved extends Findings {
  /** When its run began. */
  run: string;
  machine: string;
  versions: Record<string, string>;
  seconds: number;
}

export function folderOf(size: Size): string {
  return join(checkout, ".cache", "bench-results", size);
}

export function save(folder: string, part: string, saved: Saved): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `${part}.json`), JSON.stringify(saved));
}

export function forget(folder: string, part: string): void {
  rmSync(join(folder, `${part}.json`), { force: true });
}

export function load(folder: string, parts: string[]): Results {
  const fileOf = (part: string): string => join(folder, `${part}.json`);
  const absent = parts.filter((part) => !existsSync(fileOf(part)));
  const all: Saved[] = parts
    .filter((part) => !absent.includes(part))
    .map((part) => JSON.parse(readFileSync(fileOf(part), "utf8")));
  return {
    absent,
    runs: new Set(all.map(({ run }) => run)).size,
    machine: [...new Set(all.map(({ machine }) => machine))].join(" and "),
    versions: Object.assign({}, ...all.map(({ versions }) => versions)),
    seconds: all.reduce((sum, { seconds }) => sum + seconds, 0),
    measurements: all.flatMap(({ measurements }) => measurements),
    targets: all.flatMap(({ targets }) => targets),
  };
}
