import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { clearOutput, display, interact, signal, svg } from "cellwire";
import { Output, Slider } from "cellwire/controls";
import { expect, test } from "vitest";
import { dom, enter, gate, host, texts, turn } from "./support.js";

const items = (output) => texts(output, ".cw-output > *");

test("an Output takes displays and errors in order, also after an await", async () => {
  const output = new Output();
  const Late = async () => <i>late</i>;
  const published = await host.run(async () => {
    await output.capture(async () => {
      display(<Late />);
      display(1);
      await turn();
      throw new RangeError("<too far>");
    });
    display("outside");
  });
  expect(await items(output)).toEqual([
    "late",
    "1",
    expect.stringMatching(/^RangeError: <too far>/),
  ]);
  expect(published).toHaveLength(1);
});

test("a display inside an Output can be updated from anywhere, and clearing can wait", async () => {
  const output = new Output();
  const handle = output.capture(() => display("old"));
  await host.run(() => handle.update(<b>new</b>));
  output.capture(() => clearOutput({ wait: true }));
  expect(await host.html(output)).toMatch(/"cw-output"><div><b>new<\/b><\/div><\/div>$/);
  output.append(svg`<svg></svg>`);
  expect([...(await dom(output)).firstChild.children].map(({ localName }) => localName)).toEqual([
    "img",
  ]);
});

test("a control inside an Output stays live", async () => {
  const [output, slider] = [new Output(), new Slider()];
  output.append(<div>{slider}</div>);
  slider.value = 7;
  output.append("more");
  expect(await texts(output, "output")).toEqual(["7"]);
});

test("an Output keeps the end of a flood, and a line's last state", async () => {
  const output = new Output();
  for (let line = 0; line < 100_000; line++) output.append(`line ${line}`);
  output.append("10%\r\u001b[1m99%");
  const [note, text] = await items(output);
  expect(note).toContain("dropped");
  expect(text).toMatch(/^line \d+\n.*line 99999\n99%$/s);
  expect(text.length).toBeLessThan(100_000);
});

test("interact makes a control of each shorthand", async () => {
  const inputs = {
    on: true,
    word: "hi",
    whole: 10,
    part: 2.5,
    span: [0, 9],
    fine: [0, 1, 0.25],
    few: [1, 2, 3],
    named: { One: 1 },
    day: new Date("2030-01-01"),
    own: new Slider({ label: "Mine" }),
    fixed: signal("s"),
  };
  const ui = interact((values) => values, inputs);
  await turn();
  expect(ui.result).toEqual({
    ...inputs,
    span: 4,
    fine: 0.5,
    few: 1,
    named: 1,
    own: 0,
    fixed: "s",
  });
  const made = Object.values(ui.controls)
    .slice(0, -1)
    .map((one) => `${one.label} ${one.constructor.name}`);
  expect(made.join()).toBe(
    "on Checkbox,word TextInput,whole Slider,part Slider,span Slider,fine Slider,few Select,named Select,day DatePicker,Mine Slider",
  );
  expect(ui.controls.whole).toMatchObject({ min: -10, max: 30, step: 1 });
  expect(ui.controls.part).toMatchObject({ min: -2.5, max: 7.5, step: 0.1 });
  for (const x of [null, Number.NaN]) {
    expect(() => interact(() => {}, { x })).toThrow('cannot make a control for "x"');
  }
});

test("interact replaces its output, and recovers from an error", async () => {
  const ui = interact(
    ({ n }) => {
      if (n === 1) throw new Error("Not one");
      if (n > 1) display(<b>{n}</b>);
      return n > 1 ? n * n : undefined;
    },
    { n: [0, 10] },
  );
  const after = (value) => enter(ui.controls.n, value).then(() => items(ui));
  expect(await after("3")).toEqual(["3", "9"]);
  expect(await after("1")).toEqual([expect.stringContaining("Not one")]);
  expect(await after("0")).toEqual([]);
});

test("interact's runs never overlap, and skip to the newest values", async () => {
  const { open, opened } = gate();
  const runs = [];
  const ui = interact(({ n }) => runs.push(n) && opened.then(() => n), { n: [0, 100] });
  for (const n of [1, 2, 3]) {
    await turn();
    ui.controls.n.value = n;
  }
  open();
  await expect.poll(() => ui.result).toBe(3);
  expect(runs).toEqual([50, 3]);
});

test("a manual interact waits for its button", async () => {
  const ui = interact(({ n }) => n, { n: [0, 10] }, { manual: true });
  await enter(ui.controls.n, "7");
  expect(await items(ui)).toEqual([]);
  await enter(ui.button);
  expect(await items(ui)).toEqual(["7"]);
});

test("without a browser, the notebook still gets interact's first result", async () => {
  const outputs = await host.run(() => interact(({ n }) => turn().then(() => `is ${n}`), { n: 4 }));
  expect(outputs.at(-1).data["text/plain"]).toBe("n 4 is 4");
});

test("running a cell again lets go of its interact, although it followed another cell's control", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const shared = new Slider();
  const made = [];
  for (let run = 0; run < 20; run++) {
    const cell = () => {
      const ui = interact(({ n }) => n, { n: shared });
      made.push(new WeakRef(ui), new WeakRef(ui.output));
      return ui;
    };
    await host.run(cell, { id: "same" });
  }
  await turn();
  collect();
  expect(made.filter((ref) => ref.deref())).toHaveLength(2);
});
