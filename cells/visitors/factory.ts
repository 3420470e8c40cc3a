/** Compiles code once, into a factory that makes a new instance of it for each visitor. */
import { runInThisContext } from "node:vm";
import type { Program } from "acorn";
import type MagicString from "magic-string";
import { VARIABLES } from "../runtime-names.js";
import { added } from "../transform/added-text.js";
import { analyse } from "../transform/analyse.js";
import { type SourceMaps, sourceMaps } from "../transform/positions.js";
import { bindNames, bindNode, findCallers } from "./bind-functions.js";
import { keepFunctionName, type OwnNames, useOwnVariables } from "./own-variables.js";

export type Factory<T> = (variables: object) => T;

/** Makes the edits that all code of a visitor needs. Returns the top-level names that it uses. */
export function rewriteForVisitors(program: Program, output: MagicString, own: OwnNames): string[] {
  const analysis = analyse(program);
  const variables = new Set(useOwnVariables(analysis, output, own));
  for (const id of new Set([...variables, ...bindNames(analysis, output)])) {
    // `{ a }` needs its key written out, now that its value is more than the name.
    const parent = analysis.parents.get(id);
    const part = parent?.type === "AssignmentPattern" ? analysis.parents.get(parent) : parent;
    if (part?.type === "Property" && part.shorthand && part.start === id.start)
      output.prependRight(id.start, added(`${id.name}: `));
  }
  const callers = findCallers(analysis.parents);
  // Children come before their parents here, so each wrapping encloses the earlier ones.
  for (const node of [...analysis.parents.keys()].reverse()) {
    bindNode(node, analysis.parents, callers, output);
    keepFunctionName(output, node, variables);
  }
  return analysis.references.flatMap(({ name, isTopLevel }) => (isTopLevel ? name : []));
}

/**
 * `output` is a function expression. With `usesEval`, a `with` statement lets `eval` find the
 * variables. Other code is rewritten instead, since `with` is many times slower.
 */
export function factoryOf<T>(
  output: MagicString,
  earlier: SourceMaps,
  url: string,
  { isStrict = true, usesEval = false } = {},
): { create: Factory<T>; maps: SourceMaps } {
  const scope = `new Proxy(${VARIABLES}, { has: Object.hasOwn })`;
  output
    .prepend(`(() => {${isStrict ? '"use strict";' : ""} return `)
    .prepend(`(${VARIABLES}) => {${usesEval ? `with (${scope})` : ""} return `)
    .append("})()}");
  const { mappings } = output.generateMap({ hires: "boundary" });
  return {
    create: runInThisContext(output.toString(), { filename: url }),
    maps: sourceMaps([mappings, ...earlier.steps], earlier.inserted),
  };
}
