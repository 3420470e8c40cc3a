import { from } from "arquero";
import { effect, signal } from "cellwire";
import { Table } from "cellwire/controls";
import { expect, test } from "vitest";
import { dom, gate, host, texts, turn } from "./support.js";

const people = ["Eve", "Ada", "Dan", "Bob", "Cy"].map((name, id) => ({ id, name }));
const names = (rows) => rows.map(({ name }) => name).join(" ");
const choose = (table, values) => host.request("POST", table.url("choose"), values);
const shownRows = async (table) =>
  [...(await dom(table)).querySelectorAll("tbody tr")].map((row) => row.dataset.cellwireRow);

test("a range goes by the order shown, and `selected` by the order of the rows", async () => {
  const table = new Table({ rows: people, select: "multiple", sort: { key: "name" } });
  const [ada, bob, , dan] = await shownRows(table);
  await choose(table, { row: dan, from: ada });
  expect(names(table.selected)).toBe("Ada Dan Bob Cy");
  await choose(table, { row: bob, from: ada, until: dan });
  expect(names(table.selected)).toBe("Ada Bob");
  expect(table.selected[0]).toBe(people[1]);
  table.filter = "e";
  await choose(table, { row: "all" });
  expect(names(table.selected)).toBe("Eve Ada Bob");
  await choose(table, { row: "all", on: "false" });
  expect(names(table.selected)).toBe("Ada Bob");
});

test("readers of `selected` hear of selections, and not of sorting, paging or like rows", () => {
  const table = new Table({ rows: people, select: "multiple", selected: [people[1]] });
  const heard = [];
  effect(() => heard.push(names(table.selected)));
  table.set({ sort: { key: "name" }, filter: "zzz", page: 1 });
  table.rows = people.toReversed();
  table.set({ rows: people, selected: [people[3], people[0]] });
  table.select = "single";
  expect(heard).toEqual(["Ada", "Eve Bob", "Eve"]);
});

test("a selection that cannot be is refused, and the old one stays", async () => {
  const table = new Table({ rows: people, select: "single", selected: [people[0]] });
  expect(() => table.set({ selected: [{ ...people[1] }] })).toThrow(/no row .*Ada.*rowKey/);
  expect(() => table.set({ selected: people })).toThrow("at most one row");
  expect(() => new Table({ rows: people, selected: people })).toThrow("select must be");
  const [, row] = await shownRows(table);
  for (const values of [{ row: "all" }, { row: "1.99" }, { row: "9.0" }, {}])
    expect((await choose(table, values)).status).toBe(422);
  for (const state of [{ hidden: true }, { hidden: false, disabled: true }]) {
    table.set(state);
    expect((await choose(table, { row })).status).toBe(422);
  }
  expect(names(table.selected)).toBe("Eve");
});

test("rows follow signals, and a selected row counts for as long as it is among them", () => {
  const least = signal(0);
  let runs = 0;
  const rows = () => {
    runs++;
    return people.filter(({ id }) => id >= least.value);
  };
  const table = new Table({ rows, select: "multiple", selected: [people[0], people[4]] });
  table.set({ page: 1, filter: "a" });
  expect([names(table.matches), runs]).toEqual(["Ada Dan", 1]);
  least.value = 2;
  expect([names(table.selected), names(table.rows)]).toEqual(["Cy", "Dan Bob Cy"]);
  least.value = 0;
  expect(names(table.selected)).toBe("Eve Cy");
});

test("new objects are found again by rowKey, and a late click means the row that was seen", async () => {
  const order = signal("id");
  const rows = () => from(people).orderby(order.value);
  const [keyed, plain] = ["id", undefined].map(
    (rowKey) => new Table({ rows, rowKey, select: "single" }),
  );
  const [[eve, ada], [first]] = [await shownRows(keyed), await shownRows(plain)];
  await choose(keyed, { row: ada });
  await choose(plain, { row: first });
  order.value = "name";
  expect([names(keyed.selected), names(plain.selected)]).toEqual(["Ada", ""]);
  await choose(keyed, { row: eve });
  expect(names(keyed.selected)).toBe("Eve");
  expect(await (await choose(plain, { row: first })).text()).toContain("no longer in the table");
});

test("an async function keeps the old rows meanwhile, and follows what it reads after an await", async () => {
  const count = signal(1);
  let query = gate();
  const table = new Table({
    async rows() {
      await query.opened;
      if (count.value < 0) throw new Error("Bad query");
      return people.slice(0, count.value);
    },
  });
  const status = () => texts(table, "[role=status], cellwire-error summary");
  expect(await status()).toEqual(["Loading…"]);
  for (const [value, before, after] of [
    [2, "Loading…", "1–2 of 2"],
    [-1, "1–2 of 2", "Bad query"],
    [3, "1–2 of 2", "1–3 of 3"],
  ]) {
    count.value = value;
    expect(await status()).toEqual([before]);
    query.open();
    await turn();
    expect((await status())[0]).toContain(after);
    query = gate();
  }
});

test("a function that returns no rows is named as the cause", () => {
  expect(() => new Table({ rows: () => undefined }).matches).toThrow("rows function must return");
});

test("an effect can keep the first match selected", () => {
  const table = new Table({ rows: people, select: "single", sort: { key: "name" } });
  effect(() => {
    table.selected = table.matches.slice(0, 1);
  });
  table.filter = "b";
  expect(names(table.selected)).toBe("Bob");
});
