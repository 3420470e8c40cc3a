import { inspect } from "node:util";
import { computed, effect, link, render } from "cellwire";
import * as controls from "cellwire/controls";
import { pretty } from "cellwire/pretty";
import { expect, onTestFinished, test, vi } from "vitest";
import { dom, enter, gate, host, texts, turn } from "./support.js";

const { Button, Control, Label, Password, Slider, Toggle } = controls;
const {
  Control: _base,
  Row,
  Column,
  Grid,
  Tabs,
  Accordion,
  Output,
  Table,
  Download,
  Chat,
  Chart,
  ...simple
} = controls;

test("a control of one's own takes ten lines, and is validated in the kernel", async () => {
  class Stars extends Control<number> {
    check(value) {
      if (value > 5) throw new Error("Five at most");
      return value;
    }
    render() {
      return <input type="number" value={this.value} {...this.bind()} />;
    }
  }
  const stars = new Stars({ value: 3 });
  expect(await enter(stars, "4")).toBeUndefined();
  expect(await enter(stars, "6")).toBe("422 Five at most");
  expect(await enter(stars, "many")).toBe("422 'many' is not a number.");
  expect(stars.value).toBe(4);
  stars.disabled = true;
  expect(await host.html(stars)).toMatch(/value="4".* disabled/);
});

test.each(Object.entries(simple))("%s has a settable label, which stays text", async (_, Kind) => {
  const control = new Kind({ label: "First", tooltip: '"><b>' });
  expect((await dom(control)).textContent).toContain("First");
  control.label = "<b>&amp;";
  const body = await dom(control);
  expect(body.textContent).toContain("<b>&amp;");
  expect(body.querySelector("b")).toBeNull();
  expect(body.children).toHaveLength(1);
});

const editable = Object.entries(simple).filter(([name]) => !/Label|Progress/.test(name));
test.each(editable)("a disabled %s takes no input", async (_, Kind) => {
  const control = new Kind(/Select|Radio/.test(Kind.name) ? { options: ["1", "2"] } : {});
  const before = control.value;
  control.disabled = true;
  const inputs = [...(await dom(control)).querySelectorAll("input,select,textarea,button")];
  expect(new Set(inputs.map((input) => input.hasAttribute("disabled")))).toEqual(new Set([true]));
  expect(await enter(control, "1")).toBe("422 This control is disabled.");
  expect(control.value).toBe(before);
});

test("a wrong option is named", () => {
  expect(() => new Slider({ description: "x" })).toThrow(
    /Slider has no option "description".*label/,
  );
  expect(() => new Slider({ max: "9" })).toThrow("Slider's max must be a finite number, not '9'");
  expect(() => new Slider(5)).toThrow("[cellwire] Slider takes an object of options, not 5");
  expect(() => new Button("Go")).toThrow("[cellwire] Button takes an object of options");
});

test("set changes everything or nothing, and properties are followed", () => {
  const slider = new Slider({ value: 10 });
  const span = computed(() => slider.max - slider.min);
  expect(span.value).toBe(100);
  expect(() => slider.set({ label: "New", min: 200 })).toThrow("min (200) is above its max (100)");
  expect([slider.label, slider.min, slider.value]).toEqual(["", 0, 10]);
  slider.set({ min: 200, max: 250, value: 210 });
  expect([span.value, slider.value]).toEqual([50, 210]);
});

test("an effect can fill one control's options from another's value", async () => {
  const kind = new controls.Select({ options: ["odd", "even"] });
  const number = new controls.Select();
  effect(() => {
    if (!number.disabled) number.options = kind.value === "odd" ? [1, 3] : [2, 4];
  });
  expect(await texts(number, "option")).toEqual(["1", "3"]);
  await enter(kind, "even");
  expect([await texts(number, "option"), number.value]).toEqual([["2", "4"], 2]);
});

test("listeners hear the user and code, but not a value that stays the same", async () => {
  const heard = [];
  const slider = new Slider();
  const stop = slider.onChange((...values) => heard.push(values));
  await enter(slider, "5");
  slider.value = 5;
  slider.value = 6;
  stop();
  slider.value = 7;
  expect(heard).toEqual([
    [5, 0],
    [6, 5],
  ]);
});

test("a listener that throws is shown at the control, and the others still run", async () => {
  const slider = new Slider({ onChange: () => Promise.reject(new Error("No luck")) });
  const label = new Label();
  slider.onChange((value) => (label.value = value));
  expect(await enter(slider, "5")).toMatch(/^500 Error: No luck/);
  expect(label.value).toBe("5");
  slider.value = 6;
  await turn();
  expect(host.outputs).toMatchObject([{ type: "error", evalue: "No luck" }]);
});

test("running a cell again does not stack its listeners", async () => {
  const button = await host.run(() => {}).then(() => new Button());
  let calls = 0;
  for (let run = 0; run < 3; run++) {
    expect(await host.run(() => button.onClick(() => calls++), { id: "same" })).toEqual([]);
  }
  await enter(button);
  expect(calls).toBe(1);
});

