import fc from "fast-check";
import { expect, test } from "vitest";
import { applyDelta, deltaOf } from "../../../widget/protocol/delta.js";

const PIECES = ["<td>", "</td>", "😀", "😁", "a", "😀".repeat(40), "<tr class=row>".repeat(90)];
const texts = fc.array(fc.constantFrom(...PIECES), { maxLength: 60 }).map((all) => all.join(""));
const sizeOf = (before, after) => JSON.stringify(deltaOf(before, after)).length;

test("a delta gives the new text, and never holds half a character", () => {
  fc.assert(
    fc.property(texts, texts, texts, texts, (a, b, c, d) => {
      const [before, after] = [a + b + c, d + c + a];
      const delta = deltaOf(before, after);
      expect(applyDelta(before, delta)).toBe(after);
      for (const piece of delta) expect(String(piece).isWellFormed()).toBe(true);
    }),
    { seed: 12, numRuns: 300 },
  );
});

test("a log that loses its first line and gains a last sends only that", () => {
  const log = (from) => Array.from({ length: 1000 }, (_, n) => `<p>line ${from + n}</p>`).join("");
  expect(sizeOf(log(0), log(1))).toBeLessThan(150);
});

test("two changes far apart in a grid of like cells send only those", () => {
  const cells = fc.sample(fc.constantFrom("on", "off"), { seed: 12, numRuns: 10_000 });
  const grid = (list) => list.map((state) => `<td class="${state}"></td>`).join("");
  const changed = cells.with(10, "first").with(9000, "second");
  expect(sizeOf(grid(cells), grid(changed))).toBeLessThan(150);
});
