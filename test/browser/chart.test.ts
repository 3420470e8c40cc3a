import { afterAll, expect, test } from "vitest";
import { has } from "./exceptions.js";
import { activated, savedHtml, sharedNotebook, textOf } from "./shared.js";

const { notebook, page, body, ask } = await sharedNotebook();
const requested: string[] = [];
page.on("request", (request) => requested.push(request.url()));
const devtools = await page.context().newCDPSession(page);
// The time zone goes with it. In VS Code, later files have the same window.
afterAll(() => devtools.detach());
await devtools.send("Emulation.setTimezoneOverride", { timezoneId: "Pacific/Auckland" });
await notebook.add(`import { Chart, Tabs } from "cellwire/controls";
  process.env.TZ = "America/Los_Angeles";
  const rows = Array.from({ length: 30 }, (_, n) => ({ n, y: (n * 7) % 10, kind: "abc"[n % 3], at: new Date(Date.UTC(2030, 0, 31, n)) }));
  const q = (field) => ({ field, type: "quantitative" });
  const xy = { x: q("n"), y: q("y") };
  const picked = (chart) => chart.selected.map((row) => rows.indexOf(row));`);

async function add(source: string) {
  const output = await activated(await notebook.add(source));
  await output.locator(".marks").first().waitFor({ state: "attached" });
  await output.scrollIntoViewIfNeeded();
  return output;
}

const marksIn = (output) => output.locator(".role-mark[class*=marks] > path");
const picked = (name: string) => expect.poll(() => ask(`picked(${name})`));
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => from + at);

