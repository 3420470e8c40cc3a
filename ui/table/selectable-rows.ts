import { unlist } from "../../display/unlisted.js";
import { computed, type Signal, signal, untracked } from "../../widget/component/signals.js";
import { refusal } from "../controls/answer.js";
import { Configurable, type Settings } from "../controls/configurable.js";
import { route } from "../controls/route.js";
import { keptApart, oneOf, type Rules, rule, text, wrongValue } from "../controls/rules.js";
import type { ShownSelection } from "./markup.js";
import { RowNames } from "./row-names.js";
import {
  between,
  type Change,
  carriedOver,
  changed,
  flagsOf,
  type Selection,
  selectionOf,
} from "./selection.js";
import { isRowSource, type Loaded, ROWS_WANTED, type RowsOption, sourceOf } from "./source.js";

interface Source<Row> {
  given: RowsOption<Row>;
  load(): Loaded<Row>;
}

/** What the browser says of a click or a key. Rows go by their names. */
interface Choice {
  /** Or "all" for every match, or "none". */
  row?: unknown;
  on?: unknown;
  /** Where a range starts, and where it ended before, if the user is changing its end. */
  from?: unknown;
  until?: unknown;
}

/** The half of a Table that holds its rows, and those that are selected. */
export abstract class SelectableRows<Row extends object> extends Configurable {
  protected static override rules: Rules = {
    ...Configurable.rules,
    rows: keptApart(
      rule([], `${ROWS_WANTED}, or a function that returns one`, (given) => {
        return typeof given === "function" || isRowSource(given);
      }),
    ),
    select: { ...oneOf("single", "multiple"), fallback: undefined },
    selected: keptApart(rule([], "an array of rows", Array.isArray)),
    rowKey: { ...text(), fallback: undefined },
  };

  /** Lets the user select one row, or any number. */
  declare select: "single" | "multiple" | undefined;
  /** The column by which a selected row is found again when the rows are new objects. */
  declare rowKey: (keyof Row & string) | undefined;

  readonly #source: Signal<Source<Row>> = signal({ given: [], load: sourceOf<Row>([]) });
  readonly #selection = signal<Selection<Row> | undefined>(undefined);
  readonly #names = new RowNames();
  // One signal stands for all settings. These keep a turned page from reaching readers of `selected`.
  readonly #mode = computed(() => this.select);
  readonly #key = computed(() => this.rowKey);
  readonly #loaded = computed(() => this.#source.value.load());
  readonly #rows = computed(() => this.#loaded.value.rows);
  readonly #positions = computed(() => {
    const selection = this.#mode.value && this.#selection.value;
    const positions = selection ? carriedOver(selection, this.#rows.value, this.#key.value) : [];
    return this.#mode.value === "single" ? positions.slice(0, 1) : positions;
  });
  readonly #flags = computed(() =>
    flagsOf(this.#rows.value.count, [[this.#positions.value, true]]),
  );
  #lastSelected: readonly Row[] = Object.freeze([]);
  readonly #selected = computed(() => {
    const rows = this.#positions.value.map((position) => this.#rows.value.at(position));
    const last = this.#lastSelected;
    if (rows.length !== last.length || rows.some((row, at) => row !== last[at]))
      this.#lastSelected = Object.freeze(rows);
    return this.#lastSelected;
  });

  constructor(options: object) {
    super(options);
    const { rows = [], selected = [] } = options as Settings;
    untracked(() => this.reconcile({ rows, selected })());
  }

  /**
   * Records, or a Polars, DuckDB, Arrow or Arquero table. After a change, assign them again. A
   * function is called again when a signal that it read changes, and this gives what it returned.
   */
  get rows(): Iterable<Row> {
    const { given } = this.#source.value;
    return (typeof given === "function" ? this.#rows.value.source : given) as Iterable<Row>;
  }

  set rows(rows: RowsOption<Row>) {
    this.set({ rows } as never);
  }

  /** The selected rows, in the order of `rows`. A view, computed or effect that reads it follows it. */
  get selected(): readonly Row[] {
    return this.#selected.value;
  }

  set selected(selected: readonly Row[]) {
    this.set({ selected } as never);
  }

  /** The route that takes what the user selects. */
  @route
  protected choose(choice: Choice): void {
    this.requireUsable();
    if (!this.select) throw refusal("This table's rows cannot be selected.");
    const rows = this.#rows.value;
    const kept = this.select === "multiple" && choice.row !== "none" ? this.#positions.value : [];
    const changes = choice.row === "none" ? [] : this.#changesOf(choice);
    this.#selection.value = { rows, positions: changed(kept, rows.count, changes) };
  }

  /** The positions of the rows that pass the filter, in the order shown. */
  protected abstract matchingPositions(): Uint32Array;

  protected get loaded(): Loaded<Row> {
    return this.#loaded.value;
  }

  protected shownSelection(shown: number[]): ShownSelection | undefined {
    if (!this.select) return undefined;
    const rows = this.#rows.value;
    const flags = this.#flags.value;
    const count = this.#positions.value.length;
    const matches = this.matchingPositions();
    const allMatch = count === 0 || matches.length === rows.count;
    return {
      isMultiple: this.select === "multiple",
      names: this.#names.give(rows, shown, this.rowKey),
      flags,
      count,
      matchCount: allMatch ? count : matches.reduce((sum, at) => sum + (flags[at] as number), 0),
    };
  }

  protected override reconcile(changes: Settings): () => void {
    const given = changes.rows as RowsOption<Row> | undefined;
    const source = given ? { given, load: sourceOf(given) } : this.#source.value;
    const wanted = changes.selected as readonly Row[] | undefined;
    const selection = wanted ? this.#selectionOf(wanted, source) : this.#selection.value;
    return () => {
      this.#source.value = source;
      this.#selection.value = selection;
    };
  }

  #selectionOf(wanted: readonly Row[], source: Source<Row>): Selection<Row> | undefined {
    if (wanted.length === 0) return undefined;
    if (!this.select)
      throw wrongValue(this, "select", '"single" or "multiple" to select', undefined);
    if (this.select === "single" && wanted.length > 1)
      throw wrongValue(this, "selected", 'at most one row, with select: "single"', wanted);
    return selectionOf(wanted, source.load().rows, this.rowKey);
  }

  #changesOf({ row, on, from, until }: Choice): Change[] {
    const isSelected = on !== "false";
    const isMultiple = this.select === "multiple";
    const matches = this.matchingPositions();
    if (row === "all" && isMultiple) return [[matches, isSelected]];
    const [position, start, oldEnd] = [row, from, until].map((name) =>
      name ? this.#names.find(name, this.#rows.value, this.rowKey) : undefined,
    );
    if (position === undefined) throw refusal("That row is no longer in the table.");
    if (!isMultiple || start === undefined) return [[[position], isSelected]];
    const undone: Change[] =
      oldEnd === undefined ? [] : [[between(matches, start, oldEnd), !isSelected]];
    return [...undone, [between(matches, start, position), isSelected]];
  }
}

unlist(SelectableRows.prototype, "choose", "loaded", "matchingPositions", "shownSelection");
