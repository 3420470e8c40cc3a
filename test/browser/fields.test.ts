import { afterAll, describe, expect, test } from "vitest";
import { activated, COUNTER, sharedNotebook, textOf } from "./shared.js";

const { notebook, page, body, ask } = await sharedNotebook();
const devtools = await page.context().newCDPSession(page);
// The time zone goes with it. In VS Code, later files have the same window.
afterAll(() => devtools.detach());

await notebook.add(`import { Combobox, DatePicker, NumberInput, Output, Password, Radio, Select,
    SelectSlider, Tabs, TextArea, TextInput } from "cellwire/controls";
  let gate;
  app.use("*", async (_c, next) => { await gate?.promise; await next(); });
  const hold = () => { gate = {}; gate.promise = new Promise((open) => { gate.open = open; }); };
  const release = (again) => { const { open } = gate; gate = undefined; if (again) hold(); open(); };`);

const live = async (source: string) => activated(await notebook.add(source));
const inKernel = (code: string) => expect.poll(() => ask(code));
const shownIn = (field) => expect.poll(() => field.inputValue());
const answered = (output) => expect.poll(() => output.locator(".htmx-request").count()).toBe(0);

const PLAIN = `(type, read) => { const state = signal("");
  return Object.defineProperty(view(() => <input type={type} name="v" value={state.value}
    onInput={({ value }) => { state.value = read(value); }} />), "value", { get: () => state.value }); }`;

/** What makes the field, the keys, what it then shows, and the kernel's value as text. */
const KINDS = {
  number: ["new NumberInput({ continuous: true })", "1.05", "1.05", "1.05"],
  negative: ["new NumberInput({ continuous: true })", "-0.50e1", "-0.50e1", "-5"],
  text: ["new TextInput()", "a  b.", "a  b.", "a  b."],
  trimmed: ["own(new TextInput(), (text) => text.trim())", "a b", "a b", "a b"],
  email: ['new TextInput({ type: "email" })', "a.b@c.d", "a.b@c.d", "a.b@c.d"],
  url: ['new TextInput({ type: "url" })', "a:/ b", "a:/ b", "a:/ b"],
  area: ["new TextArea()", "\na \nb", "\na \nb", "\na \nb"],
  password: ["new Password()", "p w", "p w", "p w"],
  combobox: ['new Combobox({ options: ["Oslo"] })', "Os l", "Os l", "Os l"],
  time: ['new TextInput({ type: "time" })', "0105P", "13:05", "13:05"],
  month: ['new TextInput({ type: "month" })', "03\t2030", "2030-03", "2030-03"],
  week: ['new TextInput({ type: "week" })', "122030", "2030-W12", "2030-W12"],
  plainNumber: ['plain("text", (text) => String(Number(text)))', "-1.05", "-1.05", "-1.05"],
  plainList: [
    'plain("text", (text) => text.split(",").filter(Boolean).join())',
    "a,b",
    "a,b",
    "a,b",
  ],
  plainClamp: ['plain("number", (text) => String(Math.max(text, 10)))', "15", "15", "15"],
};

await notebook.add(`const plain = ${PLAIN};
  const own = (control, correct) => { control.onChange((value) => { control.value = correct(value); }); return control; };
  const field = signal(); void 0`);
await notebook.add("view(() => <div>{field.value}</div>)");
const stage = body.locator(".cellwire").first();

/** Late, each key is answered only after the next one has been pressed. */
async function type(keys: string, isLate: boolean) {
  if (isLate) await ask("hold()");
  for (const key of keys) {
    await page.keyboard.press({ "\n": "Enter", "\t": "Tab" }[key] ?? key);
    if (isLate) await ask("release(true)");
    else await answered(stage);
  }
  if (isLate) await ask("release()");
  await answered(stage);
}

async function fresh(make: string) {
  await ask("void (field.value = undefined)");
  await expect.poll(() => stage.locator("input,textarea").count()).toBe(0);
  await ask(`void (field.value = ${make})`);
  const input = stage.locator("input,textarea");
  await input.focus();
  await page.keyboard.press("ControlOrMeta+a");
  return input;
}

describe.each([
  ["at once", false],
  ["late", true],
])("with the kernel answering each key %s", (_when, isLate) => {
  test.each(Object.keys(KINDS))("typing into a field is left alone: %s", async (kind) => {
    const [make, keys, shown, value] = KINDS[kind];
    const input = await fresh(make);
    await type(keys, isLate);
    expect(await input.inputValue()).toBe(shown);
    await inKernel("String(field.value.value)").toBe(value);
  });

  test.each([
    ["Europe/Amsterdam", "America/Los_Angeles"],
    ["America/St_Johns", "Asia/Kolkata"],
  ])("dates are typed in a kernel in %s and a browser in %s", async (kernelZone, browserZone) => {
    await ask(`process.env.TZ = "${kernelZone}"`);
    await devtools.send("Emulation.setTimezoneOverride", { timezoneId: browserZone });
    const day = await fresh('new DatePicker({ value: "2001-02-03" })');
    await type("12312030", isLate);
    expect(await day.inputValue()).toBe("2030-12-31");
    await inKernel("field.value.value").toBe("2030-12-31T00:00:00.000Z");
    // On its way, the year passes through 2, 20 and 203, when zones had odd offsets.
    const moment = await fresh('new DatePicker({ time: true, value: "2001-02-03T10:30" })');
    await type("12312030", isLate);
    await moment.blur();
    expect(await moment.inputValue()).toBe("2030-12-31T10:30");
    await inKernel("+field.value.value === +new Date(2030, 11, 31, 10, 30)").toBe(true);
  });
});

