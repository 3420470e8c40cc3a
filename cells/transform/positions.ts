import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";

/** Lines count from 1 and columns from 0, as in source maps. */
export interface Position {
  line: number;
  column: number;
}

/** How to get from compiled code back to its source. Plain data, so it can cross threads. */
export interface SourceMaps {
  /** The `mappings` of each step, the last step first. */
  steps: string[];
  /** Where characters were put into the source before it was compiled: one entry for each. */
  inserted: Position[];
  /** How many lines were put before the code after its last step. */
  linesBefore?: number;
  size: number;
}

export function sourceMaps(steps: string[], inserted: Position[] = []): SourceMaps {
  return { steps, inserted, size: steps.reduce((sum, step) => sum + step.length, 0) };
}

export function beforeInsertions(position: Position, inserted: Position[]): Position {
  const { line, column } = position;
  const before = inserted.filter((at) => at.line === line && at.column < column);
  return { line, column: Math.max(before[0]?.column ?? 0, column - before.length) };
}

/** The mappings are decoded on first use, since most code never throws. */
export function locator({
  steps,
  inserted,
  linesBefore = 0,
}: SourceMaps): (generated: Position) => Position | undefined {
  let maps: TraceMap[] | undefined;
  return (generated) => {
    maps ??= steps.map(
      (mappings) => new TraceMap({ version: 3, sources: [""], names: [], mappings }),
    );
    let position = { ...generated, line: Math.max(1, generated.line - linesBefore) };
    for (const map of maps) {
      const { line, column } = originalPositionFor(map, position);
      if (line === null) return undefined;
      position = { line, column };
    }
    return beforeInsertions(position, inserted);
  };
}

/** Converts offsets in `text` to positions. */
export function positionAt(text: string, offset: number): Position {
  const lines = text.slice(0, offset).split("\n");
  return { line: lines.length, column: lines.at(-1)?.length ?? 0 };
}
