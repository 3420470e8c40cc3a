import { createRequire } from "node:module";
import type * as bundle from "./vega/index.js";

/** Loaded on first use, and as CommonJS, since `chart.selected` cannot wait for an import. */
export function vega(): typeof bundle {
  return createRequire(import.meta.url)("./chart-vega.cjs");
}
