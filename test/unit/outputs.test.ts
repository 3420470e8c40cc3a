import fc from "fast-check";
import { expect, test } from "vitest";
import { OutputGroup, OutputList } from "../../notebook/outputs.js";

const stream = (text, name = "stdout") => ({ type: "stream", name, text });
const rich = (type, n, displayId?) => ({ type, data: { n }, metadata: { n }, displayId });
const clear = (wait) => ({ type: "clear_output", wait });
const outputsOf = (list) => [...list].map(({ output }) => output);
const sizeOf = (output) => output.text?.length ?? output.data?.n ?? 1;
const sum = (outputs) => outputs.reduce((total, output) => total + sizeOf(output), 0);

const message = fc.oneof(
  fc
    .tuple(fc.constantFrom("a", "bc\n"), fc.constantFrom("stdout", "stderr"))
    .map((given) => stream(...given)),
  fc
    .tuple(
      fc.constantFrom("display_data", "execute_result", "update_display_data"),
      fc.nat(99),
      fc.constantFrom("x", "y", undefined),
    )
    .map((given) => rich(...given)),
  fc.constantFrom(clear(true), clear(false), { type: "error", ename: "E" }),
);
const history = fc.array(fc.tuple(fc.nat(1), message), { maxLength: 60, size: "max" });

/** Works out what a cell shows from the whole history, rather than step by step. */
function model(history, cell) {
  const own = history
    .filter(([index, { type }]) => index === cell && type !== "update_display_data")
    .map(([, one]) => one);
  const lastOutput = own.findLastIndex(({ type }) => type !== "clear_output");
  const lastClear = own.findLastIndex(
    ({ type, wait }, at) => type === "clear_output" && (!wait || at < lastOutput),
  );
  const shown = [];
  for (const one of own.slice(lastClear + 1).filter(({ type }) => type !== "clear_output")) {
    const [, latest] = history.findLast(([, { displayId }]) => displayId === one.displayId);
    if (one.displayId) shown.push({ ...latest, type: one.type });
    else if (one.name && shown.at(-1)?.name === one.name) shown.at(-1).text += one.text;
    else shown.push({ ...one });
  }
  return shown;
}

test("two cells show what a naive model does, and their sizes and displays add up", () => {
  fc.assert(
    fc.property(history, (history) => {
      const group = new OutputGroup();
      const lists = [0, 1].map(() => new OutputList({ group, sizeOf }));
      for (const [cell, one] of history) lists[cell].apply(Object.freeze(one));
      const expected = [model(history, 0), model(history, 1)];
      expect(lists.map(outputsOf)).toEqual(expected);
      expect([...lists, group].map(({ size }) => size)).toEqual(
        [...expected, expected.flat()].map(sum),
      );
      const ids = expected.flat().flatMap(({ displayId }) => displayId ?? []);
      expect(new Set(group.displays.keys())).toEqual(new Set(ids));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("trimming keeps the end of the text within the limit, and every other output", () => {
  const textOf = (list) =>
    outputsOf(list)
      .map(({ text = "" }) => text)
      .join("");
  const othersOf = (list) => outputsOf(list).filter(({ type }) => type !== "stream");
  fc.assert(
    fc.property(history, fc.integer({ min: 1, max: 6 }), (history, limit) => {
      const [whole, trimmed] = [new OutputList(), new OutputList({ sizeOf })];
      for (const [, one] of history) {
        for (const list of [whole, trimmed]) list.apply(one);
        trimmed.trimStreams(limit);
        expect(textOf(trimmed).length).toBeLessThanOrEqual(limit);
        expect(textOf(whole).endsWith(textOf(trimmed))).toBe(true);
        expect(trimmed.isTruncated).toBe(textOf(whole).length > limit);
      }
      expect(othersOf(trimmed)).toEqual(othersOf(whole));
    }),
    { seed: 1 },
  );
});

test("a reserved place keeps its order, and a pending clear waits until it is filled", () => {
  const list = new OutputList();
  for (const one of [stream("old"), clear(true)]) list.apply(one);
  const fill = list.reserve(undefined);
  list.apply(stream("after"));
  expect(outputsOf(list).map(({ text }) => text)).toEqual(["old", undefined, "after"]);
  fill(rich("display_data", 1));
  expect(outputsOf(list)).toEqual([rich("display_data", 1), stream("after")]);
});

test("a stream continues once the item that interrupted it is deleted", () => {
  const list = new OutputList();
  list.apply(stream("a"));
  list.delete(list.push(rich("display_data", 1)));
  list.apply(stream("b"));
  expect(outputsOf(list)).toEqual([stream("ab")]);
});
