import fc from "fast-check";
import { expect, test } from "vitest";
import { Terminal } from "../../../cells/process/terminal.js";

function outputsOf(...writes: string[]) {
  const outputs = [];
  const terminal = new Terminal("stdout", (output) => outputs.push(output));
  for (const text of writes) terminal.write(text);
  terminal.flush();
  return outputs;
}

const sent = (...writes: string[]) =>
  outputsOf(...writes)
    .map(({ text = "" }) => text)
    .join("");

/** As JupyterLab has it: after "\r", text overwrites the line's start and keeps the rest. */
const shown = (...writes: string[]) =>
  sent(...writes)
    .split("\n")
    .map((line) => line.split("\r").reduce((old, text) => text + old.slice(text.length)))
    .map((line) => line.trimEnd())
    .join("\n");

const drawings = (...writes: string[]) =>
  outputsOf(...writes).flatMap(({ data }) => data?.["text/plain"] ?? []);

test("text with colours passes unchanged, and no cut between writes splits a character", () => {
  const piece = fc.constantFrom("a", "😀", "\n", "\r", "\b", "\x1b[31m", "\x1b[38;5;9m", "[");
  fc.assert(
    fc.property(fc.string({ unit: piece }), fc.nat(), (text, place) => {
      const writes = [text.slice(0, place % 20), text.slice(place % 20)];
      expect(sent(...writes)).toBe(text);
      for (const output of outputsOf(...writes)) expect(output.text.isWellFormed()).toBe(true);
    }),
    { seed: 11, numRuns: 500 },
  );
});

test.each([
  [["working", "\x1b[1G", "\x1b[0K", "ok\n", "next"], "ok\nnext"],
  [["working", "\x1b[1G", "ok", "\x1b[K", "\n"], "ok\n"],
  [["working\r\x1b[2Kok\nnext\n"], "ok\nnext\n"],
  [["50%", "\x1b[3D", "6"], "60%"],
  [["\x1b[32mlong\x1b[39m", "\x1b[2", "K\x1b[G", "ok"], "\x1b[39mok"],
  [["\x1b7\x1b[?25l\x1b]0;title\x07a\x1b[?25h\x1b8\n"], "a\n"],
  [["\x1b[?2026h", "never ended"], "never ended"],
  [["a\x1b[999999999999Cb"], `a${" ".repeat(1000)}b`],
])("a line that is edited by %j ends as in a terminal", (writes, line) => {
  expect(shown(...writes)).toBe(line);
});

test("lines that are redrawn together are one display, and text goes on below it", () => {
  const writes = ["\x1b[?25l", "a 1\nb 1\n", "\x1b[2A\x1b[Ja 2\nb 2\n", "\x1b[?25h", "done\n"];
  expect(drawings(...writes)).toEqual(["a 1\nb 1", "a 2\nb 2"]);
  expect(outputsOf(...writes).map(({ type }) => type)).toEqual([
    "display_data",
    "update_display_data",
    "stream",
  ]);
  expect(sent(...writes)).toBe("done\n");
});

test("a long log under a hidden cursor loses no line, and is not sent again and again", () => {
  const lines = Array.from({ length: 1000 }, (_, index) => `line ${index}`);
  const outputs = outputsOf("\x1b[?25l", ...lines.map((line) => `${line}\n`));
  const last = new Map(outputs.map(({ displayId, data }) => [displayId, data["text/plain"]]));
  expect([...last.values()].join("\n")).toBe(lines.join("\n"));
  expect(last.size).toBe(5);
});

test("moves up and down cannot make a drawing grow without limit", () => {
  const drawing = drawings(`a${"\x1b[999Ab".repeat(50)}${"\x1b[999Bc".repeat(50)}`).at(-1);
  expect(drawing.split("\n").length).toBeLessThan(1100);
  expect(drawing.replace(/\s/g, "")).toHaveLength(101);
});
