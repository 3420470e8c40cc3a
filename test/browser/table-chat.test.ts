import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { activated, sharedNotebook, textOf } from "./shared.js";

const { notebook, page, ask } = await sharedNotebook();

await notebook.add(`import { Download, Table } from "cellwire/controls";
  const cars = Array.from({ length: 12 }, (_, id) => ({ id, name: "Car " + id, kind: id % 2 ? "van" : "coupé" }));`);

const live = async (source: string) => activated(await notebook.add(source));
const inKernel = (code: string) => expect.poll(() => ask(code));
const selected = (table: string) => inKernel(`${table}.selected.map((car) => cars.indexOf(car))`);
const rowOf = (output, id: number) =>
  output.locator("tr", { has: page.getByText(`Car ${id}`, { exact: true }) });
const ticks = (output) =>
  expect.poll(() =>
    output.locator("tbody input").evaluateAll((all) => all.map((box) => +box.checked).join("")),
  );

async function saved(button) {
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return [download.suggestedFilename(), readFileSync(await download.path(), "utf8")];
}

test("rows are selected by mouse, and stay so through sorting, filtering and paging", async () => {
  const output =
    await live(`const many = new Table({ rows: cars, select: "multiple", pageSize: 5, download: "cars.csv" });
    <div>{many}{view(() => <p>{many.selected.length}</p>)}</div>`);
  await rowOf(output, 1).click();
  await rowOf(output, 3).getByRole("checkbox").check();
  await output.getByLabel("Go to the next page").click();
  await rowOf(output, 6).click({ modifiers: ["Shift"] });
  await selected("many").toEqual([1, 3, 4, 5, 6]);
  await ticks(output).toBe("11000");
  await output.getByRole("button", { name: "kind" }).click();
  await ticks(output).toBe("00110");
  await output.getByLabel("Filter rows").fill("van");
  await output.getByLabel("Select all 6 rows").check();
  await textOf(output.locator("p")).toBe("8");
  await textOf(output.getByRole("status")).toBe("1–5 of 6 (filtered from 12), 8 selected");
  await output.getByLabel("Filter rows").fill("coupé 1");
  await ticks(output).toBe("0");
  expect(await saved(output.getByLabel("Download CSV"))).toEqual([
    "cars.csv",
    "\uFEFFid,name,kind\r\n10,Car 10,coupé\r\n",
  ]);
  await ask("many.set({ filter: '', sort: undefined, selected: [cars[2]] })");
  await ticks(output).toBe("00100");
});

test("rows are selected by keyboard, across pages", async () => {
  const output = await live(
    `const keyed = new Table({ rows: cars, select: "multiple", pageSize: 3 }); keyed`,
  );
  await output.getByRole("button", { name: "kind" }).focus();
  for (const key of ["Tab", "Space", "End", "Shift+ArrowDown"]) await page.keyboard.press(key);
  await selected("keyed").toEqual([0, 2, 3]);
  for (const key of ["Shift+End", "Shift+ArrowUp"]) await page.keyboard.press(key);
  await selected("keyed").toEqual([0, 2, 3, 4]);
  await page.keyboard.press("PageDown");
  await textOf(output.locator("tr:focus")).toContain("Car 7");
  await page.keyboard.press("ControlOrMeta+a");
  await selected("keyed").toHaveLength(12);
  await page.keyboard.press("Escape");
  await ticks(output).toBe("000");
});

test("a single selection moves and clears, and a button in a cell does not select", async () => {
  const output = await live(`let pressed = 0;
    const one = new Table({ rows: cars.slice(0, 3), select: "single",
      columns: ["name", { key: "id", format: () => <button onClick={() => pressed++}>Go</button> }] }); one`);
  await output.getByText("Car 0").click();
  await rowOf(output, 2).getByRole("radio").click();
  await rowOf(output, 1).getByRole("button").click();
  await inKernel("pressed").toBe(1);
  await selected("one").toEqual([2]);
  await ticks(output).toBe("001");
  await output.getByText("Car 2").click();
  await ticks(output).toBe("000");
});

test("Download saves what is made at the click, and shows a failure in place", async () => {
  const output = await live(`let clicks = 0;
    new Download({ name: "it's é; 100%.json", async data() { if (++clicks === 2) throw new Error("No data"); return "n" + clicks; } })`);
  expect(await saved(output.getByRole("button"))).toEqual(["it's é; 100%.json", "n1"]);
  await output.getByRole("button").click();
  await textOf(output.getByRole("alert")).toContain("No data");
  expect((await saved(output.getByRole("button")))[1]).toBe("n3");
  expect(await output.getByRole("alert").count()).toBe(0);
});
