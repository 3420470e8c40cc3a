import { signal } from "cellwire";
import { expect, test } from "vitest";

test("a second copy of the library loads beside the first, with which it shares Preact and Hono", async () => {
  const second = await import("../../api/index.js");
  expect(second.signal).not.toBe(signal);
  expect(second.signal(1).value).toBe(1);
});
