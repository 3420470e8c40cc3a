import fc from "fast-check";
import { expect, test } from "vitest";
import { ansiHtml, overwritten } from "../../standalone/page/ansi.js";
import { closeTags } from "../../standalone/page/close-tags.js";
import { summaryOf } from "../../standalone/page/markdown-cell.js";
import { outputHtml } from "../../standalone/page/output.js";
import { isLoopback } from "../../standalone/serve/addresses.js";
import { CellOutputs } from "../../standalone/serve/cell-outputs.js";
import { Password } from "../../standalone/serve/password.js";
import { decodeMessage, encodeMessage } from "../../widget/protocol/web.js";

test.each([
  [
    "\x1b[1;32ma\x1b[22mb\x1b[39m<",
    '<span style="font-weight:bold;color:var(--ansi-2)">a</span><span style="color:var(--ansi-2)">b</span>&#60;',
  ],
  ["\x1b[38;5;196ma\x1b[m", '<span style="color:rgb(255,0,0)">a</span>'],
  ["\x1b[48;2;1;2;3;4ma", '<span style="background:rgb(1,2,3);text-decoration:underline">a</span>'],
  ["\x1b[2Ka", "a"],
])("console colours: %j", (text, html) => expect(ansiHtml(text)).toBe(html));

test("a return overwrites its line, however the text is cut", () => {
  fc.assert(
    fc.property(fc.array(fc.stringMatching(/^[ab\r\n]{0,4}$/)), (pieces) => {
      expect(pieces.reduce((text, piece) => overwritten(text + piece), "")).toBe(
        overwritten(pieces.join("")),
      );
    }),
    { seed: 1 },
  );
  expect(overwritten("1%\r2%\r\nok\r")).toBe("2%\nok\r");
});

test.each([
  ["<div><table><tr><td>a", "<div><table><tr><td>a</td></tr></table></div>"],
  ["<b>a<!-- b", "<b>a<!-- b--></b>"],
  ['a<a href="b', "a"],
  ["<p>a<br><img src=b>", "<p>a<br><img src=b>"],
  ["<svg><path/></svg>1 < 2", "<svg><path/></svg>1 < 2"],
])("open HTML is closed: %s", (html, closed) => expect(closeTags(html)).toBe(closed));

test("the data of a type that nothing draws stays out of the page", () => {
  const draw = (data: Record<string, unknown>) =>
    outputHtml({ type: "display_data", data, metadata: {} });
  expect(draw({ "application/x-own+json": { key: "secret" } })).toBe("");
  expect(draw({ "application/x-own+json": "secret", "text/plain": "a" })).toBe(
    '<pre class="cellwire-text">\na</pre>',
  );
});

test("a page that is sent only changes ends up with what a new page gets", () => {
  const display = (type: string, text: string, displayId?: string) => ({
    type,
    data: { "text/plain": text },
    metadata: {},
    displayId,
  });
  const [text, name] = [
    fc.constantFrom("a", "b\n", "\rc", `${"d".repeat(5000)}\n`),
    fc.constantFrom("x", "y", undefined),
  ];
  const output = fc.oneof(
    text.map((text) => ({ type: "stream", name: "stdout", text })),
    fc.boolean().map((wait) => ({ type: "clear_output", wait })),
    fc
      .tuple(fc.constantFrom("display_data", "update_display_data"), text, name)
      .map((given) => display(...given)),
  );
  fc.assert(
    fc.property(fc.array(fc.array(fc.tuple(fc.nat(1), output))), (turns) => {
      const outputs = new CellOutputs(() => {});
      const page: { id: number; html?: string }[][] = [[], []];
      for (const turn of turns) {
        const seen = outputs.revision;
        for (const [index, one] of turn) outputs.add(index, one as never);
        for (const { index, outputs: sent } of outputs.changesSince(seen))
          page[index] = sent.map((one) => page[index].find(({ id }) => id === one.id) ?? one);
      }
      expect(page).toEqual([outputs.cell(0).outputs, outputs.cell(1).outputs]);
    }),
    { seed: 1 },
  );
});

test("a message keeps its buffers", () => {
  const buffers = [Uint8Array.of(1, 2), Uint8Array.of(), Uint8Array.of(3)];
  expect(decodeMessage(encodeMessage({ a: "é" }, buffers))).toEqual([{ a: "é" }, buffers]);
});

test("only addresses of this machine's own are loopback", () => {
  const hosts = ["localhost", "127.0.0.1", "127.8.0.1", "::1", "::ffff:127.0.0.1"];
  const others = ["", "0", "0.0.0.0", "::", "127.0.0.1.example", "a.localhost.example", "10.0.0.1"];
  expect([...hosts, ...others].filter(isLoopback)).toEqual(hosts);
});

test("each wrong guess from the third doubles its sender's wait, and all senders share a rate", () => {
  const password = new Password("right");
  for (const _ of [1, 2, 3]) expect(password.check("no", "a", 0)).toBe("wrong");
  expect([password.check("right", "a", 0), password.check("right", "b", 0)]).toEqual([
    { seconds: 1 },
    "right",
  ]);
  expect([password.check("no", "a", 1000), password.check("no", "a", 1000)]).toEqual([
    "wrong",
    { seconds: 2 },
  ]);
  expect(password.check("right", "a", 3000)).toBe("right");
  const many = Array.from({ length: 50 }, (_, sender) =>
    password.check("no", String(sender), 9000),
  );
  expect(many.filter((verdict) => verdict === "wrong")).toHaveLength(10);
});

test("a title and a description give their formulas as they were written", () => {
  const source = "# Growth as $e^x$\n\nWhere $\\frac{a'}{b} < 1$ and *more*.";
  expect(summaryOf([{ cell_type: "markdown", source }])).toEqual({
    title: "Growth as $e^x$",
    description: "Where $\\frac{a'}{b} < 1$ and more.",
  });
});
