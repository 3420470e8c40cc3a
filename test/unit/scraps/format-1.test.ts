import { join } from "node:path";
import { encoders, readNotebook } from "cellwire/scraps";
import { expect, onTestFinished, test } from "vitest";
import { checkout } from "../../support/scratch.js";

test("scraps of each kind that version 0.1 saved are read whole", async () => {
  encoders.register({
    name: "set",
    encodable: (value) => value instanceof Set,
    encode: (set) => [...set],
    decode: (data) => new Set(data),
  });
  onTestFinished(() => void encoders.unregister("set"));
  const { scraps, problems } = await readNotebook(join(checkout, "test/fixtures/format-1.ipynb"));
  expect(problems).toEqual([]);
  expect([...scraps.values()].map(({ name, encoder, data }) => [name, encoder, data])).toEqual([
    ["text", "text", "Zoë 東京 🚀"],
    ["json", "json", { accuracy: 0.93, layers: [1, null, true] }],
    [
      "table",
      "pandas",
      [
        { epoch: 1, loss: 0.41, id: 2n ** 62n, when: new Date("2024-07-01T12:00Z"), tags: ["a"] },
        { epoch: 2, loss: 0.27, id: 1n, when: new Date("2024-07-02T12:00Z"), tags: [] },
      ],
    ],
    ["shown", "json", [1, 2]],
    ["verdict", "display", undefined],
    ["notes", "display", undefined],
    ["tags", "set", new Set(["fast", "small"])],
  ]);
  expect(scraps.get("shown").display.data["text/plain"]).toBe("[ 1, 2 ]");
  expect(scraps.get("verdict").display.data["text/html"]).toContain("<b>Good enough</b>");
  expect(scraps.get("notes").display.data["text/markdown"]).toBe("*Noted*");
});
