import { unlist } from "../../display/unlisted.js";
import { refusal } from "../controls/answer.js";
import type { CommonSetting } from "../controls/configurable.js";
import { attachment } from "../controls/download.js";
import { clamp } from "../controls/numbers.js";
import { route } from "../controls/route.js";
import { describe, flag, type Rules, rule, text, whole } from "../controls/rules.js";
import {
  hasKey,
  isColumnList,
  type ShownColumn,
  shownColumns,
  type TableColumn,
  type TableSort,
} from "./columns.js";
import { csvOf } from "./csv.js";
import { KeyCheck } from "./key-check.js";
import { tableMarkup } from "./markup.js";
import { Matcher, type Query } from "./matcher.js";
import type { Rows } from "./rows.js";
import { SelectableRows } from "./selectable-rows.js";
import type { RowsOption } from "./source.js";
import { atOnce, inSlices, type Work } from "./work.js";

type ViewSetting = "label" | "columns" | "pageSize" | "page" | "sort" | "filter" | "searchable";
type TableSetting = ViewSetting | "download" | "disabled" | "select" | "selected" | "rowKey";
export interface TableOptions<Row extends object = Record<string, unknown>>
  extends Partial<Pick<Table<NoInfer<Row>>, CommonSetting | TableSetting>> {
  rows?: RowsOption<Row>;
}

/**
 * Rows that the user can sort, filter, page through and select. Only the page in view leaves the
 * kernel.
 *
 * @example
 * const table = new Table({ rows: () => chart.selected, select: "multiple", download: "sales.csv" });
 * view(() => <p>{table.selected.length} selected</p>)
 */
export class Table<Row extends object = Record<string, unknown>> extends SelectableRows<Row> {
  protected static override rules: Rules = {
    ...SelectableRows.rules,
    label: text(),
    columns: rule(undefined, "an array of keys, or of { key, label, format }", isColumnList),
    pageSize: whole(1, 10),
    page: whole(0, 0),
    sort: rule(undefined, "{ key, descending }", hasKey),
    filter: text(),
    searchable: flag(true),
    download: rule(false, "true, false or a file's name", (given) =>
      /^(boolean|string)$/.test(typeof given),
    ),
    disabled: flag(),
  };

  declare label: string;
  /** By default, every key of the rows. */
  declare columns: readonly TableColumn<Row>[] | undefined;
  declare pageSize: number;
  /** Counts from 0. Past the end, the last page is shown. */
  declare page: number;
  declare sort: TableSort<Row> | undefined;
  /** Keeps the rows that hold each of these words, in any column and either case. */
  declare filter: string;
  /** Whether the filter's field is shown. */
  declare searchable: boolean;
  /** Shows a button that saves the matches as CSV, under this name if it is one. */
  declare download: boolean | string;
  declare disabled: boolean;

  readonly #matchers = new WeakMap<Rows, Matcher>();
  readonly #matches = new WeakMap<Uint32Array, readonly Row[]>();
  /** The user's newest sort and filter. One that is overtaken while it is worked out is dropped. */
  readonly #asked: { order?: object; hits?: object } = {};
  readonly #keyCheck = new KeyCheck();

  constructor(options: TableOptions<Row> = {}) {
    super(options);
  }

  /** The rows that pass the filter, in sorted order. A view that reads it follows the user. */
  get matches(): readonly Row[] {
    const positions = this.matchingPositions();
    const rows =
      this.#matches.get(positions) ?? Object.freeze(Array.from(positions, this.loaded.rows.at));
    this.#matches.set(positions, rows);
    return rows;
  }

