import { type Position, positionAt } from "./positions.js";

const MAX_SEMICOLON_TRIES = 12;

/** One way to read a cell. Its lines are the cell's own. */
export interface Reading {
  text: string;
  inserted: Position[];
  /** The offset of the same character. */
  insertedAt?: number;
  needsJsx?: boolean;
}

function firstTokenOffset(source: string): number {
  const trivia = /\s+|\/\/.*|\/\*[\s\S]*?\*\//y;
  let offset = 0;
  while (trivia.test(source)) offset = trivia.lastIndex;
  return offset;
}

/** What the writer may have meant, likeliest first. A parser decides which of them is valid. */
export function* readings(source: string): Generator<Reading> {
  const start = firstTokenOffset(source);
  if (source[start] === "{") {
    const rest = source.slice(start);
    const expression = rest.trimEnd().endsWith(";") ? rest.trimEnd().slice(0, -1) : rest;
    yield {
      text: `${source.slice(0, start)}(${expression}\n)`,
      inserted: [positionAt(source, start)],
      insertedAt: start,
    };
  }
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
