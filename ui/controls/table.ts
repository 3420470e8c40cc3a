import { isLibraryTable } from "../../display/tables/index.js";
import { clip, memberOf } from "../../display/values/reflect.js";
import { post } from "../../server/decorators.js";
import { container, element, type Markup } from "../../widget/output/element.js";
import { BOUND } from "../../widget/protocol/markup.js";
import { refusal } from "./answer.js";
import { type CommonSetting, Configurable, type Settings } from "./configurable.js";
import { clamp } from "./numbers.js";
import { describe, flag, isIterable, isRecord, type Rules, rule, text, whole } from "./rules.js";
import {
  type ColumnOf,
  cellOf,
  isNumeric,
  memo,
  orderOf,
  type RowSource,
  type Rows,
  rowsOf,
  searchTextsOf,
  type TableColumn,
  type TableSort,
  textOf,
} from "./table-rows.js";

type TableSetting = "label" | "columns" | "pageSize" | "page" | "sort" | "filter" | "searchable";
export interface TableOptions<Row extends object>
  extends Partial<Pick<Table<NoInfer<Row>>, CommonSetting | TableSetting>> {
  rows?: RowSource<Row>;
}

const LONGEST_CELL = 200;
const TURNS = { first: "«", previous: "‹", next: "›", last: "»" };

const hasKey = (given: unknown): boolean => isRecord(given) && typeof given.key === "string";
const count = (n: number): string => n.toLocaleString("en");

/**
 * Rows that the user can sort, filter and page through. Only the page in view leaves the kernel.
 *
 * @example
 * new Table({ rows: sales, pageSize: 20, sort: { key: "total", descending: true } })
 */
export class Table<Row extends object = Record<string, unknown>> extends Configurable {
  protected static override rules: Rules = {
    ...Configurable.rules,
    label: text(),
    rows: rule(
      [],
      "an array of records, or a data frame",
      (given) => isLibraryTable(given) || isIterable(given),
    ),
    columns: rule(undefined, "an array of keys, or of { key, label, format }", (given) => {
      return Array.isArray(given) && given.every((one) => typeof one === "string" || hasKey(one));
    }),
    pageSize: whole(1, 10),
    page: whole(0, 0),
    sort: rule(undefined, "{ key, descending }", hasKey),
    filter: text(),
    searchable: flag(true),
  };

  declare label: string;
  /** Records, or a Polars, DuckDB, Arrow or Arquero table. After a change, assign them again. */
  declare rows: Iterable<Row>;
  /** By default, every key of the rows. */
  declare columns: readonly ColumnOf<Row>[] | undefined;
  declare pageSize: number;
  /** Counts from 0. Past the end, the last page is shown. */
  declare page: number;
  declare sort: TableSort<Row> | undefined;
  /** Keeps the rows that hold each of these words, in any column and either case. */
  declare filter: string;
  /** Whether the filter's field is shown. */
  declare searchable: boolean;

