import { clearOutput, configure, display, markdown, updateDisplay } from "cellwire";
import { afterCell, beforeCell, cells, currentCell, lastCell } from "cellwire/notebook";
import { describe, expect, test } from "vitest";
import { deferred, host, useHost } from "./shared.js";

useHost();

const shown = (id) => cells.get(id).outputs.map((output) => output.data["text/plain"]);
const fail = () => {
  throw new RangeError("no");
};

describe("the current and the last cell", () => {
  test("have an id, a source, a count, and a result or an error", async () => {
    expect([currentCell(), lastCell()]).toEqual([undefined, undefined]);
    const result = {};
    const code = () => result;
    await host.run(code, { id: "a" });
    await host.run(
      () => {
        expect(currentCell()).toMatchObject({ id: "b", count: 2, result: undefined });
        expect(lastCell()).toMatchObject({
          id: "a",
          source: `${code}`,
          count: 1,
          error: undefined,
        });
        expect(lastCell().result).toBe(result);
      },
      { id: "b" },
    );
    await expect(host.run(fail)).rejects.toThrow("no");
    expect(lastCell()).toMatchObject({
      count: 3,
      result: undefined,
      error: expect.any(RangeError),
    });
  });

  test("late code belongs to the cell that started it", async () => {
    const gate = deferred();
    const ids = [];
    const code = () => void gate.promise.then(() => ids.push(currentCell().id));
    await host.run(code, { id: "early" });
    await host.run(() => gate.resolve());
    expect(ids).toEqual(["early"]);
  });

  test("give the handle of a result under autoId", async () => {
    configure({ autoId: true });
    await host.run(() => 1, { id: "a" });
    await host.run(() => lastCell().displays[0].update(2));
    expect(shown("a")).toEqual(["2"]);
    await host.run(() => cells.displays("a")[0].update(3));
    expect(shown("a")).toEqual(["3"]);
  });
});

describe("the record", () => {
  test("holds a cell's latest run in nbformat's shape, and gives copies", async () => {
    await host.run(() => 0, { id: "a" });
    await expect(host.run(fail, { id: "b" })).rejects.toThrow();
    const code = () => display(markdown("x")) && 1;
    await host.run(code, { id: "a" });
    cells.get("a").outputs[1].data["text/plain"] = "changed";
    expect(cells.get("a")).toEqual({
      cell_type: "code",
      id: "a",
      source: `${code}`,
      execution_count: 3,
      metadata: {},
      outputs: [
        {
          output_type: "display_data",
          data: { "text/markdown": "x", "text/plain": "x" },
          metadata: {},
        },
        {
          output_type: "execute_result",
          execution_count: 3,
          data: { "text/plain": "1" },
          metadata: {},
        },
      ],
    });
    expect(cells.get("b").outputs).toMatchObject([{ output_type: "error", ename: "RangeError" }]);
    expect([...cells].map(({ id }) => id)).toEqual(["b", "a"]);
    expect(cells.get("absent")).toBeUndefined();
  });

  test("follows updates and further views, across cells", async () => {
    await host.run(() => display(1, { id: "n" }), { id: "a" });
    await host.run(() => display(2, { id: "n" }), { id: "b" });
    expect([shown("a"), shown("b")]).toEqual([["2"], ["2"]]);
    await host.run(() => updateDisplay("n", 3), { id: "c" });
    expect([shown("a"), shown("b"), shown("c")]).toEqual([["3"], ["3"], []]);
  });

  test("follows clearing, at once and at the next output", async () => {
    const code = () => {
      display(1);
      clearOutput();
      expect(shown("a")).toEqual([]);
      display(2);
      clearOutput({ wait: true });
      expect(shown("a")).toEqual(["2"]);
      display(3);
      display(4);
    };
    await host.run(code, { id: "a" });
    expect(shown("a")).toEqual(["3", "4"]);
  });

  test("ignores the late outputs of a replaced run", async () => {
    const gate = deferred();
    await host.run(() => void gate.promise.then(() => display("stale")), { id: "a" });
    await host.run(async () => gate.resolve(), { id: "a" });
    expect(host.outputs).toHaveLength(1);
    expect(shown("a")).toEqual([]);
  });

  test("takes VS Code's URIs, and gives them ids that nbformat allows", async () => {
    const uri = (cell) => `vscode-notebook-cell:/home/a%20b/c.ipynb#W${cell}sZmlsZQ%3D%3D`;
    for (const cell of [1, 2]) await host.run(() => cell, { id: uri(cell) });
    expect(lastCell().id).toBe(uri(2));
    const { id } = cells.get(uri(1));
    expect(id).toMatch(/^[\w-]{1,64}$/);
    expect([shown(id), shown(uri(2))]).toEqual([["1"], ["2"]]);
  });

  test("keeps the newest thousand cells", async () => {
    for (let n = 0; n < 1005; n++) await host.run(() => n, { id: `c${n}` });
    expect([...cells].length).toBe(1000);
    expect([cells.get("c4"), shown("c5")]).toEqual([undefined, ["5"]]);
  });

  test("keeps within its size, and says where it left something out", async () => {
    const text = (length) => display({ "text/plain": "x".repeat(length) }, { raw: true });
    const truncated = { cellwire: { truncated: true } };
    await host.run(() => text(5e6), { id: "huge" });
    expect(shown("huge")).toEqual(["[Too large for the record of cells]"]);
    await host.run(() => Array.from({ length: 30_000 }, (_, n) => display(n)).at(0), {
      id: "many",
    });
    expect(shown("many").length).toBeLessThan(20_000);
    expect(shown("many").at(-1)).toBe("29999");
    expect([cells.get("huge").metadata, cells.get("many").metadata]).toEqual([
      truncated,
      truncated,
    ]);
    for (let n = 0; n < 20; n++) await host.run(() => text(1e6), { id: `c${n}` });
    expect([...cells].length).toBe(15);
    expect(cells.get("c19").metadata).toEqual({});
  });
});

describe("hooks", () => {
  test("are awaited before and after each cell, until removed", async () => {
    const steps = [];
    const removers = [
      beforeCell(async ({ id }) => steps.push(await `before ${id}`)),
      afterCell(({ id, result, error }) => steps.push(`after ${id}: ${result ?? error}`)),
    ];
    await host.run(() => steps.push("body"), { id: "a" });
    await expect(host.run(fail, { id: "b" })).rejects.toThrow();
    for (const remove of removers) remove();
    await host.run(() => 1);
    expect(steps).toEqual([
      "before a",
      "body",
      "after a: 2",
      "before b",
      "after b: RangeError: no",
    ]);
  });

  test("are not stacked when their cell runs again", async () => {
    const steps = [];
    const add = () => {
      beforeCell(({ count }) => steps.push(`before ${count}`));
      afterCell(({ count }) => steps.push(`after ${count}`));
    };
    await host.run(add, { id: "hooks" });
    await host.run(add, { id: "hooks" });
    await host.run(() => {});
    expect(steps).toEqual(["after 1", "after 2", "before 3", "after 3"]);
  });

  test("must be functions", () => {
    expect(() => afterCell("x")).toThrow("[cellwire] afterCell() takes a function.");
  });
});
