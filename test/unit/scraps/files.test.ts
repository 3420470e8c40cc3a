import { truncateSync } from "node:fs";
import { dirname } from "node:path";
import { readNotebook } from "cellwire/scraps";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson } from "../../../notebook/json/parse.js";
import { writeJson } from "../../../notebook/json/write.js";
import { fileOf, scrap, shown, withOutputs } from "./notebooks.js";

const words = "Zoë\n東京 🚀";
const text = withOutputs(scrap("né", words, "text"), shown("né", { "text/plain": words }));
const utf16 = (content) => Buffer.from(content, "utf16le");
const lines = ["Zoë\n", "東京 🚀"];

test.each([
  ["a byte-order mark", `\uFEFF${text}`],
  ["UTF-16", utf16(`\uFEFF${text}`)],
  ["big-endian UTF-16", utf16(`\uFEFF${text}`).swap16()],
  ["unmarked UTF-16", utf16(text)],
  ["unmarked big-endian UTF-16", utf16(text).swap16()],
  ["CRLF", text.replaceAll("\n", "\r\n")],
  ["lists of lines", withOutputs(scrap("né", lines, "text"), shown("né", { "text/plain": lines }))],
])("a file with %s gives the same result", async (_, content) => {
  const { scraps } = await readNotebook(fileOf(content, "RUN.IPYNB"));
  const display = { data: { "text/plain": words }, metadata: {} };
  expect([...scraps.values()]).toEqual([{ name: "né", data: words, encoder: "text", display }]);
});

test("a list of strings stays a list where it is JSON", async () => {
  const content = withOutputs(scrap("a", lines), shown("a", { "application/json": lines }));
  const { data, display } = (await readNotebook(fileOf(content))).scraps.get("a");
  expect([data, display.data["application/json"]]).toEqual([lines, lines]);
});

test.each([
  ["NaN", Number.NaN],
  ["[Infinity, -Infinity]", [Infinity, -Infinity]],
  ["9007199254740991", 9007199254740991],
  ["9007199254740992", 9007199254740992n],
  ["[-9007199254740993, 1]", [-9007199254740993n, 1]],
  [`1${"0".repeat(30)}`, 10n ** 30n],
  [
    "[1e+20, 12345678901234567890.5, 0.12345678901234567]",
    [1e20, 1.2345678901234567e19, 0.12345678901234566],
  ],
])("the number %s is read as Python reads it", async (literal, expected) => {
  const lookalike = 'NaN \\" 9007199254740993 \\';
  const content = withOutputs(scrap("s", lookalike, "text"), scrap("n", `<<${literal}>>`));
  const notebook = await readNotebook(fileOf(content));
  expect([notebook.get("s"), notebook.get("n")]).toEqual([lookalike, expected]);
});

test("any JSON with Python's numbers in it is parsed exactly", () => {
  const big = fc.bigInt({ min: 2n ** 53n, max: 2n ** 200n });
  const values = fc.array(
    fc.oneof(
      fc.jsonValue(),
      fc.double(),
      big,
      big.map((n) => -n),
    ),
  );
  fc.assert(
    fc.property(values, (value) => void expect(parseJson(writeJson(value))).toEqual(value)),
    { seed: 7, numRuns: 300 },
  );
});

test("a file that is cut at any byte is called truncated", async () => {
  const content = Buffer.from(
    withOutputs(scrap("é🚀\u0001", [true, null, -1.5e-7, "<<-Infinity>>", "<<NaN>>"])),
  );
  const file = fileOf(content);
  for (let length = content.length - 1; length > 0; length--) {
    truncateSync(file, length);
    await expect(readNotebook(file), `${length} bytes`).rejects.toThrow("it is truncated");
  }
});

test.each([
  ["merge-conflict markers at line 2", text.replace("\n", "\n<<<<<<< HEAD\n=======\n>>>>>>> b\n")],
  ["nbformat 3 is not supported", '{"nbformat": 3, "worksheets": []}'],
  ["nbformat 5 is not supported", '{"nbformat": 5, "cells": []}'],
  ["not a notebook", "null"],
  ["no list of cells", '{"nbformat": 4, "cells": [1]}'],
  ["it is empty", "\n"],
  ["Git LFS pointer", "version https://git-lfs.github.com/spec/v1\n"],
  ["HTML", "<!DOCTYPE html>"],
  ["not valid JSON at line 2", '{"a": NaN\n"b": 1}'],
  ["not valid JSON", "{NaN: 1}"],
  ["line 2 is not valid UTF-8", Buffer.from('{\n"é": 1}', "latin1")],
  ["more than 4300 digits", `[${"1".repeat(1e7)}]`],
  ["UTF-32", Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0])],
  ["nested more than 1000 levels", "[".repeat(1e5) + "]".repeat(1e5)],
])("the message says: %s", async (cause, content) => {
  const file = fileOf(content);
  const { message } = await readNotebook(file).catch((error) => error);
  expect(message).toContain(`[cellwire] Cannot read ${file}: `);
  expect(message).toContain(cause);
});

test("a missing file, a folder and a file past the limit are refused", async () => {
  const file = fileOf(text);
  await expect(readNotebook(`${file}x`)).rejects.toThrow("does not exist");
  await expect(readNotebook(dirname(file))).rejects.toThrow("Use readNotebooks");
  truncateSync(file, 257e6);
  await expect(readNotebook(file)).rejects.toThrow("it is 257 MB, and the limit is 256 MB");
});

test("a notebook of 100 MB opens", async () => {
  const image = { data: { "image/png": "A".repeat(1e6) } };
  const content = withOutputs(...Array(100).fill(image), scrap("last", "<<NaN>>"));
  expect((await readNotebook(fileOf(content))).get("last")).toBeNaN();
});
