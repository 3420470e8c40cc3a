import type { Rows } from "./rows.js";
import { identities, positionsOf, type RowKey } from "./selection.js";

const REMEMBERED = 2000;

/**
 * The names of the rows in a page. A click may arrive after the rows have changed, and must mean
 * the row that the user saw, not the one that took its place.
 */
export class RowNames {
  readonly #versions = new WeakMap<Rows, number>();
  readonly #shown = new Map<string, unknown>();
  #versionCount = 0;

  give(rows: Rows, positions: number[], key: RowKey): string[] {
    const identityAt = identities(rows, key);
    const names = positions.map((position) => {
      const name = `${this.#versionOf(rows)}.${position}`;
      this.#shown.delete(name);
      this.#shown.set(name, identityAt(position));
      return name;
    });
    for (const name of this.#shown.keys()) {
      if (this.#shown.size <= REMEMBERED + 2 * names.length) break;
      this.#shown.delete(name);
    }
    return names;
  }

  /** The present position of a row, if it is still there. */
  find(name: unknown, rows: Rows, key: RowKey): number | undefined {
    const [, version, position] = /^(\d+)\.(\d+)$/.exec(String(name))?.map(Number) ?? [];
    if (version === this.#versionOf(rows))
      return (position as number) < rows.count ? position : undefined;
    return positionsOf(new Set([this.#shown.get(String(name))]), rows, key)[0];
  }

  #versionOf(rows: Rows): number {
    if (!this.#versions.has(rows)) this.#versions.set(rows, ++this.#versionCount);
    return this.#versions.get(rows) as number;
  }
}
