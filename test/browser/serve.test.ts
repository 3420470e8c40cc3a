import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser, Page, WebSocketRoute } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { checkout } from "../support/scratch.js";
import {
  folderWith,
  markdownCell,
  notebookText,
  type Served,
  servedCell,
  startServe,
} from "../support/serve.js";

const PIXEL =
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==";
const IMPORTS = `import { app, clearOutput, display, visitor, view } from "cellwire";
import { Button, FileUpload, Slider, TextInput } from "cellwire/controls";`;
const COUNTER = `${IMPORTS}
let n = 0;
app.post("/inc", (c) => c.html(String(++n)));
<button hx-post="/inc" hx-target="find span">Count: <span>{n}</span></button>`;
const SLIDER = `${IMPORTS}
const slider = new Slider({ label: "Size", min: 0, max: 10, value: 3 });
<div>{slider}{view(() => <p id="text">Twice is {slider.value * 2}</p>)}</div>`;

const folder = folderWith({
  "slider.ipynb": [markdownCell("# Slider"), SLIDER],
  "counter.ipynb": [COUNTER],
  "dot.png": Buffer.from(PIXEL, "base64"),
  "early.ipynb": [
    COUNTER,
    `const name = new TextInput({ label: "Name" });
<div>{name}{view(() => <p id="echo">{name.value}</p>)}</div>`,
    `app.get("/find", (c) => c.html("found " + c.req.query("q")));
<div><input name="q" hx-get="/find" hx-trigger="keyup changed" hx-target="next p" /><p id="found" /></div>`,
    `app.get("/next", (c) => c.html("the next page")); <a href="/next">Next</a>`,
    `let laps = 0; const Lap = () => <button hx-post="/lap" hx-swap="outerHTML">Lap {laps}</button>;
app.post("/lap", (c) => (laps++, c.html(<Lap />))); <Lap />`,
    `console.log("Hello", await prompt("Who?"))`,
  ],
  "outputs.ipynb": [
    markdownCell(
      "# Sums\n\n$e^{i\\pi}$ ![a](attachment:a.png) ![b](dot.png) [more](slider.ipynb)",
      {
        attachments: { "a.png": { "image/png": PIXEL } },
      },
    ),
    `${IMPORTS} console.log("\\x1b[31mred\\x1b[0m <b>"); process.stdout.write("10%\\r99%\\n"); void 0`,
    `const raw = (data) => void display(data, { raw: true });
raw({ "text/html": "<table><tr><td><textarea>open" });
raw({ "text/html": "</div></div><b>bold<!-- open" });
raw({ "text/latex": "$x^2$" });
raw({ "application/json": { a: [1] } });
raw({ "application/javascript": "element.append('from a script')" });
raw({ "image/png": "${PIXEL}" });`,
    `const handle = display(<p>before</p>, { id: "shown" });`,
    `const go = new Button({ label: "Go on" }); display(go); await go.nextClick();
clearOutput(); console.log("went on");`,
    `handle.update(<p>after</p>); setTimeout(() => display(<p>late</p>), 50); void 0`,
    markdownCell("The end"),
  ],
  "charts.ipynb": [
    '({ data: { values: [{ a: 1 }, { a: 2 }] }, mark: "point", encoding: { x: { field: "a", type: "quantitative" } } })',
    '({ $schema: "https://vega.github.io/schema/vega/v5.json", width: 30, height: 20, marks: [{ type: "rect" }] })',
  ],
  "clicks.ipynb": [
    `import { signal } from "cellwire"; const n = signal(0);
<div><button onClick={() => n.value++}>{n}</button><button onClick={() => process.exit()}>Quit</button></div>`,
  ],
  "busy.ipynb": [
    markdownCell("Above"),
    "<p>Before</p>",
    `import { existsSync } from "node:fs"; import { display } from "cellwire"; import { Progress } from "cellwire/controls";
const bar = new Progress({ max: 10 }); display(bar); console.log("Working");
display(<button onClick={() => {}}>Stop</button>);
while (!existsSync("go")) bar.value = 3 + Math.random() / 10;
bar.value = 10; <p>After</p>`,
  ],
  "swaps.ipynb": [
    COUNTER,
    `import { swap } from "cellwire"; display(<p id="slot">empty</p>);
await swap("#slot", <b>{"</script> filled"}</b>);
<button onClick={() => swap("#slot", "again")}>Swap</button>`,
  ],
  "upload.ipynb": [
    `${IMPORTS} const upload = new FileUpload();
<div>{upload}{view(() => <p id="size">{upload.value[0]?.size}</p>)}</div>`,
  ],
});

