import { display, html } from "cellwire";
import { Logger } from "cellwire/log";
import { createTestHost } from "cellwire/testing";
import { parseHTML } from "linkedom";
import pino from "pino";
import { afterEach, beforeEach, expect, test } from "vitest";

let host: ReturnType<typeof createTestHost>;
beforeEach(() => {
  host = createTestHost();
});
afterEach(() => host.close());

function linesIn(markup: string) {
  const lines = parseHTML(`<main>${markup}</main>`).document.querySelectorAll(
    "[role=log] [data-cellwire-view] > div",
  );
  return [...lines].map((line) => line.textContent.replace(/^\d\d:\d\d:\d\d\.\d{3} /, ""));
}
const linesOf = async (log) => linesIn(await host.html(log));

test("messages are joined as console.log joins them, and those below the level are dropped", async () => {
  const log = new Logger({ level: "info" });
  log.debug("unseen");
  log.info("%d rows", 3, { ok: true });
  log.error("bad");
  expect(await linesOf(log)).toEqual(["info  3 rows { ok: true }", "error bad"]);
});

test("messages are text unless they are markup", async () => {
  const log = new Logger();
  log.info("<i>text</i>", <u>jsx</u>, html`<s>${"<tagged>"}</s>`);
  expect(await host.html(log)).toContain(
    "&lt;i&gt;text&lt;/i&gt; <u>jsx</u> <s>&lt;tagged&gt;</s>",
  );
});

test("history and line length are bounded", async () => {
  const log = new Logger({ maxLines: 120, maxLineLength: 8, format: ({ message }) => message });
  for (let n = 0; n < 1000; n++) log.info(n);
  log.info("1234567😀 and more");
  log.info(<b>{"x".repeat(5000)}</b>);
  const lines = await linesOf(log);
  expect(lines.slice(0, -2)).toEqual(Array.from({ length: 118 }, (_, n) => String(882 + n)));
  expect(lines.at(-2)).toBe("1234567… (11 more)");
  expect(lines.at(-1)).toMatch(/^x{8}…/);
});

test("a format that throws costs only its line", async () => {
  const log = new Logger({ format: ({ message }) => JSON.parse(message as string) });
  log.info("{");
  log.info('"fine"');
  expect(await linesOf(log)).toEqual([expect.stringContaining("Could not format"), "fine"]);
});

test("pino and console can write to it", async () => {
  const log = new Logger();
  pino({}, log).warn({ user: "ada" }, "slow query");
  pino({ formatters: { level: (level) => ({ level }) } }, log).fatal("down");
  log.write("plain\n{broken\n");
  const before = console.log;
  await host.run(() => void log.captureConsole(), { id: "capture" });
  console.log("from console");
  await host.run(() => {}, { id: "capture" });
  expect(console.log).toBe(before);
  expect(await linesOf(log)).toEqual([
    "warn  slow query { user: 'ada' }",
    "error down",
    "info  plain",
    "info  {broken",
    "info  from console",
  ]);
});

test("without a browser it is a display that updates while the cell runs", async () => {
  const log = new Logger();
  await host.run(async () => {
    display(log);
    log.info("working");
    await expect.poll(() => host.outputs.at(-1).type).toBe("update_display_data");
    log.info("done");
  });
  expect(linesIn(host.outputs.at(-1).data["text/html"])).toEqual(["info  working", "info  done"]);
});

test.each([
  [{ level: "loud" }, /"loud" is not a level/],
  [{ maxLines: 0 }, /maxLines must be a whole number above 0/],
])("bad options are refused: %o", (options, message) => {
  expect(() => new Logger(options)).toThrow(message);
});