  /** The matches as CSV for a spreadsheet, with the columns that are shown. */
  toCSV(): string {
    return atOnce(this.#csv()).join("");
  }

  /** The route of the filter's field. */
  @route
  protected search({ value = "" }: { value?: unknown }): Promise<void> {
    this.requireUsable();
    return inSlices(this.#ask("hits", { filter: String(value) }));
  }

  /** The route of a column's heading: ascending, then descending, then as given. */
  @route
  protected sortBy({ key }: { key?: unknown }): Promise<void> {
    this.requireUsable();
    const column = this.#columns().find((one) => one.key === key);
    if (!column) throw refusal(`The table has no column ${describe(key)}.`);
    const now = this.sort?.key === key ? this.sort : undefined;
    const sort = now?.descending ? undefined : { key: column.key, descending: !!now };
    return inSlices(this.#ask("order", { sort }));
  }

  /** The route of the paging buttons. */
  @route
  protected turn({ to }: { to?: unknown }): void {
    this.requireUsable();
    const { page, last } = this.#position();
    const targets = new Map(Object.entries({ first: 0, previous: page - 1, next: page + 1, last }));
    const target = targets.get(to as string);
    if (target === undefined) throw refusal(`The table has no page ${describe(to)}.`);
    this.page = clamp(target, { min: 0, max: last });
  }

  /** The route of the CSV button. */
  @route
  protected async save(): Promise<Response> {
    this.requireUsable();
    const { download, label } = this;
    if (!download) throw refusal("This table offers no download.");
    const name = download === true ? `${label || "table"}.csv` : download;
    return attachment(name, await inSlices(this.#csv()));
  }

  render(): unknown {
    const { pageSize, label, sort, disabled } = this;
    const { rows, isPending = false } = this.loaded;
    this.#checkKeys(rows);
    const matches = this.matchingPositions();
    const first = this.#position().page * pageSize;
    const shown = [...matches.subarray(first, first + pageSize)];
    const selection = this.shownSelection(shown);
    return tableMarkup(this.rootAttributes("cw-table"), {
      ...{ rows, shown, first, selection, isPending, label, sort, disabled },
      columns: this.#columns(),
      matchCount: matches.length,
      filter: this.searchable ? this.filter : undefined,
      offersCsv: !!this.download,
      url: (name, params) => this.url(name, params),
    });
  }

  protected matchingPositions(): Uint32Array {
    return atOnce(this.#matcher().positions(this.#query()));
  }

  #checkKeys(rows: Rows): void {
    const columns = shownColumns(this.columns ?? []);
    // A column with a format may be worked out from its row, and its heading can still be clicked.
    const formatted = new Set(columns.filter(({ format }) => format).map(({ key }) => key));
    const isPlain = (key: string | undefined): boolean => !formatted.has(key as string);
    this.#keyCheck.run(rows, {
      columns: columns.map(({ key }) => key).filter(isPlain),
      sort: [this.sort?.key].filter(isPlain),
      rowKey: [this.rowKey],
    });
  }

  #matcher(): Matcher {
    const { rows } = this.loaded;
    const matcher = this.#matchers.get(rows) ?? new Matcher(rows);
    this.#matchers.set(rows, matcher);
    return matcher;
  }

  #query(): Query {
    return { sort: this.sort, filter: this.filter, keys: this.#columns().map(({ key }) => key) };
  }

  /** Does the work before the change, so that neither the render nor a reader of `matches` has to. */
  *#ask(step: "order" | "hits", change: Partial<Query>): Work<void> {
    this.#asked[step] = change;
    for (const _pause of this.#matcher()[step]({ ...this.#query(), ...change })) {
      yield;
      if (this.#asked[step] !== change) return;
    }
    this.set({ ...change, page: 0 } as never);
  }

  #csv(): Work<string[]> {
    return csvOf(this.loaded.rows, this.matchingPositions(), this.#columns());
  }

  #columns(): ShownColumn[] {
    return shownColumns(this.columns ?? this.loaded.rows.keys());
  }

  #position(): { page: number; last: number } {
    const last = Math.max(Math.ceil(this.matchingPositions().length / this.pageSize) - 1, 0);
    return { page: Math.min(this.page, last), last };
  }
}

unlist(Table.prototype, "save", "search", "sortBy", "turn");
