import { readFileSync, rmSync } from "node:fs";
import axe from "axe-core";
import { expect, onTestFinished, test } from "vitest";
import { INSTALL_TIMEOUT, linkPackages } from "../support/packages.js";
import { folderWith, startServe } from "../support/serve.js";
import { activated, sharedNotebook, textOf } from "./shared.js";

const { lab, notebook, page, body, ask, errorOf } = await sharedNotebook();

await notebook.add(`import { Chat, Download, RangeSlider, Slider, Table, TagsInput, TextArea, TextInput } from "cellwire/controls";
  const cars = Array.from({ length: 12 }, (_, id) => ({ id, name: "Car " + id, kind: id % 2 ? "van" : "coupé" }));`);

const live = async (source: string) => activated(await notebook.add(source));
const inKernel = (code: string) => expect.poll(() => ask(code));
const selected = (table: string) => inKernel(`${table}.selected.map((car) => cars.indexOf(car))`);
const rowOf = (output, id: number) =>
  output.locator("tr", { has: page.getByText(`Car ${id}`, { exact: true }) });
const ticks = (output) =>
  expect.poll(() =>
    output.locator("tbody input").evaluateAll((all) => all.map((box) => +box.checked).join("")),
  );

async function saved(button) {
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return [download.suggestedFilename(), readFileSync(await download.path(), "utf8")];
}

test("rows are selected by mouse, and stay so through sorting, filtering and paging", async () => {
  const output =
    await live(`const many = new Table({ rows: cars, select: "multiple", pageSize: 5, download: "cars.csv" });
    <div>{many}{view(() => <p>{many.selected.length}</p>)}</div>`);
  await rowOf(output, 1).click();
  await rowOf(output, 3).getByRole("checkbox").check();
  await output.getByLabel("Go to the next page").click();
  await rowOf(output, 6).click({ modifiers: ["Shift"] });
  await selected("many").toEqual([1, 3, 4, 5, 6]);
  await ticks(output).toBe("11000");
  await output.getByRole("button", { name: "kind" }).click();
  await ticks(output).toBe("00110");
  await output.getByLabel("Filter rows").fill("van");
  await output.getByLabel("Select all 6 rows").check();
  await textOf(output.locator("p")).toBe("8");
  await textOf(output.getByRole("status")).toBe("1–5 of 6 (filtered from 12), 8 selected");
  await output.getByLabel("Filter rows").fill("coupé 1");
  await ticks(output).toBe("0");
  expect(await saved(output.getByLabel("Download CSV"))).toEqual([
    "cars.csv",
    "\uFEFFid,name,kind\r\n10,Car 10,coupé\r\n",
  ]);
  await ask("many.set({ filter: '', sort: undefined, selected: [cars[2]] })");
  await ticks(output).toBe("00100");
});

test("rows are selected by keyboard, across pages", async () => {
  const output = await live(
    `const keyed = new Table({ rows: cars, select: "multiple", pageSize: 3 }); keyed`,
  );
  await output.getByRole("button", { name: "kind" }).focus();
  for (const key of ["Tab", "Space", "End", "Shift+ArrowDown"]) await page.keyboard.press(key);
  await selected("keyed").toEqual([0, 2, 3]);
  for (const key of ["Shift+End", "Shift+ArrowUp"]) await page.keyboard.press(key);
  await selected("keyed").toEqual([0, 2, 3, 4]);
  await page.keyboard.press("PageDown");
  await textOf(output.locator("tr:focus")).toContain("Car 7");
  await page.keyboard.press("ControlOrMeta+a");
  await selected("keyed").toHaveLength(12);
  await page.keyboard.press("Escape");
  await ticks(output).toBe("000");
});

test("a single selection moves and clears, and a button in a cell does not select", async () => {
  const output = await live(`let pressed = 0;
    const one = new Table({ rows: cars.slice(0, 3), select: "single",
      columns: ["name", { key: "id", format: () => <button onClick={() => pressed++}>Go</button> }] }); one`);
  await output.getByText("Car 0").click();
  await rowOf(output, 2).getByRole("radio").click();
  await rowOf(output, 1).getByRole("button").click();
  await inKernel("pressed").toBe(1);
  await selected("one").toEqual([2]);
  await ticks(output).toBe("001");
  await output.getByText("Car 2").click();
  await ticks(output).toBe("000");
});

test("Download saves what is made at the click, and shows a failure in place", async () => {
  const output = await live(`let clicks = 0;
    new Download({ name: "it's é; 100%.json", async data() { if (++clicks === 2) throw new Error("No data"); return "n" + clicks; } })`);
  expect(await saved(output.getByRole("button"))).toEqual(["it's é; 100%.json", "n1"]);
  await output.getByRole("button").click();
  await errorOf(output.getByRole("alert")).toContain("No data");
  expect((await saved(output.getByRole("button")))[1]).toBe("n3");
  expect(await output.getByRole("alert").count()).toBe(0);
});

