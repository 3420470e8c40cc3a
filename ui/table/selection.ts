/** Which rows are selected, and which they are once the table has other rows. */
import { plainValue } from "../../display/tables/plain-value.js";
import { Scalar } from "../../display/values/scalars.js";
import { describe } from "../controls/rules.js";
import { cellOf, type Rows } from "./rows.js";

/** The column that tells rows apart. Without one, a row is its object. */
export type RowKey = string | undefined;

/** A selection stays with the rows that it was made in, and is carried over to others when read. */
export interface Selection<Row = unknown> {
  rows: Rows<Row>;
  /** Rising. */
  positions: readonly number[];
}

function comparable(key: unknown): unknown {
  if (key instanceof Date) return key.getTime();
  return Scalar.is(key) ? String(key) : (key ?? undefined);
}

/** By position, what a row is known by in any version of the rows. Undefined if by nothing. */
export function identities(rows: Rows, key: RowKey): (position: number) => unknown {
  if (key === undefined) return (position) => rows.made[position];
  const column = rows.column(key);
  return (position) => comparable(column(position));
}

export function positionsOf(wanted: Set<unknown>, rows: Rows, key: RowKey): number[] {
  const positions: number[] = [];
  if (wanted.size === 0) return positions;
  const identityAt = identities(rows, key);
  for (let position = 0; position < rows.count; position++) {
    const identity = identityAt(position);
    if (identity !== undefined && wanted.has(identity)) positions.push(position);
  }
  return positions;
}

export function carriedOver(selection: Selection, rows: Rows, key: RowKey): readonly number[] {
  const { rows: old, positions } = selection;
  const isSameFrame = rows.isFromLibrary && rows.source === old.source && rows.count === old.count;
  if (rows === old || (isSameFrame && key === undefined)) return positions;
  return positionsOf(new Set(positions.map(identities(old, key))), rows, key);
}

/** The selection that code asks for. It throws for a row that the table does not have. */
export function selectionOf<Row>(
  given: readonly Row[],
  rows: Rows<Row>,
  key: RowKey,
): Selection<Row> {
  const wanted = given.map((row) =>
    key === undefined ? row : comparable(plainValue(cellOf(row, key))),
  );
  const positions = positionsOf(new Set(wanted), rows, key);
  const found = new Set(positions.map(identities(rows, key)));
  const stray = wanted.findIndex((identity) => !found.has(identity));
  if (stray < 0) return { rows, positions };
  const advice = key === undefined ? " Give the same objects, or set rowKey to a column." : "";
  throw new RangeError(`[cellwire] Table has no row ${describe(given[stray])} to select.${advice}`);
}

export type Change = readonly [positions: Iterable<number>, isSelected: boolean];

/** By position, 1 for a row that is selected after these changes. */
export function flagsOf(count: number, changes: Change[]): Uint8Array {
  const flags = new Uint8Array(count);
  for (const [positions, isSelected] of changes)
    for (const position of positions) flags[position] = Number(isSelected);
  return flags;
}

export function changed(positions: readonly number[], count: number, changes: Change[]): number[] {
  const flags = flagsOf(count, [[positions, true], ...changes]);
  const result: number[] = [];
  for (let at = flags.indexOf(1); at >= 0; at = flags.indexOf(1, at + 1)) result.push(at);
  return result;
}

/** The matches from one row to another. If the first is no longer among them, the second alone. */
export function between(matches: Uint32Array, from: number, to: number): Iterable<number> {
  const [a, b] = [matches.indexOf(from), matches.indexOf(to)];
  return a < 0 || b < 0 ? [to] : matches.subarray(Math.min(a, b), Math.max(a, b) + 1);
}
