import { runInThisContext } from "node:vm";
import type MagicString from "magic-string";
import { CELL_URL_PREFIX } from "../../../cells/errors/stack-traces.js";
import { VARIABLES } from "../../../cells/runtime-names.js";
import { type SourceMaps, sourceMaps } from "../../../cells/transform/positions.js";

let scriptCount = 0;

/** Compiled once. Each call makes the script's function anew, around one session's variables. */
export type Factory<T> = (variables: object) => T;

export function newScriptUrl(): string {
  return `${CELL_URL_PREFIX}${++scriptCount}`;
}

/** Makes a factory of a function expression, and adds this step to its source maps. */
export function factoryOf<T>(
  output: MagicString,
  earlier: SourceMaps,
  url: string,
): { create: Factory<T>; maps: SourceMaps } {
  output.prepend(`"use strict"; (${VARIABLES}) => `);
  const { mappings } = output.generateMap({ hires: "boundary" });
  return {
    create: runInThisContext(output.toString(), { filename: url }),
    maps: sourceMaps([mappings, ...earlier.steps], earlier.inserted),
  };
}
