import type { Program } from "acorn";
import { simple } from "acorn-walk";
import type MagicString from "magic-string";
import type { Position } from "./positions.js";
import type { Identifier } from "./syntax.js";

type NameFinder = (id: Identifier) => string | undefined;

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

/** esbuild calls a decorated class `_Name`. Its own cure, `keepNames`, would litter every function. */
export function restoreClassNames(
  program: Program,
  output: MagicString,
  writtenName: NameFinder,
): void {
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
