/** Selecting a table's rows, with the mouse and the keys of a list box. */
import { ROW, SELECT_URL, TURN_URL } from "../../widget/protocol/controls.js";
import type { Listeners, Send } from "./send.js";

type Grid = HTMLTableElement;

/** Where a range would start, whether it selects or clears, and where it has been stretched to. */
interface Anchor {
  from: string;
  on: string;
  until?: string;
}

/** A click on one of these in a cell is not one on its row. */
const INTERACTIVE =
  "a,button,input,select,textarea,label,summary,[contenteditable],[hx-post],[hx-get]";

const rowsOf = (grid: Grid): HTMLElement[] => [...(grid.tBodies[0]?.rows ?? [])];
const nameOf = (row: Element): string => row.getAttribute(ROW) ?? "";
const isMultiple = (grid: Grid): boolean => grid.ariaMultiSelectable === "true";
const boxOf = (row: Element): HTMLInputElement | null =>
  row.querySelector(":scope > .cw-pick > input");

export function tableListeners(send: Send): Listeners {
  const anchors = new WeakMap<Grid, Anchor>();
  const turning = new WeakSet<Grid>();
  const unanswered = new WeakMap<Grid, number>();

  /** A box is ticked at once, and shows the kernel's state when all is answered. */
  const choose = async (grid: Grid, values: Record<string, string>): Promise<void> => {
    if (values.row === "all" || values.row === "none") anchors.delete(grid);
    unanswered.set(grid, (unanswered.get(grid) ?? 0) + 1);
    await send(grid, grid.getAttribute(SELECT_URL) ?? "", values);
    unanswered.set(grid, (unanswered.get(grid) ?? 1) - 1);
    if (unanswered.get(grid) !== 0) return;
    for (const box of [...grid.rows].map(boxOf)) if (box) box.checked = box.defaultChecked;
  };

  const stretch = (grid: Grid, row: Element, anchor: Anchor): void => {
    anchors.set(grid, { ...anchor, until: nameOf(row) });
    void choose(grid, { ...anchor, row: nameOf(row) });
  };

  const toggle = (grid: Grid, row: Element, isRange: boolean, isTicked = false): void => {
    const anchor = anchors.get(grid);
    if (isRange && anchor && isMultiple(grid)) {
      stretch(grid, row, anchor);
      return;
    }
    const box = boxOf(row) as HTMLInputElement;
    if (!isMultiple(grid)) box.checked = row.ariaSelected !== "true";
    else if (!isTicked) box.checked = !box.checked;
    const on = String(box.checked);
    anchors.set(grid, { from: nameOf(row), on });
    void choose(grid, { row: nameOf(row), on });
  };

  /** The row that a key leads to, on another page if need be. */
  const rowAfter = async (
    grid: Grid,
    row: HTMLElement,
    key: string,
  ): Promise<HTMLElement | undefined> => {
    const rows = rowsOf(grid);
    if (key === "Home" || key === "End") return rows.at(key === "Home" ? 0 : -1);
    const at = rows.indexOf(row);
    const isDown = key.endsWith("Down");
    const isArrow = key.startsWith("Arrow");
    const neighbour = isArrow && rows[at + (isDown ? 1 : -1)];
    if (neighbour) return neighbour;
    const edge = rows.at(isDown ? -1 : 0);
    if (edge?.ariaRowIndex === (isDown ? grid.ariaRowCount : "2")) return edge;
    // An arrow key that is held down would otherwise skip pages.
    if (isArrow && turning.has(grid)) return undefined;
    turning.add(grid);
    await send(grid, grid.getAttribute(TURN_URL) ?? "", { to: isDown ? "next" : "previous" });
    turning.delete(grid);
    const turned = rowsOf(grid);
    return isArrow ? turned.at(isDown ? 0 : -1) : (turned[at] ?? turned.at(-1));
  };

  const move = async (
    grid: Grid,
    row: HTMLElement,
    { key, shiftKey }: KeyboardEvent,
  ): Promise<void> => {
    const name = nameOf(row);
    const next = await rowAfter(grid, row, key);
    next?.focus();
    if (!next || !shiftKey || !isMultiple(grid)) return;
    const anchor = anchors.get(grid);
    const goesOn = anchor?.on === "true" && (anchor.until ?? anchor.from) === name;
    stretch(grid, next, goesOn ? anchor : { from: name, on: "true" });
  };

  const gridOf = (target: Element): Grid | null => target.closest(`table[${SELECT_URL}]`);

  return {
    mousedown(target, event) {
      // Shift would select the text between the two clicks.
      if (event.shiftKey && gridOf(target) && !target.closest(INTERACTIVE)) event.preventDefault();
    },

    click(target, event) {
      const grid = gridOf(target);
      const row = grid && [...grid.rows].find((one) => one.contains(target));
      if (!row) return;
      const isBox = target === boxOf(row);
      if (!row.hasAttribute(ROW)) {
        // After a sort, the last range would stand for other rows.
        anchors.delete(grid);
        if (isBox) void choose(grid, { row: "all", on: String(boxOf(row)?.checked) });
        return;
      }
      const text = document.getSelection();
      const isCopying = !event.shiftKey && !text?.isCollapsed && text?.containsNode(row, true);
      if (!isBox && (isCopying || row.contains(target.closest(INTERACTIVE)))) return;
      row.focus({ preventScroll: true });
      toggle(grid, row, event.shiftKey, isBox);
    },

    keydown(target, event) {
      const grid = target.hasAttribute(ROW) && gridOf(target);
      if (!grid || event.altKey) return;
      const { key } = event;
      const isCommand = event.ctrlKey || event.metaKey;
      if (/^((Arrow|Page)(Up|Down)|Home|End)$/.test(key)) void move(grid, target, event);
      else if (key === " " || key === "Enter") toggle(grid, target, event.shiftKey);
      else if (key === "Escape") void choose(grid, { row: "none" });
      else if (isCommand && key === "a" && isMultiple(grid)) void choose(grid, { row: "all" });
      else return;
      event.preventDefault();
    },
  };
}