async function centre(mark) {
  const { x, y, width, height } = await mark.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

/** Drags from just left of one mark to just right of another. */
async function drag(first, last) {
  const [from, to] = [await centre(first), await centre(last)];
  await page.mouse.move(from.x - 4, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x + 4, to.y, { steps: 4 });
  await page.mouse.up();
}

/** The marks whose centres are inside a brush, as it is drawn. */
function underBrush(output) {
  return expect.poll(() =>
    output.evaluate((root: Element) => {
      const brushes = [...root.querySelectorAll(".pick_brush path")].map((one) =>
        one.getBoundingClientRect(),
      );
      return [...root.querySelectorAll(".role-mark[class*=marks] > path")].flatMap((mark) => {
        const { x, width } = mark.getBoundingClientRect();
        const isInside = brushes.some(
          ({ left, right }) => left <= x + width / 2 && x + width / 2 <= right,
        );
        return isInside ? [Reflect.get(mark, "__data__").datum.n] : [];
      });
    }),
  );
}

test("a brush and a zoom reach the kernel, and outlast new data, a tab switch and a reload", async () => {
  let output = await add(`const data = signal(rows);
    const chart = new Chart({ spec: () => ({ data: { values: data.value }, mark: "circle", encoding: xy, description: "Only once",
      params: [{ name: "pick", select: { type: "interval", encodings: ["x"], zoom: false } },
        { name: "zoom", select: { type: "interval", encodings: ["y"], translate: false }, bind: "scales" }] }) });
    <div>{new Tabs({ Chart: chart, Other: "Nothing" })}<output>{computed(() => chart.selected.length)}</output></div>`);
  await drag(marksIn(output).nth(5), marksIn(output).nth(12));
  await picked("chart").toEqual(range(5, 12));
  await textOf(output.locator("output")).toBe("8");
  await page.mouse.wheel(0, 200);
  await expect.poll(() => ask(`chart.param("zoom").value?.y[1]`)).toBeGreaterThan(9);
  const ticks = () => output.locator(".role-axis-label").last().textContent();
  const zoomed = await ticks();

  let received = "";
  await devtools.send("Network.enable");
  devtools.on("Network.webSocketFrameReceived", ({ response }) => {
    received += Buffer.from(response.payloadData, response.opcode === 2 ? "base64" : "utf8");
  });
  const svg = await output.locator("svg.marks").elementHandle();
  await ask("(data.value = rows.slice(7, 19), 0)");
  await expect.poll(() => marksIn(output).count()).toBe(12);
  await underBrush(output).toEqual(range(7, 12));
  await textOf(output.locator("output")).toBe("6");
  expect(received).toContain("columns");
  expect(received).not.toContain("Only once");
  await devtools.send("Network.disable");

  await output.getByRole("tab", { name: "Other" }).click();
  await output.locator("svg.marks").waitFor({ state: "hidden" });
  await output.getByRole("tab", { name: "Chart" }).click();
  await underBrush(output).toEqual(range(7, 12));
  expect(await svg.evaluate((node) => node.isConnected)).toBe(true);
  expect(await ticks()).toBe(zoomed);

  await notebook.reload();
  output = notebook.output(-1);
  await underBrush(output).toEqual(range(7, 12));
  expect(await ticks()).toBe(zoomed);
  await ask(`(chart.param("pick").value = { n: [14.5, 16.5] }, 0)`);
  await underBrush(output).toEqual([15, 16]);
  await marksIn(output).nth(3).click();
  await picked("chart").toEqual([]);
});

test("a clicked bar gives its rows, by the browser's months", async () => {
  const output = await add(`const shown = signal(rows);
    const bars = (x, select) => new Chart({ spec: () => ({ data: { values: shown.value }, height: 80, mark: "bar",
      params: [{ name: "pick", select }], encoding: { x, y: { aggregate: "count" } } }) });
    const months = bars({ field: "at", timeUnit: "yearmonth" }, { type: "point", encodings: ["x"] });
    const days = bars({ field: "at", timeUnit: "date", type: "ordinal" }, "point");
    const bins = bars({ field: "n", bin: { step: 10 } }, "point");
    <div>{months}{days}{bins}</div>`);
  const bar = (chart, at) => marksIn(output.locator(".cw-chart").nth(chart)).nth(at);
  await bar(0, 0).click();
  await bar(1, 1).click();
  await bar(2, 0).click();
  await bar(2, 2).click({ modifiers: ["Shift"] });
  // February begins in Auckland at 11:00 UTC.
  await picked("months").toEqual(range(0, 10));
  await picked("days").toEqual(range(11, 29));
  await picked("bins").toEqual([...range(0, 9), ...range(20, 29)]);
  expect(await ask("(shown.value = rows.slice(15), picked(bins))")).toEqual(range(20, 29));
  expect(await ask("new Date(2030, 0).getTimezoneOffset()")).toBe(480);
});

test("brushes over categories and over dates without an offset stay as the data changes", async () => {
  const output =
    await add(`const local = rows.map((row) => ({ ...row, name: "n" + (10 + row.n), at: row.at.toISOString().slice(0, 19) }));
    const first = signal(0);
    const strip = (x) => new Chart({ spec: () => ({ data: { values: local.slice(first.value) }, mark: "circle",
      params: [{ name: "pick", select: "interval" }], encoding: { x } }) });
    const strips = [strip({ field: "name" }), strip({ field: "at", type: "temporal" })];
    <div>{strips}</div>`);
  const charts = [0, 1].map((at) => output.locator(".cw-chart").nth(at));
  const numbers = () =>
    expect.poll(() => ask("strips.map((one) => one.selected.map(({ n }) => n))"));
  for (const chart of charts) await drag(marksIn(chart).nth(8), marksIn(chart).nth(14));
  await numbers().toEqual([range(8, 14), range(8, 14)]);
  await ask("first.value = 10");
  await numbers().toEqual([range(10, 14), range(10, 14)]);
  for (const chart of charts) {
    await expect.poll(() => marksIn(chart).count()).toBe(20);
    await underBrush(chart).toEqual(range(10, 14));
  }
  await ask("first.value = 0");
  for (const chart of charts) await underBrush(chart).toEqual(range(8, 14));
});

test("facets fill their room, and take a brush, a legend and a bound input", async () => {
  const output =
    await add(`const facets = new Chart({ spec: { data: { values: rows }, mark: "circle", height: 150,
      params: [{ name: "pick", select: { type: "interval", encodings: ["x"] } }, { name: "least", value: 0, bind: { input: "number" } },
        { name: "kind", select: { type: "point", fields: ["kind"] }, bind: "legend" }],
      transform: [{ calculate: "datum.n % 2", as: "odd" }, { filter: "datum.n >= least" }],
      encoding: { ...xy, column: { field: "odd" }, color: { field: "kind" } } } }); facets`);
  const spare = async () =>
    (await output.locator(".cw-chart").boundingBox()).width -
    (await output.locator("svg.marks").boundingBox()).width;
  await expect.poll(async () => Math.abs((await spare()) - 2)).toBeLessThan(3);
  await output.locator(".role-legend-label text").nth(1).click({ force: true });
  await picked("facets").toEqual(range(0, 29).filter((n) => n % 3 === 1));
  await drag(marksIn(output).nth(17), marksIn(output).nth(20));
  await ask(`(facets.param("kind").value = null, 0)`);
  await picked("facets").toEqual(range(5, 11));
  await output.locator("input[name=least]").fill("8");
  await picked("facets").toEqual(range(8, 11));
  await notebook.setTheme("dark");
  await expect
    .poll(() => output.locator(".role-axis-title text").first().getAttribute("fill"))
    .toMatch(/255, 255, 255|230, 232, 235|204, 204, 204/);
  await underBrush(output).toEqual([9, 11]);
  await notebook.setTheme("light");
});

test("a bare spec in a closed tab takes its width, keeps text as text, and is saved as a picture", async () => {
  const text = '<img src=x onerror="window.hit=1">';
  const output =
    await add(`new Tabs({ First: "Nothing", Second: { data: { values: [{ name: ${JSON.stringify(text)}, n: 1 }] },
    mark: { type: "bar", tooltip: { content: "data" } }, encoding: { x: q("n") } } })`);
  await output.getByRole("tab", { name: "Second" }).click();
  const widths = () =>
    output
      .locator(".cw-chart")
      .evaluate((chart) => chart.clientWidth - chart.querySelector("svg").clientWidth);
  await expect.poll(widths).toBe(0);
  const { height } = page.viewportSize();
  await page.setViewportSize({ width: 600, height });
  await expect
    .poll(async () => (await output.locator("svg.marks").boundingBox()).width)
    .toBeLessThan(600);
  await page.setViewportSize({ width: 1280, height });
  await expect
    .poll(async () => (await output.locator("svg.marks").boundingBox()).width)
    .toBeGreaterThan(850);
  await marksIn(output).hover();
  await textOf(body.locator("#vg-tooltip-element")).toContain(text);
  expect(await body.locator("#vg-tooltip-element img").count()).toBe(0);
  if (!has("saving")) return;
  await expect
    .poll(async () => savedHtml(await notebook.save(), -1))
    .toContain('<img src="data:image/png');
  expect(savedHtml(await notebook.save(), -1)).not.toContain("<svg");
});

test("100,000 points can be brushed, and are saved small", async () => {
  const output =
    await add(`const many = Array.from({ length: 100_000 }, (_, n) => ({ n, y: (n * n) % 997 }));
    const big = new Chart({ spec: { data: { values: many }, mark: { type: "square", size: 4 }, encoding: xy, params: [{ name: "pick", select: "interval" }] } }); big`);
  const { x, y } = await centre(output.locator("canvas"));
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 80, y - 60);
  await page.mouse.up();
  await expect.poll(() => ask("big.selected.length")).toBeGreaterThan(500);
  const isRight = `((box) => many.filter((row) => ["n", "y"].every((key) => row[key] >= box[key][0] && row[key] <= box[key][1])).length === big.selected.length)(big.param("pick").value)`;
  expect(await ask(isRight)).toBe(true);
  if (has("saving")) {
    await expect
      .poll(async () => savedHtml(await notebook.save(), -1))
      .toMatch(/data:image\/(png|jpeg)/);
    expect(savedHtml(await notebook.save(), -1).length).toBeLessThan(410_000);
  }
  // The last is VS Code's name for files on 127.0.0.1, which its service worker answers.
  const outside = /^https?:\/\/(?!127\.0\.0\.1|localhost|vscode-remote\+127-002e0-002e0-002e1-)/;
  expect(requested.filter((url) => outside.test(url))).toEqual([]);
  expect(notebook.errors).toEqual([]);
});