test("the answer waits for async listeners, also those of a linked control", async () => {
  const { open, opened } = gate();
  const [a, b] = [new Slider(), new Slider({ onChange: () => opened })];
  link(a, b);
  let isAnswered = false;
  const answer = enter(a, "9").then(() => (isAnswered = true));
  await b.nextChange();
  await turn();
  expect([b.value, isAnswered]).toEqual([9, false]);
  open();
  await answer;
});

test("a toggle can be turned off while its listener works", async () => {
  const toggle = new Toggle({ onChange: (isOn) => isOn && toggle.nextChange() });
  await enter(toggle, "true");
  await enter(toggle, "false");
  expect(toggle.value).toBe(false);
});

test("a loop gets the newest change, but every click", async () => {
  const [slider, button] = [new Slider(), new Button()];
  const [changes, clicks] = [slider.changes(), button.clicks()];
  const first = Promise.all([changes.next(), clicks.next(), button.nextClick()]);
  slider.value = 1;
  button.click();
  expect(await first).toMatchObject([{ value: 1 }, { value: 1 }, 1]);
  for (const value of [2, 3]) {
    slider.value = value;
    await enter(button);
  }
  const later = [await changes.next(), await clicks.next(), await clicks.next()];
  expect(later.map(({ value }) => value)).toEqual([3, 2, 3]);
});

test("a password reaches the kernel, and no way of showing it reveals it", async () => {
  const password = new Password({ label: "Token", value: "hunter2" });
  const shown = async () =>
    JSON.stringify([
      await render(password),
      await render({ password }),
      inspect(password),
      pretty(password),
    ]);
  expect(await shown()).not.toContain("hunter");
  await enter(password, "hunter3");
  expect(password.value).toBe("hunter3");
  expect(await shown()).not.toContain("hunter");
  expect(() => (password.value = ["hunter4"])).toThrow(/is a string, not of type object\.$/);
});

test("layouts hold controls, JSX and text, and are arranged without a style sheet", async () => {
  const Late = async () => <i>late</i>;
  const row = new Row(["a", "<b>", <Late />, new Label("c")], { gap: 4 });
  const grid = new Grid([row, new Column([])], { columns: "1fr 2fr" });
  expect(await texts(grid, ".cw-row > *")).toEqual(["a", "<b>", "late", "c"]);
  expect(await host.html(grid)).toMatch(/grid-template-columns:1fr 2fr.*display:flex.*gap:4px/);
  row.children = ["d"];
  expect(await texts(grid, ".cw-row > *")).toEqual(["d"]);
  expect(() => new Row(new Label())).toThrow("Row's children must be an array");
});

test("tabs and accordions know which panel is open, also when the panels change", async () => {
  const [tabs, accordion] = [Tabs, Accordion].map((Kind) => new Kind({ A: "one", B: "two" }));
  expect([tabs.value, accordion.value]).toEqual([0, null]);
  await enter(tabs, "1");
  await enter(accordion, "1");
  expect(await texts([tabs, accordion], "[role=tabpanel]:not([hidden]), [open] > div")).toEqual([
    "two",
    "two",
  ]);
  expect(await enter(tabs, "2")).toMatch(/^422 .*from 0 to 1/);
  tabs.panels = accordion.panels = new Map([["C", "three"]]);
  expect([tabs.value, accordion.value]).toEqual([0, null]);
});

test.each([new Output(), new Table(), new Slider(), new Row()])("%# can be hidden", async (one) => {
  one.hidden = true;
  expect((await dom(one)).firstChild.getAttribute("style")).toMatch(/display:none$/);
});

test.each([
  ["Slider", "onChange"],
  ["Button", "onClick"],
  ["TextInput", "onSubmit"],
])("assigning to a %s's %s says that it adds no listener", (kind, name) => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const [control, listener] = [new simple[kind](), () => {}];
  control[name](listener);
  expect(warn).not.toHaveBeenCalled();
  control[name] = listener;
  expect(warn.mock.calls).toEqual([
    [`[cellwire] Assigning to a ${kind}'s ${name} adds no listener. Call ${name}(listener).`],
  ]);
  expect(control[name]).toBe(listener);
});

test("a subclass can override a route's method, and call the one that it replaces", async () => {
  class Doubled extends Slider {
    change({ value }) {
      return super.change({ value: `${2 * value}` });
    }
  }
  const slider = new Doubled();
  await enter(slider, "4");
  expect(slider.value).toBe(8);
});

test("a route's method refuses a value in the place of a request", () => {
  const table = new Table({ filter: "kept" });
  expect(() => table.search("foo")).toThrow("Table's search() handles requests from the page");
  expect(table.filter).toBe("kept");
  expect(() => new Slider().change(5)).toThrow("Slider's change() handles requests");
});
