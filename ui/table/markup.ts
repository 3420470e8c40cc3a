/** The HTML of one page of a table. */
import { clip, memberOf } from "../../display/values/reflect.js";
import { type Attributes, container, element, type Markup } from "../../widget/output/element.js";
import { ROW, SELECT_URL, TURN_URL } from "../../widget/protocol/controls.js";
import { BOUND } from "../../widget/protocol/markup.js";
import type { ShownColumn } from "./columns.js";
import { cellOf, isNumeric, type Rows, textOf } from "./rows.js";

export interface ShownSelection {
  isMultiple: boolean;
  /** Of the rows in the page. */
  names: string[];
  /** By position, 1 for a selected row. */
  flags: Uint8Array;
  count: number;
  /** How many of the selected rows pass the filter. */
  matchCount: number;
}

export interface Page {
  rows: Rows;
  columns: ShownColumn[];
  /** The positions of the rows in this page, and the place of its first among all matches. */
  shown: number[];
  first: number;
  matchCount: number;
  selection: ShownSelection | undefined;
  isPending: boolean;
  label: string;
  sort: { key: string; descending?: boolean } | undefined;
  /** Undefined where the field is not shown. */
  filter: string | undefined;
  offersCsv: boolean;
  disabled: boolean;
  url(
    route: "search" | "sortBy" | "turn" | "choose" | "save",
    params?: Record<string, string>,
  ): string;
}

const LONGEST_CELL = 200;
const TURNS = { first: "«", previous: "‹", next: "›", last: "»" };

const count = (n: number): string => n.toLocaleString("en");

function asking({ disabled }: Page, url: string): Attributes {
  return { "hx-post": url, [BOUND]: true, disabled };
}

function toolbar(page: Page): Markup {
  const { label, filter } = page;
  const search = {
    type: "search",
    placeholder: "Filter",
    "aria-label": "Filter rows",
    value: filter,
    "hx-trigger": "input",
    ...asking(page, page.url("search")),
  };
  const save = {
    type: "button",
    class: "cw-button cw-csv",
    "aria-label": "Download CSV",
    "hx-sync": "this:drop",
    ...asking(page, page.url("save")),
  };
  return element(
    "div",
    {},
    label && element("b", {}, label, " "),
    filter !== undefined && element("input", search),
    page.offersCsv && element("button", save, "↓ CSV"),
  );
}

function heading(page: Page, { key, label = key }: ShownColumn, kind: string | undefined): Markup {
  const sort = page.sort?.key === key ? page.sort : undefined;
  const button = element(
    "button",
    { type: "button", ...asking(page, page.url("sortBy", { key })) },
    label || "(unnamed)",
    sort && element("span", { "aria-hidden": "true" }, sort.descending ? " ↓" : " ↑"),
  );
  const order = sort && (sort.descending ? "descending" : "ascending");
  return element("th", { scope: "col", class: kind, "aria-sort": order }, button);
}

function selectAllCell({ matchCount, disabled }: Page, selection: ShownSelection): Markup {
  const box = element("input", {
    type: "checkbox",
    "aria-label": `Select all ${count(matchCount)} rows`,
    checked: matchCount > 0 && selection.matchCount === matchCount,
    class: selection.matchCount > 0 && "cw-mixed",
    disabled: disabled || matchCount === 0,
  });
  return element("td", { class: "cw-pick" }, selection.isMultiple && box);
}

function contentOf(rows: Rows, position: number, { key, format }: ShownColumn): unknown {
  if (format) {
    const row = rows.at(position) as Record<string, unknown>;
    return format(cellOf(row, key), row);
  }
  const value = rows.column(key)(position);
  return memberOf(Object(value), "isEscaped") ? value : clip(textOf(value), LONGEST_CELL);
}

function rowOf(page: Page, at: number, cells: unknown[]): unknown {
  const { selection, disabled } = page;
  if (!selection) return container("tr", {}, cells);
  const isSelected = selection.flags[page.shown[at] as number] === 1;
  const box = element("input", {
    type: selection.isMultiple ? "checkbox" : "radio",
    "aria-label": `Select row ${count(page.first + at + 1)}`,
    tabindex: -1,
    checked: isSelected,
    disabled,
  });
  const attributes = {
    // The focus stays in its place when the page turns.
    key: at,
    [ROW]: selection.names[at],
    "aria-selected": String(isSelected),
    "aria-rowindex": page.first + at + 2,
    // The rows are one stop for Tab, and the arrow keys move among them.
    tabindex: at === 0 ? 0 : -1,
  };
  return container("tr", attributes, [element("td", { class: "cw-pick" }, box), cells]);
}

function grid(page: Page): unknown {
  const { rows, columns, shown, selection, disabled } = page;
  const kinds = columns.map(({ key }) => {
    const column = rows.column(key);
    const sample = shown.find((position) => column(position) != null) ?? 0;
    return rows.count > 0 && isNumeric(column(sample)) ? "cw-number" : undefined;
  });
  const head = element(
    "tr",
    { "aria-rowindex": selection && 1 },
    selection && selectAllCell(page, selection),
    columns.map((column, at) => heading(page, column, kinds[at])),
  );
  const body = shown.map((position, row) => {
    const cells = columns.map((column, at) =>
      container("td", { class: kinds[at] }, contentOf(rows, position, column)),
    );
    return rowOf(page, row, cells);
  });
  const attributes = selection && {
    role: "grid",
    "aria-multiselectable": String(selection.isMultiple),
    "aria-rowcount": page.matchCount + 1,
    [SELECT_URL]: !disabled && page.url("choose"),
    [TURN_URL]: page.url("turn"),
  };
  return container("table", attributes ?? {}, [
    element("thead", {}, head),
    container("tbody", {}, body),
  ]);
}

function statusOf({ first, shown, matchCount, rows, selection, isPending }: Page): string {
  if (isPending && rows.count === 0) return "Loading…";
  const range = `${count(first + 1)}–${count(first + shown.length)} of ${count(matchCount)}`;
  const total = matchCount < rows.count ? ` (filtered from ${count(rows.count)})` : "";
  const selected = selection?.count ? `, ${count(selection.count)} selected` : "";
  return `${matchCount > 0 ? range : "No rows"}${total}${selected}`;
}

function pager(page: Page): Markup {
  const isFirst = page.first === 0;
  const isLast = page.first + page.shown.length === page.matchCount;
  const buttons = Object.entries(TURNS).map(([to, sign], index) => {
    const attributes = {
      type: "button",
      class: "cw-button",
      "aria-label": `Go to the ${to} page`,
      // A button that was really disabled would lose the focus.
      "aria-disabled": (index < 2 ? isFirst : isLast) && "true",
      ...asking(page, page.url("turn", { to })),
    };
    return element("button", attributes, sign);
  });
  const status = element("span", { role: "status" }, statusOf(page));
  return element("div", {}, status, " ", !(isFirst && isLast) && buttons);
}

export function tableMarkup(root: Attributes, page: Page): unknown {
  // It can scroll sideways, and so must be in reach of the keyboard, by its rows or by itself.
  const frame = {
    tabindex: !page.selection && 0,
    role: "group",
    "aria-label": page.label || "Table",
  };
  return container("div", { ...root, "aria-busy": page.isPending && "true" }, [
    toolbar(page),
    container("div", frame, grid(page)),
    pager(page),
  ]);
}