  #rows: Rows<Row>;
  readonly #order = memo(orderOf<Row>);
  readonly #columns = memo((rows: Rows<Row>, columns: Table<Row>["columns"]) =>
    (columns ?? rows.keys()).map(
      (one) => (typeof one === "string" ? { key: one } : one) as TableColumn<Row>,
    ),
  );
  readonly #texts = memo((rows: Rows<Row>, columns: TableColumn<Row>[]) =>
    searchTextsOf(
      rows,
      columns.map(({ key }) => key),
    ),
  );
  readonly #kept = memo((order: number[], columns: TableColumn<Row>[], filter: string) => {
    const words = filter.toLowerCase().match(/\S+/g);
    const texts = words ? this.#texts(this.#rows, columns) : [];
    return words ? order.filter((at) => words.every((word) => texts[at]?.includes(word))) : order;
  });
  readonly #matches = memo((kept: number[]) =>
    Object.freeze(kept.map((at) => this.#rows.all[at] as Row)),
  );

  constructor(options: TableOptions<Row> = {}) {
    super(options);
    this.#rows = rowsOf(this.rows);
  }

  /** The rows that pass the filter, in sorted order. A view that reads it follows the user. */
  get matches(): readonly Row[] {
    return this.#matches(this.#positions());
  }

  /** The route of the filter's field. */
  @post()
  search({ value = "" }: { value?: unknown }): void {
    this.set({ filter: String(value), page: 0 } as never);
  }

  /** The route of a column's heading: ascending, then descending, then as given. */
  @post()
  sortBy({ key }: { key?: unknown }): void {
    if (!this.#shownColumns().some((column) => column.key === key)) {
      throw refusal(`The table has no column ${describe(key)}.`);
    }
    const now = this.sort?.key === key ? this.sort : undefined;
    this.set({ sort: now?.descending ? undefined : { key, descending: !!now }, page: 0 } as never);
  }

  /** The route of the paging buttons. */
  @post()
  turn({ to }: { to?: unknown }): void {
    const { page, last } = this.#position();
    const targets = new Map(Object.entries({ first: 0, previous: page - 1, next: page + 1, last }));
    const target = targets.get(to as string);
    if (target === undefined) throw refusal(`The table has no page ${describe(to)}.`);
    this.page = clamp(target, { min: 0, max: last });
  }

  protected override reconcile(changes: Settings): (() => void) | undefined {
    if ("rows" in changes) this.#rows = rowsOf(this.rows);
    return undefined;
  }

  render(): unknown {
    const { pageSize, label } = this;
    const { page, last } = this.#position();
    const columns = this.#shownColumns();
    const shown = this.#positions().slice(page * pageSize, (page + 1) * pageSize);
    const classes = columns.map(({ key }) => {
      const sample = shown.find((row) => this.#rows.cell(row, key) != null) ?? 0;
      return isNumeric(this.#rows.cell(sample, key)) && "cw-number";
    });
    const head = columns.map((column, at) => this.#heading(column, classes[at] ?? false));
    const body = shown.map((row) => {
      const cells = columns.map((column, at) =>
        container("td", { class: classes[at] }, contentOf(this.#rows, row, column)),
      );
      return container("tr", {}, cells);
    });
    const table = container("table", {}, [
      element("thead", {}, element("tr", {}, head)),
      container("tbody", {}, body),
    ]);
    return container("div", this.rootAttributes("cw-table"), [
      element(
        "div",
        {},
        label && element("b", {}, label, " "),
        this.searchable && this.#searchField(),
      ),
      // It can scroll sideways, and so must be in reach of the keyboard.
      container("div", { tabindex: 0, role: "group", "aria-label": label || "Table" }, table),
      this.#pager(page, last),
    ]);
  }

  #positions(): number[] {
    void this.rows;
    return this.#kept(this.#order(this.#rows, this.sort), this.#shownColumns(), this.filter);
  }

  #shownColumns(): TableColumn<Row>[] {
    return this.#columns(this.#rows, this.columns);
  }

  #position(): { page: number; last: number } {
    const last = Math.max(Math.ceil(this.matches.length / this.pageSize) - 1, 0);
    return { page: Math.min(this.page, last), last };
  }

  #searchField(): Markup {
    return element("input", {
      type: "search",
      placeholder: "Filter",
      "aria-label": "Filter rows",
      value: this.filter,
      "hx-post": this.url("search"),
      "hx-trigger": "input",
      [BOUND]: true,
    });
  }

  #heading({ key, label = key }: TableColumn<Row>, kind: string | false): Markup {
    const sort = this.sort?.key === key ? this.sort : undefined;
    const button = element(
      "button",
      { type: "button", "hx-post": this.url("sortBy", { key }), [BOUND]: true },
      label || "(unnamed)",
      sort && element("span", { "aria-hidden": "true" }, sort.descending ? " ↓" : " ↑"),
    );
    const order = sort && (sort.descending ? "descending" : "ascending");
    return element("th", { scope: "col", class: kind, "aria-sort": order }, button);
  }

  #pager(page: number, last: number): Markup {
    const { length } = this.matches;
    const first = page * this.pageSize;
    const range = `${count(first + 1)}–${count(Math.min(first + this.pageSize, length))}`;
    const total =
      length < this.#rows.all.length ? ` (filtered from ${count(this.#rows.all.length)})` : "";
    const status = `${length > 0 ? `${range} of ${count(length)}` : "No rows"}${total}`;
    const buttons = Object.entries(TURNS).map(([to, sign], index) => {
      const attributes = {
        type: "button",
        class: "cw-button",
        "aria-label": `Go to the ${to} page`,
        // A button that was really disabled would lose the focus.
        "aria-disabled": page === (index < 2 ? 0 : last) && "true",
        "hx-post": this.url("turn", { to }),
        [BOUND]: true,
      };
      return element("button", attributes, sign);
    });
    return element(
      "div",
      {},
      element("span", { role: "status" }, status),
      " ",
      last > 0 && buttons,
    );
  }
}

function contentOf<Row>(
  rows: Rows<Row>,
  position: number,
  { key, format }: TableColumn<Row>,
): unknown {
  const row = rows.all[position] as Row;
  if (format) return format(cellOf(row, key) as never, row);
  const value = rows.cell(position, key);
  if (memberOf(Object(value), "isEscaped")) return value;
  return clip(textOf(value), LONGEST_CELL);
}
