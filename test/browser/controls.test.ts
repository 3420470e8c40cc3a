import { createHash, randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { has } from "./exceptions.js";
import { activated, savedHtml, sharedNotebook, textOf } from "./shared.js";

const { lab, notebook, page, ask, errorOf } = await sharedNotebook();

await notebook.add(`import { interact, markdown } from "cellwire";
  import { Button, Checkbox, FileUpload, Label, NumberInput, Password, Progress, Radio, RangeSlider, Select,
    Slider, TextArea, TextInput } from "cellwire/controls";
  import { existsSync } from "node:fs";`);

const live = async (source: string) => activated(await notebook.add(source));
const inKernel = (code: string) => expect.poll(() => ask(code));

/** Presses on a slider, and returns a function that moves the pointer to a share of its length. */
async function grab(slider, from: number) {
  await slider.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await slider.boundingBox();
  const move = (share: number, steps = 1) =>
    page.mouse.move(x + 8 + (width - 16) * share, y + height / 2, { steps });
  await move(from);
  await page.mouse.down();
  return move;
}

/** The kernel spins until the test has seen each step, so nothing but the bar itself can yield. */
async function expectProgressInBusyLoop(name: string, steps: number[]) {
  await notebook.append(
    `{ const bar = new Progress(); display(bar);
    const spin = (ms) => { for (const end = Date.now() + ms; Date.now() < end; ); };
    for (const step of ${JSON.stringify(steps)}) {
      for (let n = 1; !existsSync("${name}" + step); n++) { bar.value = step + (1 - 1 / n) / 2; spin(5); }
    } }`,
  );
  await notebook.start(-1);
  for (const step of steps) {
    await expect
      .poll(() => notebook.output(-1).locator("output").allTextContents())
      .toEqual([`${step}%`]);
    writeFileSync(join(lab.root, `${name}${step}`), "");
  }
}

test("a progress bar moves in a loop that never yields, even before the bridge is up", async () => {
  await expectProgressInBusyLoop("early", [10, 20]);
  await activated(notebook.output(-1));
  // More steps than the link has room for without an acknowledgement.
  await expectProgressInBusyLoop(
    "late",
    Array.from({ length: 36 }, (_, step) => step + 1),
  );
});

test("linked sliders, a view and a component work side by side", async () => {
  const output = await live(`import { Component, post, signal, link, view } from "cellwire";
import { Slider } from "cellwire/controls";

class Counter extends Component {
  count = signal(0);
  @post() increment() { this.count.value++; }
  render() { return <button hx-post={this.url("increment")}>Count: {this.count.value}</button>; }
}

const a = new Slider({ label: "Scale", min: 0, max: 100 }), b = new Slider();
link(a, b);
a.value = 22;                       // both sliders move
<div>{a}{b}{view(() => <p>{a.value ** 2}</p>)}{new Counter()}</div>`);
  const [first, second] = await output.getByRole("slider").all();
  expect([await first.inputValue(), await second.inputValue()]).toEqual(["22", "22"]);
  await second.press("ArrowRight");
  await textOf(output.locator("p")).toBe("529");
  await expect.poll(() => first.inputValue()).toBe("23");
  await output.getByRole("button").click();
  await textOf(output.getByRole("button")).toBe("Count: 1");
});

test("a dragged slider never jumps back, and a slow listener is next given the final value", async () => {
  const output = await live(`const heard = []; let finish;
    const slow = new Slider({ onChange: (n) => new Promise((done) => { heard.push(n); finish = done; }) }); slow`);
  const slider = output.getByRole("slider");
  await slider.evaluate((input) => {
    const shown = { thumb: [], readout: [] };
    const note = () => {
      shown.thumb.push(Number(input.value));
      shown.readout.push(Number(input.nextElementSibling.textContent));
      if (!input.shown) requestAnimationFrame(note);
    };
    input.stop = () => (input.shown = shown);
    note();
  });
  const move = await grab(slider, 0);
  await move(0.4, 10);
  await ask("finish()");
  await move(0.8, 10);
  await page.mouse.up();
  await textOf(output.locator("output")).toBe("80");
  await inKernel("heard.length").toBe(2);
  await ask("finish()");
  await inKernel("heard.slice(2)").toEqual([80]);
  await ask("finish()");
  await expect.poll(() => output.locator(".htmx-request").count()).toBe(0);
  for (const values of Object.values(await slider.evaluate((input) => input.stop()))) {
    expect(values).toEqual(values.toSorted((a, b) => a - b));
    expect(values.at(-1)).toBe(80);
  }
});

test("a slider that is not continuous shows the drag, and changes on release", async () => {
  const output = await live("const calm = new Slider({ continuous: false }); calm");
  await (await grab(output.getByRole("slider"), 0))(0.5, 3);
  await textOf(output).toBe("50");
  expect(await ask("calm.value")).toBe(0);
  await page.mouse.up();
  await inKernel("calm.value").toBe(50);
});

test("a range's handles stop at each other, and can be parted again", async () => {
  const output = await live("const span = new RangeSlider({ value: [20, 100] }); span");
  await (await grab(output.getByRole("group"), 0.2))(1.1, 4);
  await page.mouse.up();
  await inKernel("span.value").toEqual([100, 100]);
  await output.locator(".cw-on-top").waitFor();
  await (await grab(output.getByRole("group"), 1))(0.3, 4);
  await page.mouse.up();
  await inKernel("span.value").toEqual([30, 100]);
  await output.getByRole("slider").last().press("Home");
  await inKernel("span.value").toEqual([30, 30]);
});

test("clicks behind an async listener are never merged or lost", async () => {
  const output = await live(`let total = 0; const sum = new Label();
    <div>{new Button({ label: "Add", onClick: async () => { const before = total;
      await new Promise((done) => setTimeout(done, 2)); sum.value = total = before + 1; } })}{sum}</div>`);
  await output.getByRole("button").evaluate((button) => {
    for (let clicks = 0; clicks < 50; clicks++) button.click();
  });
  await textOf(output.locator(".cw-text")).toBe("50");
});

test("a click reads what was typed, though the field's listener is still at work", async () => {
  const output = await live(`const typed = new TextInput({ onChange: () => new Promise(() => {}) });
    app.post("/typed", (c) => c.html(<>{typed.value}</>));
    <div>{typed}<button hx-post="/typed" hx-target="next p">Send</button><p /></div>`);
  for (const [keys, text] of [
    ["abc", "abc"],
    ["de", "abcde"],
  ]) {
    await output.locator("input").focus();
    await page.keyboard.press("End");
    await page.keyboard.type(keys);
    await output.getByRole("button").click();
    await textOf(output.locator("p")).toBe(text);
  }
});

test("a cell can await a change and a click", async () => {
  await notebook.append(
    `const who = new TextInput({ continuous: false }), go = new Button({ label: "Go" });
    display(<div>{who}{go}</div>);
    console.log("Hello", await who.nextChange(), await go.nextClick());`,
  );
  await notebook.start(-1);
  const output = await activated(notebook.output(-1));
  await output.getByRole("textbox").pressSequentially("Ada\n");
  await output.getByRole("button").press("Space");
  await textOf(output).toContain("Hello Ada 1");
});

test("a refused value shows its reason at the control, until a good one comes", async () => {
  const output = await live("const few = new NumberInput({ label: 'Few', max: 5, value: 2 }); few");
  await output.getByLabel("Few").fill("9");
  await output.getByLabel("Few").press("Enter");
  await textOf(output.getByRole("alert")).toBe("The most allowed is 5.");
  expect([await ask("few.value"), await output.getByLabel("Few").inputValue()]).toEqual([2, "9"]);
  await output.getByLabel("Few").fill("4");
  await output.getByLabel("Few").press("Enter");
  await output.getByRole("alert").waitFor({ state: "detached" });
  expect(await ask("few.value")).toBe(4);
});

test("inputs that the user has touched still follow code, in each view", async () => {
  const output =
    await live(`const pick = new Select({ options: ["a", "b"] }), dot = new Radio({ options: [1, 2] }),
    tick = new Checkbox(), area = new TextArea();
    <div>{pick}{dot}{dot}{tick}{area}</div>`);
  await output.locator("select").selectOption("b");
  await output.getByRole("radio").nth(3).check();
  await output.getByRole("checkbox").check();
  await output.locator("textarea").pressSequentially("\nab\nc");
  const shown = () =>
    output
      .locator("select,textarea,:checked:not(option)")
      .evaluateAll((all) => all.map(({ value }) => value));
  await inKernel("[pick, dot, tick, area].map(({ value }) => value)").toEqual([
    "b",
    2,
    true,
    "\nab\nc",
  ]);
  await expect.poll(shown).toEqual(["b", "2", "2", "on", "\nab\nc"]);
  await ask(
    `[pick.set({ options: ["x", "y", "z"], value: "z" }), dot.value = 1, tick.value = false, area.value = "\\nnew"]`,
  );
  await expect.poll(shown).toEqual(["z", "1", "1", "\nnew"]);
});

test("a password is never saved, and code can empty its field", async () => {
  const output = await live("const token = new Password({ label: 'Token' }); token");
  await output.getByLabel("Token").pressSequentially("hunter2");
  await inKernel("token.value").toBe("hunter2");
  await ask("token.label = 'Token!'");
  await textOf(output).toBe("Token!");
  expect(await output.getByLabel("Token").inputValue()).toBe("hunter2");
  if (has("saving")) expect(JSON.stringify(await notebook.save())).not.toContain("hunter");
  await ask("token.value = ''");
  await expect.poll(() => output.getByLabel("Token").inputValue()).toBe("");
});

test("a file of 50 MB arrives whole, with progress", async () => {
  const output = await live("const upload = new FileUpload(); upload");
  const [path, bytes] = [join(lab.root, "large.bin"), randomBytes(50e6)];
  writeFileSync(path, bytes);
  await output.locator("progress").evaluate((bar) => {
    bar.seen = [];
    const note = () => bar.checkVisibility() && bar.seen.push(bar.value);
    new MutationObserver(note).observe(bar, { attributes: true });
  });
  await output.getByLabel("Upload", { exact: true }).setInputFiles(path);
  await output.getByText("large.bin (50 MB)").waitFor({ timeout: 90_000 });
  const seen = await output.locator("progress").evaluate((bar) => bar.seen);
  expect(seen.filter((share) => share > 0 && share < 1).length).toBeGreaterThan(5);
  const hash = `(await import("node:crypto")).createHash("sha1").update(Buffer.from(await upload.value[0].arrayBuffer())).digest("hex")`;
  expect(await ask(hash)).toBe(createHash("sha1").update(bytes).digest("hex"));
});

test("interact shows what is printed, displayed, returned and thrown in its own place", async () => {
  const output = await live(`interact(async ({ n }) => {
    console.log("got", n);
    await null;
    if (n === 0) throw new Error("Zero");
    console.error("careful");
    display(markdown(\`**\${n}**\`));
    return <i>{n * n}</i>;
  }, { n: [0, 10] })`);
  await textOf(output.locator(".cw-output")).toMatch(
    has("stderr") ? /^got 5\s+careful\s+5\s+25$/ : /^got 5\s+5\s+25$/,
  );
  if (!has("stderr")) await expect.poll(lab.log).toContain("careful");
  await output.getByRole("slider").press("Home");
  await errorOf(output.locator(".cw-output")).toMatch(/^got 0\s+Error: Zero$/);
  await output.getByRole("slider").press("End");
  await textOf(output.locator("strong")).toBe("10");
  expect(await notebook.partsOf(output).count()).toBe(1);
  if (has("saving")) {
    expect(savedHtml(await notebook.save(), -1)).toMatch(
      /value="10".*got 10.*<strong>10<\/strong>.*<i>100<\/i>/s,
    );
  }
});

test("after a reload, controls have their values and their looks, and work", async () => {
  await notebook.add("<div>{a}{view(() => <p>{b.value}</p>)}</div>");
  await notebook.reload();
  await notebook.reveal(-1);
  const output = await activated(notebook.output(-1));
  await output.getByRole("slider").press("ArrowRight");
  await textOf(output.locator("p")).toBe("24");
  expect(
    await output.locator(".cw-field").evaluate((field) => getComputedStyle(field).display),
  ).toBe("flex");
  expect(notebook.errors).toEqual([]);
});