let browser: Browser;
let served: Served;

beforeAll(async () => {
  [browser, served] = await Promise.all([
    launchBrowser(),
    startServe(folder, ["--watch"], {
      CELLWIRE_MAX_UPLOAD_MIB: "3",
      CELLWIRE_MAX_LOOP_SECONDS: "100",
      CELLWIRE_MAX_REQUESTS_PER_SECOND: "20",
    }),
  ]);
});
afterAll(() => Promise.all([browser?.close(), served?.stop()]));

async function newVisitor() {
  const context = await browser.newContext();
  onTestFinished(() => context.close());
  const page = await context.newPage();
  const errors: string[] = [];
  page.on("pageerror", (error) => errors.push(error.message));
  onTestFinished(() => expect(errors).toEqual([]));
  return page;
}

async function open(name: string, server = served) {
  const page = await newVisitor();
  await page.goto(server.url + name);
  return page;
}

const textOf = (page: Page, selector: string) =>
  expect.poll(() => page.locator(selector).first().innerText({ timeout: 1000 }));
const cell = (index: number) => `cellwire-cell[data-index="${index}"]`;

async function countTo(page: Page, count: number) {
  await page.getByRole("button", { name: "Count" }).click();
  await textOf(page, "main button").toBe(`Count: ${count}`);
}

test("the index leads to a slider and a text, which download under 80 kB and survive a reload", async () => {
  const page = await open("");
  const sizes: Promise<number>[] = [];
  page.on("requestfinished", (request) =>
    sizes.push(request.sizes().then((size) => size.responseBodySize + size.responseHeadersSize)),
  );
  page.on("websocket", (socket) =>
    socket.on("framereceived", ({ payload }) => sizes.push(Promise.resolve(payload.length))),
  );
  await page.getByRole("link", { name: "Slider" }).click();
  await page.getByRole("slider").fill("7");
  await textOf(page, "#text").toBe("Twice is 14");
  const total = (await Promise.all(sizes)).reduce((sum, size) => sum + size);
  expect(total).toBeGreaterThan(20_000);
  expect(total).toBeLessThan(80_000);
  expect(await (await page.reload())?.text()).toContain("Twice is 14");
  expect(await page.getByRole("slider").inputValue()).toBe("7");
});

test("each visitor has a count, which a reload keeps and starting over ends", async () => {
  const [ada, bob] = [await open("counter"), await open("counter")];
  await countTo(ada, 1);
  await countTo(ada, 2);
  await countTo(bob, 1);
  for (const _ of ["a reload", "one with no change since"]) {
    await ada.reload();
    await textOf(ada, "main button").toBe("Count: 2");
  }
  await countTo(ada, 3);
  await ada.getByRole("link", { name: "Start over" }).click();
  await textOf(ada, "main button").toBe("Count: 0");
  await countTo(ada, 1);
});

test("a tab that opens later has what was swapped in, also once the others have closed", async () => {
  const first = await open("swaps");
  const another = async () => {
    const page = await first.context().newPage();
    await page.goto(`${served.url}swaps`);
    return page;
  };
  await textOf(first, "#slot").toBe("</script> filled");
  await countTo(first, 1);
  const second = await another();
  await textOf(second, "#slot").toBe("</script> filled");
  await countTo(second, 2);
  await second.getByRole("button", { name: "Swap" }).click();
  for (const page of [first, second]) await textOf(page, "#slot").toBe("again");
  await textOf(first, "main button").toBe("Count: 1");

  for (const page of [first, second]) await page.goto("about:blank");
  await expect.poll(served.health).toMatchObject({ connected: 0 });
  const third = await another();
  await textOf(third, "#slot").toBe("again");
  await textOf(await open("swaps"), "#slot").toBe("</script> filled");
});

test("a cell that works without a pause shows its progress, and all that came before", async () => {
  const page = await newVisitor();
  const release = () => writeFileSync(join(folder, "go"), "");
  onTestFinished(release);
  await page.goto(`${served.url}busy`, { waitUntil: "commit" });
  await textOf(page, "main").toMatch(/^Above\s+Before.*Working/s);
  const progress = () => page.locator("progress").evaluate((bar: HTMLProgressElement) => bar.value);
  await expect.poll(progress).toBeGreaterThanOrEqual(3);
  // No click could be kept, so none is offered.
  expect(await page.getByText("Stop").isVisible()).toBe(false);
  release();
  await textOf(page, "main").toMatch(/^Above\s+Before[^W]*Working\s+Stop\s+After$/);
  await expect.poll(progress).toBe(10);
});