test("a value that was held back shows when the user leaves, and one from code at once", async () => {
  const input = await fresh("new NumberInput({ continuous: true })");
  await type("2.50", false);
  await input.blur();
  await shownIn(input).toBe("2.5");
  await input.focus();
  await page.keyboard.press("End");
  await type("0", false);
  await ask("field.value.value = 7");
  await shownIn(input).toBe("7");
});

test("a composition is left alone, and a listener's correction shows after it", async () => {
  const input = await fresh("own(new TextInput(), (text) => text.toUpperCase())");
  for (const text of ["n", "ni"]) {
    const caret = { selectionStart: text.length, selectionEnd: text.length };
    await devtools.send("Input.imeSetComposition", { text, ...caret });
    await inKernel("field.value.value").toBe(text.toUpperCase());
    await answered(stage);
  }
  await devtools.send("Input.insertText", { text: "你" });
  await inKernel("field.value.value").toBe("你");
  await type("ab", false);
  await shownIn(input).toBe("你AB");
});

test("editable content is not rewritten by its echo, and follows the kernel afterwards", async () => {
  const output = await live(`const draft = signal("x");
    app.post("/draft", async (c) => { draft.value = (await c.req.parseBody()).text.toUpperCase(); return c.body(null, 204); });
    view(() => <p contenteditable="true" hx-post="/draft" hx-trigger="input" hx-vals="js:{text: this.textContent}">{draft.value}</p>)`);
  await output.locator("p").focus();
  await page.keyboard.press("End");
  for (const key of "abc") {
    await page.keyboard.press(key);
    await answered(output);
  }
  await inKernel("draft.value").toBe("XABC");
  await textOf(output.locator("p")).toBe("xabc");
  await output.locator("p").blur();
  await textOf(output.locator("p")).toBe("XABC");
});

test("focus, text and an iframe stay as a message appears before them", async () => {
  const output = await live(`const code = new TextInput();
    view(() => <div>{code.value.length > 2 && <div>Too long</div>}<div>{code}<iframe height="9" /></div></div>)`);
  await output
    .locator("iframe")
    .evaluate((frame) => Reflect.set(frame.contentWindow, "isFirst", true));
  await output.locator("input").focus();
  await page.keyboard.type("abc");
  await output.getByText("Too long").waitFor();
  await page.keyboard.type("d");
  await inKernel("code.value").toBe("abcd");
  expect(await output.locator("iframe").evaluate((frame) => frame.contentWindow.isFirst)).toBe(
    true,
  );
});

test("a control that each render makes anew keeps its element", async () => {
  const output = await live(`const word = signal("");
    view(() => <div>{word.value && <p>{word.value}</p>}{new TextInput({ value: word.value, onChange: (text) => { word.value = text; } })}</div>)`);
  await output.locator("input").focus();
  for (const text of ["a", "ab", "abc"]) {
    await page.keyboard.press(text.at(-1));
    await textOf(output.locator("p")).toBe(text);
  }
});

test("a modal dialog and a popover stay open through a patch, and a render can close one", async () => {
  const output = await live(`const beat = signal(0);
    view(() => <div><dialog open={beat.value === 2}><b>{beat.value}</b><div popover="manual">{beat.value}</div></dialog></div>)`);
  await output.locator("dialog").evaluate((dialog) => {
    dialog.showModal();
    dialog.lastChild.showPopover();
  });
  for (const beat of ["1", "2"]) {
    await ask("++beat.value");
    await textOf(output.locator("b")).toBe(beat);
    expect(await output.locator(":modal :popover-open").count()).toBe(1);
  }
  await ask("++beat.value");
  await expect.poll(() => body.locator(":modal").count()).toBe(0);
});

test("a tick does not pass to the next row, one that is ignored is undone, and a free one stays", async () => {
  const output = await live(`const todo = signal(["a", "b", "c"]);
    app.post("/done", (c) => { todo.value = todo.value.slice(1); return c.body(null, 204); });
    app.post("/ignore", (c) => c.body(null, 204));
    view(() => <div>{todo.value.map((name) => <label><input type="checkbox" checked={false} hx-post="/done" />{name}</label>)}
      <input title="deaf" type="checkbox" checked={false} hx-post="/ignore" />
      {html\`<input title="plain" type="checkbox" hx-post="/ignore">\`}
      {[1, 2].map((n) => <input title={"r" + n} type="radio" name="r" checked={n === 1} hx-post="/ignore" />)}
      <select hx-post="/ignore"><option selected>x</option><option>y</option></select>
      <input title="free" type="checkbox" hx-post="/ignore" /></div>)`);
  await output.getByLabel("a", { exact: true }).click();
  await expect.poll(() => output.locator("label").allInnerTexts()).toEqual(["b", "c"]);
  for (const title of ["deaf", "plain", "r2", "free"]) await output.getByTitle(title).click();
  await output.locator("select").selectOption("y");
  await answered(output);
  await expect
    .poll(() =>
      output.locator(":checked").evaluateAll((all) => all.map((one) => one.title || one.value)),
    )
    .toEqual(["r1", "x", "free"]);
});

