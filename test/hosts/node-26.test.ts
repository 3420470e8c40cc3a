import { expect, test } from "vitest";
import { jsonOf, ownKernel, run } from "../kernel/fixture.js";
import { testOnNode } from "../kernel/on-node.js";

testOnNode(26);

test("Temporal values show as dates, and sort by time", async () => {
  const kernel = await ownKernel();
  const day = `const day = Temporal.PlainDate.from("2024-01-02"); [day, day.toPlainYearMonth()]`;
  expect(await run(kernel, day)).toBe(
    "[ Temporal.PlainDate 2024-01-02, Temporal.PlainYearMonth 2024-01 ]",
  );
  const { outputs } = await kernel.execute(`
    import { Table } from "cellwire/controls";
    const rows = [["PT90M", "09:00[UTC]"], ["P1D", "08:00[UTC]"], ["PT5S", "10:00[Asia/Tokyo]"]].map(
      ([span, at], id) => ({ id, day, span: Temporal.Duration.from(span), at: Temporal.ZonedDateTime.from("2024-01-02T" + at) }),
    );
    rows`);
  expect(outputs[0].content.data["text/html"]).toMatch(/>2024-01-02<.*>PT90M</);
  const order = (key) => `new Table({ rows, sort: { key: "${key}" } }).matches.map(({ id }) => id)`;
  expect(await jsonOf(kernel, order("span"))).toEqual([2, 0, 1]);
  expect(await jsonOf(kernel, order("at"))).toEqual([2, 1, 0]);
});