test("a chat sends on Enter, streams Markdown, and stops through the signal", async () => {
  const output = await live(`let feed, stopped = false;
    const chat = new Chat({ reply(_, { signal }) {
      signal.onabort = () => { stopped = true; };
      return new ReadableStream({ start: (stream) => { feed = stream; } });
    } }); chat`);
  const field = output.getByRole("textbox");
  await field.pressSequentially("Two");
  await field.dispatchEvent("keydown", { key: "Enter", isComposing: true });
  await field.press("Shift+Enter");
  await field.pressSequentially("lines\n");
  await inKernel("chat.messages").toEqual([{ role: "user", content: "Two\nlines" }]);
  await output.getByRole("button", { name: "Stop" }).waitFor();
  await field.pressSequentially("Next\n");
  await ask("feed.enqueue('**Bold** <i>')");
  await textOf(output.locator(".cw-assistant strong")).toBe("Bold");
  await output.getByRole("button", { name: "Stop" }).click();
  await textOf(output.locator(".cw-assistant")).toMatch(/^Bold <i>\s+Stopped$/);
  expect([await ask("stopped"), await field.inputValue()]).toEqual([true, "Next"]);
  await output.getByRole("button", { name: "Send" }).click();
  await inKernel("chat.messages.length").toBe(3);
  await ask("feed.error(new Error('Quota'))");
  await errorOf(output.getByRole("log").getByRole("alert")).toBe("Error: Quota");
});

test("a long log follows a reply unless the user scrolled up, and a token touches only its message", async () => {
  const output = await live(`let tokens;
    const long = new Chat({ messages: Array.from({ length: 300 }, (_, n) => ({ role: "user", content: "Old " + n })),
      reply: () => new ReadableStream({ start: (stream) => { tokens = stream; } }) }); long`);
  const log = output.getByRole("log");
  const say = async (word: string) => {
    await ask(`tokens.enqueue("${`${word}\\n\\n`.repeat(20)}")`);
    await textOf(output.locator(".cw-assistant")).toContain(word);
  };
  const gapBelow = () =>
    log.evaluate((box) =>
      Math.round(
        box.firstChild.getBoundingClientRect().bottom - box.getBoundingClientRect().bottom,
      ),
    );
  const offsetOfOld = () =>
    log.evaluate((box) =>
      Math.round(
        box.querySelector("article").getBoundingClientRect().top - box.getBoundingClientRect().top,
      ),
    );
  await output.getByRole("textbox").pressSequentially("Go\n");
  await inKernel("long.replying").toBe(true);
  await say("one");
  await expect.poll(gapBelow).toBeLessThan(2);

  await log.evaluate((box) => box.scrollBy(0, -900));
  const offset = await offsetOfOld();
  const traffic = await notebook.recordTraffic();
  await say("two");
  expect(await offsetOfOld()).toBe(offset);
  const sent = (await traffic()).received.filter(({ isBridge }) => isBridge);
  expect(sent.map(({ text }) => text).join("").length).toBeLessThan(2000);

  await log.evaluate((box) => box.scrollBy(0, 1e6));
  await say("three");
  await expect.poll(gapBelow).toBeLessThan(2);
  await ask("long.stop()");
});

test("a chat takes the ai package's text stream, or its whole result with its errors", {
  timeout: INSTALL_TIMEOUT,
}, async () => {
  await linkPackages(lab.root);
  const output = await live(`import { simulateReadableStream, streamText } from "ai";
    import { MockLanguageModelV3 } from "ai/test";
    const model = new MockLanguageModelV3({ async doStream({ prompt }) {
      if (prompt.length > 1) throw new Error("Bad key");
      const deltas = ["You said ", "*", prompt[0].content[0].text, "*"];
      return { stream: simulateReadableStream({ chunks: [
        { type: "text-start", id: "1" },
        ...deltas.map((delta) => ({ type: "text-delta", id: "1", delta })),
        { type: "text-end", id: "1" },
        { type: "finish", finishReason: { unified: "stop" }, usage: { inputTokens: {}, outputTokens: {} } },
      ] }) };
    } });
    const assistant = new Chat({ reply(messages, { signal }) {
      const result = streamText({ model, messages, abortSignal: signal, onError() {} });
      return messages.length === 1 ? result.textStream : result;
    } }); assistant`);
  await output.getByRole("textbox").pressSequentially("Oslo\n");
  await textOf(output.locator("em")).toBe("Oslo");
  await output.getByRole("button", { name: "Send" }).waitFor();
  await output.getByRole("textbox").pressSequentially("Again\n");
  await errorOf(output.getByRole("alert")).toBe("Error: Bad key");
});

