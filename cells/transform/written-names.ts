import type { Node, Program } from "acorn";
import { fullAncestor, simple } from "acorn-walk";
import type MagicString from "magic-string";
import type { Position } from "./positions.js";
import { type Identifier, isFunction } from "./syntax.js";

type NameFinder = (node: Node) => string | undefined;

/** Finds the word that stands in the source where a compiled identifier came from. */
export function nameFinder(
  source: string,
  locate: (generated: Position) => Position | undefined,
): NameFinder {
  const lines = source.split(/\r\n?|[\n\u2028\u2029]/);
  return ({ loc }) => {
    const at = loc && locate(loc.start);
    return at
      ? /^[$\p{ID_Continue}]+/u.exec(lines[at.line - 1]?.slice(at.column) ?? "")?.[0]
      : undefined;
  };
}

/** esbuild calls a decorated class `_Name`. Its `keepNames` option would add code to every function. */
function restoreClassNames(program: Program, output: MagicString, writtenName: NameFinder): void {
  simple(program, {
    Class({ id, body }) {
      const name = id && writtenName(id);
      if (!name || name === id.name || !id.name.includes(name)) return;
      output.appendLeft(
        body.start + 1,
        `static { if (this.name === "${id.name}") Object.defineProperty(this, "name", { value: "${name}" }); }`,
      );
    },
  });
}

/**
 * esbuild numbers an inner variable whose name is also used further out, as in `(d2) => d2.x`, and
 * some libraries go by the names of parameters. Names that its own code shares are left as they are.
 */
function restoreShadowingNames(
  program: Program,
  output: MagicString,
  writtenName: NameFinder,
): void {
  const uses = new Map<string, Identifier[]>();
  const settled = new Set<string>();
  fullAncestor(program, (node, _state, path) => {
    if (node.type !== "Identifier") return;
    const known = uses.get(node.name);
    if (known) known.push(node);
    else uses.set(node.name, [node]);
    const parent = path.at(-2);
    // A function declared in a block becomes two variables, as in `var f2 = f3`.
    const isAlias =
      parent?.type === "VariableDeclarator" &&
      parent.init === node &&
      parent.id.type === "Identifier" &&
      writtenName(parent.id) === writtenName(node);
    const isInner = path.some((outer) => isFunction(outer) && outer.id !== node);
    if (isAlias || !isInner) settled.add(node.name);
  });
  const isWrittenAs = (ids: Identifier[], name: string): boolean =>
    ids.every((id) => writtenName(id) === name);
  for (const [name, ids] of uses) {
    if (settled.has(name) || !/\d$/.test(name)) continue;
    const written = writtenName(ids[0] as Identifier);
    if (!written || !name.startsWith(written) || !/^\d+$/.test(name.slice(written.length)))
      continue;
    if (!isWrittenAs(ids, written) || !isWrittenAs(uses.get(written) ?? [], written)) continue;
    for (const { start, end } of ids) output.update(start, end, written);
  }
}

/** esbuild writes `undefined` as `void 0`, which Arquero cannot compile. */
function restoreUndefined(program: Program, output: MagicString, writtenName: NameFinder): void {
  simple(program, {
    UnaryExpression(node) {
      if (node.operator === "void" && writtenName(node) === "undefined")
        output.update(node.start, node.end, "undefined");
    },
  });
}

/** Undoes esbuild's changes to names. Call it before other edits. */
export function restoreNames(program: Program, output: MagicString, writtenName: NameFinder): void {
  restoreClassNames(program, output, writtenName);
  restoreShadowingNames(program, output, writtenName);
  restoreUndefined(program, output, writtenName);
}
