import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { link, signal, view } from "cellwire";
import { widget } from "cellwire/anywidget";
import { createTestHost, type TestHost } from "cellwire/testing";
import { beforeEach, expect, test } from "vitest";
import { scratchFolder } from "../support/scratch.js";

const esm = "export default {}";
let host: TestHost;
beforeEach(() => {
  host = createTestHost();
  return host.close;
});

test("traits are signals that views follow and that link takes, both ways", async () => {
  const dial = widget({ esm, state: { level: 1 } });
  const heard = [];
  dial.on("change:level", (level, previous) => heard.push([previous, level]));
  const level = signal(2);
  link(level, dial.signal("level"));
  const text = view(() => <p>Level {dial.get("level")}</p>);
  expect(await host.html(text)).toContain("Level 2");
  dial.set("level", 3);
  dial.set("level", 3);
  expect(await host.html(text)).toContain("Level 3");
  expect([level.value, heard.join(" ")]).toEqual([3, "1,2 2,3"]);
});

test("a value that cannot travel is refused, and the trait keeps its own", () => {
  const dial = widget({ esm, state: { level: 1 } });
  expect(() => {
    dial.signal("level").value = { deep: new Map() };
  }).toThrow('"level.deep" is not JSON');
  expect(dial.get("level")).toBe(1);
  dial.close();
  expect(() => dial.set("level", 2)).toThrow("closed");
});

test("the HTML holds the fallback as it is now, and neither the module nor the state", async () => {
  const fallback = () => <b>At {dial.get("level")}</b>;
  const dial = widget({ esm, state: { level: 1, key: "secret" }, fallback });
  dial.set("level", "<5");
  const html = await host.html(dial);
  expect(html).toContain("<b>At &lt;5</b>");
  expect(html).not.toMatch(/secret|export default/);
});

test.each([
  [undefined, "needs `esm`"],
  [{ esm, entry: "./a.ts" }, "not both"],
  [{ entry: "./absent.ts" }, "absent.ts does not exist"],
  [{ entry: "https://example.com/a.js" }, "Give an address as `esm`"],
])("the options %j are refused", (options, reason) => {
  expect(() => widget(options)).toThrow(reason);
});

test.each([
  ['\nimport "not-installed/sub";', /esm:2:8: Could not resolve.*npm install not-installed</s],
  ['import "./absent.js";', /esm:1:8: Could not resolve [^ ]*absent.js&quot;</],
  ['import { readFile } from "node:fs"; readFile();', /esm:1:26: Could not resolve/],
])("the error of %j names its line", async (source, error) => {
  expect(await host.html(widget({ esm: source }))).toMatch(error);
});

test.each([
  'import a from "https://example.com/a.js"; export default a;',
  'export default { render: () => import("only-if-installed") };',
  '// import a from "b"\nexport default {};',
])("%j is left to the browser", async (source) => {
  expect(await host.html(widget({ esm: source }))).not.toContain("cellwire-error");
});

test("a build that failed is tried again for the next widget", async () => {
  const folder = scratchFolder("widget");
  const entry = join(folder, "main.ts");
  writeFileSync(entry, 'export { default } from "./late.js";');
  expect(await host.html(widget({ entry }))).toContain("main.ts:1:25");
  writeFileSync(join(folder, "late.ts"), esm);
  expect(await host.html(widget({ entry }))).not.toContain("cellwire-error");
});