test("onSubmit hears Enter, and a field that it empties is empty while it still works", async () => {
  const output = await live(`const items = [];
    const fields = [new TextInput({ label: "A" }), new TextInput({ label: "B", continuous: false }), new TextArea({ label: "C" })];
    for (const field of fields) field.onSubmit((text) => { items.push(text); field.value = ""; return new Promise(() => {}); });
    <div>{fields}</div>`);
  for (const [label, key] of [
    ["A", "Enter"],
    ["A", "Enter"],
    ["B", "Enter"],
    ["C", "Control+Enter"],
  ]) {
    const field = output.getByRole("textbox", { name: label });
    await field.pressSequentially(label === "C" ? "c\nd" : "milk");
    await field.press(key);
    await expect.poll(() => field.inputValue()).toBe("");
  }
  await inKernel("[items, fields.map((field) => field.value).join('')]").toEqual([
    ["milk", "milk", "milk", "c\nd"],
    "",
  ]);
});

test("a slider's readout can be typed in, and stays on its line in a narrow place", async () => {
  const output = await live(`const size = new Slider({ label: "Size", format: (n) => n + " kg" });
    const span = new RangeSlider({ label: "Span" });
    <div style="width: 260px">{size}{span}</div>`);
  await output.getByText("0 kg").click();
  await page.keyboard.type("420\n");
  await textOf(output.getByRole("alert")).toBe("The most allowed is 100.");
  await page.keyboard.press("Backspace");
  await page.keyboard.press("Enter");
  await output.getByText("42 kg").waitFor();
  await output.getByRole("slider").last().focus();
  await page.keyboard.type("20-30");
  await page.keyboard.press("Shift+Tab");
  await output.getByText("20 – 30").waitFor();
  expect(await ask("[size.value, span.value]")).toEqual([42, [20, 30]]);
  const heights = await output
    .locator(".cw-slider")
    .evaluateAll((all) => all.map((one) => one.offsetHeight));
  expect([heights, await output.getByRole("alert").count()]).toEqual([[28, 28], 0]);
});

test("tags are added and removed by keys and by mouse", async () => {
  const output = await live(
    `const tags = new TagsInput({ label: "Topics", value: ["maps"] }); tags`,
  );
  await output.getByLabel("Add to Topics").pressSequentially("a b,<i>\nc\n");
  await page.keyboard.press("Backspace");
  await inKernel("tags.value").toEqual(["maps", "a b", "<i>"]);
  await output.getByLabel("Remove maps").click();
  await page.keyboard.type("last");
  await output.getByText("Topics").click();
  await expect
    .poll(() => output.locator(".cw-tag").allTextContents())
    .toEqual(["a b×", "<i>×", "last×"]);
  expect(notebook.errors).toEqual([]);
});

test("axe finds no violation in a table with a selection, a chat or tags", async () => {
  const output = await live(`<div id="judged">
    {["single", "multiple"].map((select) => new Table({ label: select, rows: cars, select, selected: [cars[1]], download: true, pageSize: 2 }))}
    {new Chat({ reply: () => "", messages: [{ role: "user", content: "Hi" }, { role: "assistant", content: "*Hello*" }] })}
    {new TagsInput({ value: ["maps"] })}</div>`);
  await output.getByText("Hello").waitFor();
  await body.evaluate(axe.source);
  const { violations, passes } = await body.evaluate(() => window.axe.run("#judged"));
  expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual(
    [],
  );
  expect(passes.map(({ id }) => id)).toContain("aria-required-children");
});

test("in a served page, a row that is clicked and a message that is sent before the runtime count", async () => {
  const folder = folderWith({
    "app.ipynb": [
      `import { Chat, Table } from "cellwire/controls";
      const table = new Table({ rows: [{ name: "Ada" }, { name: "Bob" }], select: "multiple" });
      <div>{table}{new Chat({ reply: () => "Picked " + table.selected.map((row) => row.name) })}</div>`,
    ],
  });
  const served = await startServe(folder);
  const visitor = await page.context().browser().newPage();
  onTestFinished(async () => {
    await visitor.close();
    await served.stop();
    rmSync(folder, { recursive: true });
  });
  const held = [];
  await visitor.route(/\.js\b/, (route) => held.push(route));
  await visitor.goto(`${served.url}app`, { waitUntil: "commit" });
  await visitor.getByText("Bob").click();
  await visitor.getByLabel("Message").pressSequentially("Who?\n");
  expect(await visitor.locator("[aria-selected=true], article").count()).toBe(0);
  await visitor.unroute(/\.js\b/);
  await Promise.allSettled(held.map((route) => route.continue()));
  await expect
    .poll(() => visitor.locator("article").allInnerTexts())
    .toEqual(["Who?", "Picked Bob"]);
});
