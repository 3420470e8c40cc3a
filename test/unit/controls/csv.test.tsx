import { Download, Table } from "cellwire/controls";
import { expect, test } from "vitest";
import { host } from "./support.js";

const save = (control) => host.request("POST", control.url("save"));
const nameOf = (response) =>
  decodeURIComponent(response.headers.get("content-disposition").split("''")[1]);

test.each([
  [-5, "-5"],
  [-1.5e-7, "-1.5e-7"],
  ["-5.25", "-5.25"],
  [-12n, "-12"],
  ["=1+1", "'=1+1"],
  ["-2+3", "'-2+3"],
  ["+49 30", "'+49 30"],
  ["@SUM(A1)", "'@SUM(A1)"],
  [" =1", "' =1"],
  ["\t1", `"'\t1"`],
  ["＝1", "'＝1"],
  ["a;=1", `"a;'=1"`],
  [Number.NEGATIVE_INFINITY, "'-Infinity"],
  ['say "hi", 😀\nbye', '"say ""hi"", 😀\nbye"'],
  ["00123", "'00123"],
  [0.25, "0.25"],
  [12345678901234567890n, "'12345678901234567890"],
  [new Date("2030-01-31"), "2030-01-31"],
  [new Date("2030-01-31T12:30Z"), "2030-01-31 12:30:00"],
  [null, '""'],
  [true, "true"],
  [{ a: [1n] }, '"{""a"":[""1""]}"'],
])("in CSV, %o is %s", (value, field) => {
  expect(new Table({ rows: [{ a: value }] }).toCSV()).toBe(`\uFEFFa\r\n${field}\r\n`);
});

test("CSV holds all matches in order, under the shown headings, and only if it is offered", async () => {
  const rows = [1, 12, 2, 13].map((n) => ({ n, twice: 2 * n, secret: "x" }));
  const columns = ["n", { key: "twice", label: "=2n", format: () => "?" }];
  const table = new Table({
    rows,
    columns,
    filter: "1",
    sort: { key: "n", descending: true },
    pageSize: 1,
  });
  expect((await save(table)).status).toBe(422);
  table.download = "n.csv";
  const response = await save(table);
  expect(nameOf(response)).toBe("n.csv");
  expect(Buffer.from(await response.arrayBuffer()).toString()).toBe(
    "\uFEFFn,'=2n\r\n13,26\r\n12,24\r\n1,2\r\n",
  );
});

test("Download takes text, any view of bytes, or a Blob, also from a promise", async () => {
  const bytes = new Uint8Array([0, 104, 105, 0]);
  const kinds = [
    "hi",
    bytes.subarray(1, 3),
    bytes.slice(1, 3).buffer,
    async () => new Blob(["hi"]),
  ];
  for (const data of kinds) expect(await (await save(new Download({ data }))).text()).toBe("hi");
  expect(nameOf(await save(new Download({ data: new File([], "own.txt") })))).toBe("own.txt");
});

test("any name stays a name", async () => {
  const name = () => '../a\\b\r\n\u202e\ud83d "é"; it\'s 100%.txt';
  expect(nameOf(await save(new Download({ name, data: "" })))).toBe(
    '.._a_b____ "é"; it\'s 100%.txt',
  );
});

test("Download names what it cannot save, and refuses when hidden or disabled", async () => {
  expect(() => new Download({})).toThrow("data must be text, bytes or a Blob");
  expect(await (await save(new Download({ data: () => [1] }))).text()).toContain("JSON.stringify");
  for (const state of [{ hidden: true }, { disabled: true }])
    expect((await save(new Download({ data: "secret", ...state }))).status).toBe(422);
});