test("a click on a map selects its feature", async () => {
  const output =
    await add(`const square = (x) => [[[x, 0], [x, 9], [x + 9, 9], [x + 9, 0], [x, 0]]];
    const lands = [0, 10, 20].map((x) => ({ type: "Feature", id: x, geometry: { type: "Polygon", coordinates: square(x) } }));
    const map = new Chart({ spec: { data: { values: lands }, mark: "geoshape", params: [{ name: "pick", select: "point" }] } });
    map`);
  await marksIn(output).nth(1).click();
  await expect.poll(() => ask("map.selected.map((land) => lands.indexOf(land))")).toEqual([1]);
});

test("data, images and links may be routes, and data that does not come says so", async () => {
  const output = await add(`app.get("/chart/rows.json", (c) => c.json(rows.slice(0, 2)));
    app.get("/chart/dot.svg", (c) => c.body('<svg xmlns="http://www.w3.org/2000/svg" width="20" height="10" style="background:red"/>', 200, { "content-type": "image/svg+xml" }));
    app.get("/chart/details", () => <p>Details</p>);
    app.get("/chart/broken.json", (c) => c.text("no", 503));
    new Chart({ spec: { data: { url: "/chart/rows.json" }, width: 200, height: 100, padding: 0, autosize: "none", mark: { type: "image", width: 200, height: 100 },
      encoding: { x: { value: 100 }, y: { value: 50 }, url: { value: "/chart/dot.svg" }, href: { value: "/chart/details" } } } })`);
  const canvas = output.locator("canvas");
  await expect
    .poll(() => canvas.evaluate((one) => [...one.getContext("2d").getImageData(99, 49, 1, 1).data]))
    .toEqual([255, 0, 0, 255]);
  await canvas.click();
  await textOf(output).toBe("Details");
  const broken = await add(
    `new Chart({ spec: { data: { url: "/chart/broken.json" }, mark: "point" } })`,
  );
  await textOf(broken.locator("cellwire-error")).toMatch(
    /Loading failed for \/chart\/broken.json.*503/,
  );
});