test.each([
  ["its own attributes", 'hx-post="/next"', ""],
  ["its button's", "", 'hx-post="/next"'],
])(
  "a form submitted by %s shows the kernel's values, unless it was refused",
  async (_, form, button) => {
    const output = await live(`const record = signal(1), notes = [];
    app.post("/next", async (c) => { const { note } = await c.req.parseBody();
      if (note === "bad") return c.text("No", 422);
      notes.push(note); record.value++; return c.body(null, 204); });
    view(() => <form ${form} hx-swap:inherited="none"><b>{record.value}</b><textarea name="note">{""}</textarea>
      <input name="tag" value="" /><button ${button}>Save and next</button></form>)`);
    const [note, tag] = [output.locator("textarea"), output.locator("input")];
    await note.fill("bad");
    await output.getByRole("button").click();
    await answered(output);
    expect(await note.inputValue()).toBe("bad");
    await note.fill("first");
    await tag.pressSequentially("t\n");
    await textOf(output.locator("b")).toBe("2");
    await shownIn(note).toBe("");
    await shownIn(tag).toBe("");
    await output.getByRole("button").click();
    await inKernel("notes").toEqual(["first", ""]);
  },
);

test("a failed request's message goes with its element", async () => {
  const output = await live(`const isShown = signal(true);
    view(() => <div>{isShown.value && <button hx-post="/nowhere">Go</button>}end</div>)`);
  await output.getByRole("button").click();
  await output.getByRole("alert").waitFor();
  await ask("void (isShown.value = false)");
  await textOf(output).toBe("end");
});

test("of options with one value, the one that was picked stays", async () => {
  const output = await live(`const options = { A: 19, B: 20, C: 20 };
    const choosers = [new Select({ options }), new Select({ options, multiple: true }), new Radio({ options }), new SelectSlider({ options })];
    <div>{choosers}</div>`);
  for (const select of await output.locator("select").all()) await select.selectOption("C");
  await output.getByRole("radio").last().click();
  await output.getByRole("slider").press("End");
  await inKernel("choosers.map(({ value }) => value)").toEqual([20, [20], 20, 20]);
  await answered(output);
  const chosen = await output
    .locator(":checked")
    .evaluateAll((all) => all.map(({ value }) => value));
  expect([...chosen, await output.locator("output").innerText()]).toEqual(["C", "C", "C", "C"]);
});

const DRAWING = (id: string) =>
  `<div><div id="${id}" /><iframe height="9" />{html\`<script>document.getElementById("${id}").append("drawn")</script>\`}</div>`;

test("Tabs keep swapped content, drawings and iframes, also as panels come and go", async () => {
  const [setup, counter] = COUNTER.split(/\n(?=<)/);
  const output = await live(`${setup}
    const tabs = new Tabs({ One: <div>${counter}${DRAWING("in-tabs")}</div>, Two: "second" }); tabs`);
  await output
    .locator("iframe")
    .evaluate((frame) => Reflect.set(frame.contentWindow, "isFirst", true));
  const button = output.getByRole("button");
  for (const count of [1, 2]) {
    await button.click();
    await textOf(button).toBe(`Count: ${count}`);
  }
  await output.getByRole("tab", { name: "Two" }).click();
  await output.getByText("second").waitFor();
  await ask(`void (tabs.panels = { Zero: <div>new</div>, Renamed: tabs.panels.One })`);
  await output.getByRole("tab", { name: "Renamed" }).click();
  await textOf(output.getByRole("tabpanel")).toMatch(/^Count: 2\s+drawn$/);
  expect(await output.locator("iframe").evaluate((frame) => frame.contentWindow.isFirst)).toBe(
    true,
  );
});

test("an Output keeps drawings as it grows and drops its oldest, and draws anew after a clearing", async () => {
  const output = await live(`const log = new Output(); log.append(<p>first</p>);
    const drawing = ${DRAWING("in-output")}; log.append(drawing); log`);
  const drawn = output.locator("#in-output");
  await textOf(drawn).toBe("drawn");
  await drawn.evaluate((element) => element.append("!"));
  await ask("Array.from({ length: 999 }, (_, n) => log.append(<i>{n}</i>)).length");
  await output.getByText("998").waitFor({ state: "attached" });
  expect([await drawn.textContent(), await output.getByText("first").count()]).toEqual([
    "drawn!",
    0,
  ]);
  await ask("void (log.clear({ wait: true }), log.append(drawing))");
  await textOf(output).toBe("drawn");
});
