import fc from "fast-check";
import { expect, test } from "vitest";
import { orderOf } from "../../../ui/table/sort.js";
import { atOnce } from "../../../ui/table/work.js";

const { compare } = new Intl.Collator(undefined, { numeric: true });
const made = (pieces: string[], maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...pieces), minLength: 4, maxLength, size: "max" });

test.each(
  Object.entries({
    "words in both cases": made([..."abcABC xyz"], 14),
    "numbers within texts": made([..."0019a.-"], 24),
    "a shared start that ends in a digit": fc.nat().map((n) => `https://example.org/1${n}`),
    "long starts that most share": made([..."abc12"], 9).map(
      (end) => end[0] + "x".repeat(40) + end,
    ),
    "accents, ligatures and other scripts": made([..."asßæeé\u0301\u200b٣3中😀\ud800"], 8),
  }),
)("many distinct texts sort exactly as the collator has them: %s", (_, text) => {
  const texts = fc.sample(text, { numRuns: 6000, seed: 1, unbiased: true });
  texts.push(...texts.slice(0, 100));
  for (const sign of [1, -1]) {
    const expected = [...texts.keys()].sort(
      (a, b) => sign * compare(texts[a] as string, texts[b] as string),
    );
    const order = atOnce(orderOf((at) => texts[at], texts.length, sign < 0));
    expect([...order]).toEqual(expected);
  }
});