test("nothing that is done before the runtime has come is lost", async () => {
  const page = await newVisitor();
  let release = () => {};
  const held = new Promise<void>((resolve) => {
    release = resolve;
  });
  await page.route("**/main.js", (route) => held.then(() => route.continue()));
  await page.goto(`${served.url}early`, { waitUntil: "commit" });
  await page.getByRole("button", { name: "Count" }).click({ clickCount: 3 });
  await page.getByLabel("Name").pressSequentially("Ada\n");
  await page.locator("[name=q]").pressSequentially("owl");
  await page.getByText("Next").click();
  await page.getByRole("button", { name: "Lap" }).click({ clickCount: 3 });
  await page.getByLabel("Who?").pressSequentially("you\n");
  release();
  await textOf(page, "main button").toBe("Count: 3");
  await textOf(page, "#echo").toBe("Ada");
  await textOf(page, "#found").toBe("found owl");
  await textOf(page, cell(3)).toBe("the next page");
  await textOf(page, cell(4)).toBe("Lap 3");
  await textOf(page, cell(5)).toMatch(/^Who\? you\s+Hello you/);
});

test("Markdown and each kind of output are drawn, also late, updated and cleared", async () => {
  const page = await open("outputs");
  expect(await page.title()).toBe("Sums");
  expect(await page.locator("math").count()).toBe(2);
  expect(await page.getByRole("link", { name: "more" }).getAttribute("href")).toBe("slider");
  const widths = () =>
    page
      .locator("img")
      .evaluateAll((all: HTMLImageElement[]) => all.map((one) => one.naturalWidth));
  await expect.poll(widths).toEqual([1, 1, 1]);
  await textOf(page, cell(1)).toMatch(/^red <b>\s+99%\s*$/);
  expect(
    await page.getByText("red", { exact: true }).evaluate((red) => getComputedStyle(red).color),
  ).toBe("rgb(198, 40, 40)");
  await textOf(page, cell(2)).toMatch(/bold.*"a": \[.*from a script/s);
  expect(await servedCell(page, 2).locator("> cellwire-output").count()).toBe(6);
  await textOf(page, `main > ${cell(6)}`).toBe("The end");
  await textOf(page, cell(3)).toBe("before");

  await page.getByRole("button", { name: "Go on" }).click();
  await textOf(page, cell(5)).toBe("late");
  await textOf(page, cell(4)).toMatch(/^went on\s*$/);
  await textOf(page, cell(3)).toBe("after");
});

test("Vega-Lite and Vega specs are drawn, as Jupyter would draw them", async () => {
  const page = await open("charts");
  await expect.poll(() => page.locator("svg.marks .mark-symbol path").count()).toBe(2);
  const picture = servedCell(page, 1).locator("img");
  await expect
    .poll(() => picture.evaluate((image: HTMLImageElement) => image.naturalWidth))
    .toBe(30);
});

test("an upload passes up to the limit, and one over it is refused beside its control", async () => {
  const page = await open("upload");
  const send = (size: number) =>
    page
      .locator("[type=file]")
      .setInputFiles({ name: "a.bin", mimeType: "a/b", buffer: Buffer.alloc(size, 1) });
  await send(4_000_000);
  await textOf(page, "cellwire-error").toContain("over the limit");
  await send(3_000_000);
  await textOf(page, "#size").toBe("3000000");
});

test("clicks made while the connection is down count, once", async () => {
  const page = await newVisitor();
  let socket: WebSocketRoute | undefined;
  await page.routeWebSocket(/visits/, (route) => {
    socket = route;
    route.connectToServer();
  });
  await page.goto(`${served.url}counter`);
  await countTo(page, 1);
  await page.route("**/visits/*", (route) => route.abort());
  await socket?.close({ code: 1011 });
  await page.getByRole("button", { name: "Count" }).click();
  await textOf(page, ".cellwire-banner").toContain("connection to the server is lost");
  await page.unrouteAll();
  await textOf(page, "main button").toBe("Count: 2");
  await countTo(page, 3);
  expect(await page.locator(".cellwire-banner, cellwire-error").count()).toBe(0);
});

test("a socket that goes silent is replaced, and the click that it swallowed counts", async () => {
  const page = await newVisitor();
  const sockets: WebSocketRoute[] = [];
  await page.routeWebSocket(/visits/, (route) => void sockets.push(route, route.connectToServer()));
  await page.clock.install();
  await page.goto(`${served.url}counter`);
  await countTo(page, 1);
  for (const end of sockets) end.onMessage(() => {});
  await page.getByRole("button", { name: "Count" }).click();
  await expect.poll(() => page.clock.runFor(1000).then(() => sockets.length)).toBeGreaterThan(2);
  await textOf(page, "main button").toBe("Count: 2");
});

test("a page that asks too fast is slowed and loses nothing, and one whose session ends is told", async () => {
  const page = await newVisitor();
  let sockets = 0;
  page.on("websocket", () => sockets++);
  await page.goto(`${served.url}clicks`);
  const click = (times: number) =>
    page.evaluate((times) => {
      for (let at = 0; at < times; at++) document.querySelector("button")?.click();
    }, times);
  await click(1);
  await textOf(page, "button").toBe("1");
  for (let clicks = 31; sockets < 2; clicks += 30) {
    await click(30);
    await textOf(page, "button").toBe(String(clicks));
  }

  await page.getByRole("button", { name: "Quit" }).click();
  await textOf(page, ".cellwire-banner").toContain("The notebook has ended this session");
  await page.getByRole("button", { name: "Reload" }).click();
  await textOf(page, "button").toBe("0");
});

test("--watch reloads when a notebook or a file that it imports is saved, and outlasts a broken save", async () => {
  const write = (name: string, text: string) => writeFileSync(join(folder, name), text);
  write("word.ts", 'export const word = "one";');
  write("watched.ipynb", notebookText(['import { word } from "./word.ts"; <p>{word}</p>']));
  const page = await open("watched");
  await textOf(page, "main").toBe("one");
  write("word.ts", 'export const word = "two";');
  await textOf(page, "main").toBe("two");
  write("watched.ipynb", "{ half");
  await expect.poll(served.log).toContain("The version from before is still served");
  write("watched.ipynb", notebookText(["<p>three</p>"]));
  await textOf(page, "main").toBe("three");
});

test("--shared under a base URL and a password; when the server is replaced, its visitors are told", async () => {
  const start = (args: string[]) =>
    startServe(join(folder, "slider.ipynb"), ["--shared", "--base-url", "a/b", ...args], {
      CELLWIRE_PASSWORD: "sésame",
    });
  const first = await start(["--password"]);
  onTestFinished(() => void first.stop());
  const pages = [await open("?x=1", first), await open("", first)];
  for (const page of pages) await page.getByLabel("Password").pressSequentially("sésame\n");
  const [ada, bob] = pages;
  await ada.getByRole("slider").fill("9");
  expect(ada.url()).toBe(`${first.url}?x=1`);
  await textOf(bob, "#text").toBe("Twice is 18");

  await first.stop("SIGKILL");
  await textOf(ada, ".cellwire-banner").toContain("lost");
  const second = await start(["--port", new URL(first.url).port]);
  onTestFinished(() => void second.stop());
  await textOf(ada, ".cellwire-banner").toContain("started afresh");
  await textOf(ada, "#text").toBe("Twice is 6");
  await ada.getByRole("slider").fill("1");
  await textOf(ada, "#text").toBe("Twice is 2");
});

test("the tutorial's cells make a dashboard of its CSV file, with a state for each visitor", async () => {
  const read = (path: string) => readFileSync(join(checkout, path), "utf8");
  const cells = [...read("docs/tutorial.md").matchAll(/^```(tsx|md)\n(.*?)^```$/gms)].map(
    ([, language, source]) => (language === "md" ? markdownCell(source) : source),
  );
  const project = folderWith({ "sales.ipynb": cells, "sales.csv": read("examples/sales.csv") });
  symlinkSync(join(checkout, "node_modules"), join(project, "node_modules"), "junction");
  const server = await startServe(join(project, "sales.ipynb"));
  onTestFinished(async () => void (await server.stop()));

  const page = await open("", server);
  const points = page.locator(".role-mark.marks > path");
  expect(await page.title()).toBe("Coffee sales");
  await expect.poll(() => points.count()).toBe(156);
  await page.getByLabel("Station", { exact: true }).check();
  await expect.poll(() => points.count()).toBe(52);
  await textOf(page, "main h3").toMatch(/in 52 rows$/);

  const [from, to] = [await points.nth(9).boundingBox(), await points.nth(19).boundingBox()];
  await page.mouse.move(from.x - 2, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x - 2, from.y, { steps: 3 });
  await page.mouse.up();
  const lines = read("examples/sales.csv")
    .split("\n")
    .filter((line) => line.includes("Station"));
  const revenue = lines.slice(9, 19).reduce((sum, line) => sum + Number(line.split(",")[3]), 0);
  await textOf(page, "main h3").toBe(`€${Math.round(revenue).toLocaleString("en")} in 10 rows`);
  await textOf(page, ".cw-table [role=status]").toContain("of 10");

  await textOf(await open("", server), "main h3").toMatch(/in 156 rows$/);
});
