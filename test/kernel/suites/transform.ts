import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonOf, run, sharedKernel } from "../fixture.js";

const kernel = sharedKernel();

// In these, E is an expression, V a variable to assign, and «…» a type that plain JavaScript omits.
// The first use of L, C or F declares a variable, a constant or a function, and later uses repeat it.
const EXPRESSIONS = [
  "E + E",
  "(E, E)",
  "(E« as number») * 0.5",
  "-(E)",
  "(E > 2 ? E : E)",
  "(await (E))",
  "V++",
  "(V += E)",
  "[E, E][1]«!»",
  "(async () => await (E)).length",
  "(typeof 1).length",
  "(null ?? 3)",
];
const STATEMENTS = [
  "let L«: number» = E",
  "const C = E",
  "var L = E",
  "«export »const C = E",
  "let L; L = E",
  "const { a: C = 7 } = { a: E > 1 ? undefined : E }",
  "let [, L] = [E, E]",
  "if (E > 1) { var L = E } else L = 0",
  "for (var L = 0; L < 2; L++) log.push(L)",
  "for (var L of [1, E]);",
  "V = E",
  "log.push(E)",
  "log.push(F(1)); function F(n«: number») { return n ? F(n - 1) + 1 : R }",
  "function F«<T>»(n) { return (V += n) }",
  "const F = (n) => ({ n: n + R }).n",
  "class K { static #n = R; static get n() { return K.#n } }; log.push(K.n, K.name)",
  "for (let i = 0; i < 3; i++) V += E",
  "for (const i of [1, 2]) { V = i; log.push(E) }",
  "outer: for (const i of [1, 2]) for (;;) { V += i; continue outer }",
  "for await (const i of [E, E]) V -= i",
  "do V *= 0.5; while (false)",
  "{ let V = 9; log.push(V) }",
  "try { for (;;) { V++; throw E } } catch (caught) { log.push(caught) }",
  "switch (E) { case 1: V = 5; break; default: log.push(0) }",
  "for (const i of [1]) ({ a: V } = { a: E })",
  "log.push(await (async () => { while (true) return await (E) })())",
  "«interface Unused { a: 1 };»log.push(1)",
];

const choices = fc.array(fc.nat(1000), { minLength: 12, maxLength: 12 });
const steps = fc.array(
  fc.record({
    template: fc.constantFrom(...STATEMENTS),
    choices,
    end: fc.constantFrom(";", "\n", "; // note\n", "cell"),
  }),
  { maxLength: 12, size: "max" },
);
let programs = 0;

/** Fills in the templates. The kernel is shared, so each program has names of its own. */
function toCells(chosen: { template: string; choices: number[]; end: string }[]) {
  const prefix = `p${programs++}_`;
  const known = { L: [`${prefix}first`], C: [] as string[], F: [] as string[], K: [] as string[] };
  const cells = [`const log = []; let ${prefix}first = 1;`];
  for (const [index, { template, choices, end }] of chosen.entries()) {
    let turn = 0;
    const pick = (list: string[]) =>
      list[(choices[turn++ % choices.length] as number) % list.length] as string;
    const read = () => pick([...known.L, ...known.C, "0", "2"]);
    const fill = (text: string, depth: number): string => {
      const variable = pick(known.L);
      return text.replace(/\b[EVRLCFK]\b/g, (mark) => {
        if (mark === "V") return variable;
        if (mark === "R") return read();
        if (mark !== "E") return `${prefix}${mark}${index}`;
        const leaves = [read(), ...known.F.map((name) => `${name}(2)`)];
        return depth > 1 ? pick(leaves) : fill(pick([...EXPRESSIONS, ...leaves]), depth + 1);
      });
    };
    const statement = fill(template, 0);
    cells.push(`${cells.pop()}${statement}${end === "cell" ? "" : end}`);
    if (end === "cell") cells.push("");
    for (const [mark, names] of Object.entries(known)) {
      if (new RegExp(`\\b${mark}\\b`).test(template)) names.push(`${prefix}${mark}${index}`);
    }
  }
  return { cells, state: `[log, ${[...known.L, ...known.C]}]` };
}

const typed = (code: string) => code.replace(/[«»]/g, "");
const plain = (code: string) => code.replace(/«.*?»/g, "");

test("a program cut into cells does what it does in plain JavaScript", async () => {
  const property = fc.asyncProperty(steps, async (chosen) => {
    const { cells, state } = toCells(chosen);
    const whole = `(async () => { "use strict"; ${plain(cells.join(";\n"))}\n; return JSON.stringify(${state}) })()`;
    const expected = JSON.parse(await runInNewContext(whole));
    await run(kernel, ...cells.map(typed));
    expect(await jsonOf(kernel, state), cells.join("\n---\n")).toEqual(expected);
  });
  await fc.assert(property, { seed: 6, numRuns: 120 });
});

test("a cell's result is the value of its last expression", async () => {
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("0", "1.5", "null", "undefined", "true", "NaN"),
      fc
        .tuple(fc.constantFrom("-", "!", "~", "void "), tie("expression"))
        .map(([sign, a]) => `${sign}(${a})`),
      fc
        .tuple(
          tie("expression"),
          fc.constantFrom("+", "===", "&&", "??", ",", "<"),
          tie("expression"),
        )
        .map(([a, sign, b]) => `(${a}) ${sign} (${b})`),
    ),
  }));
  const before = fc.constantFrom(
    "",
    "Math.abs(9);",
    "let some«: string» = 'a;';\n",
    "<p>it's</p>;",
  );
  const after = fc.constantFrom("", ";", " // a; b", "; /* c */\n");
  const property = fc.asyncProperty(before, expression, after, async (start, code, end) => {
    const value = runInNewContext(code as string);
    const shown = Object.is(value, -0) ? "-0" : value === undefined ? undefined : String(value);
    expect(await run(kernel, typed(start) + code + end)).toBe(shown);
  });
  await fc.assert(property, { seed: 6, numRuns: 100 });
});
