/** A misspelt key would only leave a column empty, the rows unsorted or a selection lost. */
import { warnOnce } from "../../display/warn.js";
import { describe } from "../controls/rules.js";
import type { Rows } from "./rows.js";

const KEYS_NAMED = 20;

function isKeyOf(rows: Rows, key: string): boolean {
  // A record's key may be a getter of its class.
  return rows.isFromLibrary
    ? rows.keys().includes(key)
    : rows.made.some((row) => key in Object(row));
}

/** Judges each key once, by the first rows. It only warns, since a later row may have the key. */
export class KeyCheck {
  readonly #judged = new Set<string>();

  /** `keys` has those that each option names. */
  run(rows: Rows, keys: Record<string, (string | undefined)[]>): void {
    if (rows.count === 0) return;
    for (const [option, named] of Object.entries(keys)) {
      for (const key of named) {
        if (key === undefined || this.#judged.has(key)) continue;
        this.#judged.add(key);
        if (!isKeyOf(rows, key)) warnOnce(`Table ${key}`, () => warningOf(option, key, rows));
      }
    }
  }
}

function warningOf(option: string, key: string, rows: Rows): string {
  const known = rows.keys();
  const list = known.slice(0, KEYS_NAMED).join(", ") + (known.length > KEYS_NAMED ? ", …" : "");
  return `Table's ${option} names ${describe(key)}, which no row has. The rows have: ${list || "no keys"}.`;
}
