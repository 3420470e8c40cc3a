import { type Position, positionAt } from "./positions.js";

const MAX_SEMICOLON_TRIES = 12;
const LOOK_BACK = 300;

/** One way to parse an ambiguous cell. It has the same line numbers as the cell. */
export interface Reading {
  text: string;
  inserted: Position[];
  /** The offset at which the `inserted` characters were added. */
  insertedAt?: number;
  needsJsx?: boolean;
  /** If this reading is not valid, its syntax error is not reported. */
  isGuess?: boolean;
}

function firstTokenOffset(source: string): number {
  const trivia = /\s+|\/\/.*|\/\*[\s\S]*?\*\//y;
  let offset = 0;
  while (trivia.test(source)) offset = trivia.lastIndex;
  return offset;
}

/** `{ if (a) { … } }` is valid as an object with a method, and never meant as one. */
function mayOpenObject(source: string, offset: number): boolean {
  if (source[offset] !== "{") return false;
  const inside = source.slice(offset + 1);
  return !/^(if|while)\s*\(/.test(inside.slice(firstTokenOffset(inside)));
}

/** Reads all from `start` on as one expression, with `opening` before it. */
function asExpression(source: string, start: number, opening: string): Reading {
  const rest = source.slice(start);
  const expression = rest.trimEnd().endsWith(";") ? rest.trimEnd().slice(0, -1) : rest;
  return {
    text: `${source.slice(0, start)}${opening}${expression}\n)`,
    inserted: Array(opening.length).fill(positionAt(source, start)),
    insertedAt: start,
  };
}

/** Where the braces that end a cell open, if they start a line and are no function's body. */
function finalBraces(source: string): number | undefined {
  const start = source.lastIndexOf("\n{") + 1;
  if (start === 0 || !/\};?\s*(\/\/.*)?$/.test(source.trimEnd().slice(-LOOK_BACK))) return;
  // A function's heading is valid without its body, as an overload, so the parser would not object.
  const previous =
    source
      .slice(0, start)
      .trimEnd()
      .split(/\n(?=\p{L})/u)
      .at(-1) ?? "";
  return /\bfunction\b/.test(previous) && !/(;|\)\s*\{[\s\S]*\})$/.test(previous)
    ? undefined
    : start;
}

/** What the writer may have meant, likeliest first. A parser decides which of them is valid. */
export function* readings(source: string): Generator<Reading> {
  const start = firstTokenOffset(source);
  if (mayOpenObject(source, start)) yield asExpression(source, start, "(");
  const braces = finalBraces(source) ?? start;
  // An export is valid at the top level alone, so the body of an `if` or a loop stays a block.
  if (braces > start && mayOpenObject(source, braces))
    yield { ...asExpression(source, braces, "export default ("), isGuess: true };
  yield { text: source, inserted: [] };
  // After a line with no semicolon, JavaScript takes the `<` of a tag for "less than".
  const tags = [...source.matchAll(/^([ \t]*)<[\p{L}>]/gmu)]
    .filter(({ index }) => index > start)
    .sort((a, b) => (a[1]?.length ?? 0) - (b[1]?.length ?? 0));
  for (const { index } of tags.slice(0, MAX_SEMICOLON_TRIES)) {
    const text = `${source.slice(0, index)};${source.slice(index)}`;
    yield { text, inserted: [positionAt(source, index)], insertedAt: index, needsJsx: true };
  }
}
