import { link, mount, signal, swap } from "cellwire";
import { widget } from "cellwire/anywidget";
import { Logger } from "cellwire/log";
import { pretty } from "cellwire/pretty";
import { readNotebooks } from "cellwire/scraps";
import { createTestHost } from "cellwire/testing";
import { Hono } from "hono";
import { expect, onTestFinished, test } from "vitest";

test.each([
  ["pretty", (options) => pretty(1, options)],
  ["link", (options) => link(signal(1), signal(2), options)],
  [
    "mount",
    (options) =>
      mount(
        new Hono().get("/", (c) => c.text("a")),
        options,
      ),
  ],
  ["swap", (options) => swap("#a", "b", options)],
  ["Logger", (options) => new Logger(options)],
  ["widget", (options) => widget({ esm: "export default {}", ...options })],
  ["readNotebooks", (options) => readNotebooks("api", options)],
])("%s warns once of an option that it lacks, and goes on", async (name, call) => {
  const host = createTestHost();
  onTestFinished(host.close);
  const outputs = await host.run(async () => {
    for (const options of [{}, { depth: 1 }, { depth: 2 }]) await call(options);
  });
  expect(outputs.map(({ text }) => text)).toEqual([
    expect.stringContaining(`${name}() has no option "depth". It has: `),
  ]);
});
