import {
  Checkbox,
  ColorPicker,
  Combobox,
  DatePicker,
  FileUpload,
  Label,
  NumberInput,
  Play,
  Progress,
  Radio,
  RangeSlider,
  Select,
  SelectSlider,
  Slider,
  TextArea,
  TextInput,
} from "cellwire/controls";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { dom, enter, gate, host, texts } from "./support.js";

afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

const day = (text: string) => new Date(text);

test.each([
  ["Slider", () => new Slider(), "22", 22, ["", "x", "101", "-1", "0x10", "1e999"]],
  ["float Slider", () => new Slider({ max: 1 }), "0.35", 0.35, ["1.01"]],
  ["log Slider", () => new Slider({ scale: "log", min: 1e-5, max: 1 }), "-3", 0.001, ["1"]],
  [
    "base 2 Slider",
    () => new Slider({ scale: "log", base: 2, max: 4096, step: 1 }),
    "10",
    1024,
    ["13"],
  ],
  ["RangeSlider", () => new RangeSlider(), ["3", "8"], [3, 8], [["8", "3"], "5", ["1", "200"]]],
  ["NumberInput", () => new NumberInput({ min: 0 }), "1e3", 1000, ["", "-1"]],
  ["whole NumberInput", () => new NumberInput({ integer: true }), "-7", -7, ["1.5"]],
  ["Checkbox", () => new Checkbox(), "true", true, ["maybe"]],
  ["Combobox", () => new Combobox({ options: ["a"], strict: true }), "a", "a", ["b"]],
  ["Select", () => new Select({ options: [1, 2] }), "2", 2, ["3", ""]],
  [
    "many Select",
    () => new Select({ options: [1, 2], multiple: true }),
    ["1", "2"],
    [1, 2],
    [["1", "3"]],
  ],
  ["Radio", () => new Radio({ options: { No: false, Yes: true } }), "Yes", true, ["true"]],
  ["SelectSlider", () => new SelectSlider({ options: ["S", "M"] }), "1", "M", ["2", "0.5"]],
  [
    "DatePicker",
    () => new DatePicker({ max: "2030-12-31" }),
    "2028-02-29",
    day("2028-02-29"),
    ["2030-02-30", "2031-01-01", "soon"],
  ],
  ["ColorPicker", () => new ColorPicker(), "#FF0000", "#ff0000", ["red;", ""]],
])("%s takes a good value, and keeps it after a bad one", async (_, make, sent, value, bad) => {
  const control = make();
  expect(await enter(control, sent)).toBeUndefined();
  for (const text of bad) expect(await enter(control, text)).toMatch(/^422 \S/);
  expect(control.value).toEqual(value);
});

test("labels and progress bars take nothing from the browser", async () => {
  for (const control of [new Label("1"), new Progress({ value: 1 })]) {
    expect(await enter(control, "2")).toMatch(/^422 .* cannot be edited/);
    expect(Number(control.value)).toBe(1);
  }
});

test("code's numbers are clamped, rounded for whole sliders, and must be finite", () => {
  const slider = new Slider({ value: 500 });
  expect(slider.value).toBe(100);
  slider.value = 2.6;
  expect(slider.value).toBe(3);
  slider.min = 10;
  expect(slider.value).toBe(10);
  for (const bad of [Number.NaN, "5", undefined, null]) {
    expect(() => (slider.value = bad)).toThrow("[cellwire] Slider's value must be a finite number");
  }
  expect(() => new Slider({ scale: "log", min: 0 })).toThrow("above 0 on a log scale");
});

test("readouts follow the step, a function, or Intl's options", async () => {
  const shown = [
    new Slider({ max: 1, value: 0.1 + 0.2 }),
    new Slider({ value: 7, format: (n) => `<${n}>` }),
    new Slider({ max: 1, value: 0.5, format: { style: "percent" } }),
    new Slider({ scale: "log", value: 10 ** 0.5 }),
    new RangeSlider({ step: 0.5, value: [1, 2.5] }),
    new Slider({ readout: false }),
    new Progress({ min: 10, max: 20, value: 13 }),
  ];
  const percent = (0.5).toLocaleString(undefined, { style: "percent" });
  expect(await texts(shown, "output")).toEqual([
    "0.30",
    "<7>",
    percent,
    "3.16",
    "1.0 – 2.5",
    "30%",
  ]);
});

test("both ends of any slider can be reached", async () => {
  const limit = fc.double({ min: 1e-9, max: 1e9, noNaN: true });
  const property = fc.asyncProperty(
    limit,
    limit,
    fc.constantFrom("linear", "log"),
    async (a, b, scale) => {
      const slider = new Slider({ min: Math.min(a, b), max: Math.max(a, b) * 2, scale });
      const input = (await dom(slider)).querySelector("input");
      for (const end of ["max", "min"]) {
        expect(
          await enter(slider, Number(input.getAttribute(end)).toPrecision(15)),
        ).toBeUndefined();
        expect(slider.value).toBe(slider[end]);
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test("any text comes back as it was, and stays text", async () => {
  for (const text of ['"><b>&lt;', "</textarea><b>", "😀 \t"]) {
    const [line, area] = [new TextInput(), new TextArea()];
    await enter(line, text);
    await enter(area, text);
    expect([line.value, area.value]).toEqual([text, text]);
    const body = await dom([line, area]);
    expect([body.querySelector("input").value, body.querySelector("b")]).toEqual([text, null]);
  }
});

test("each option can be picked, whatever its label", async () => {
  const labels = fc.array(fc.string({ unit: fc.constantFrom("a", "1", " ", "\t", "\n", '"') }), {
    minLength: 1,
  });
  const property = fc.asyncProperty(labels, async (names) => {
    const options = names.map((label, index) => ({ label, value: { index } }));
    const select = new Select({ options });
    for (const [index, option] of [...(await dom(select)).querySelectorAll("option")].entries()) {
      await enter(select, option.getAttribute("value"));
      expect(select.value).toBe(options[index].value);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test("options are values of any type, and the value survives new options if it can", async () => {
  const [ada, bob] = [{ name: "Ada" }, { name: "Bob" }];
  const select = new Select({ options: [ada, bob, Math.sin, [1, 2], day("2030-01-02"), 5n] });
  expect(await texts(select, "option")).toEqual([
    "Ada",
    "Bob",
    "sin",
    "[ 1, 2 ]",
    "2030-01-02",
    "5",
  ]);
  select.value = { name: "Bob" };
  expect(select.value).toBe(bob);
  select.options = new Map([
    ["B", bob],
    ["A", ada],
  ]);
  expect(select.value).toBe(bob);
  expect(() => select.set({ options: [1], value: 2 })).toThrow("one of its options");
  expect(await enter(select, "A")).toBeUndefined();
  select.options = [7, 8];
  expect(select.value).toBe(7);
  expect(await enter(select, "A")).toBe("422 'A' is not on offer.");
  select.set({ value: null, placeholder: "Pick" });
  expect(await texts(select, "[selected]")).toEqual(["Pick"]);
});

test.each(["America/Los_Angeles", "Asia/Tokyo"])("a day is the same day in %s", async (zone) => {
  vi.stubEnv("TZ", zone);
  for (const value of ["2030-01-31", day("2030-01-31"), new Date(2030, 0, 31)]) {
    expect(new DatePicker({ value }).value).toEqual(day("2030-01-31"));
  }
  const moment = new DatePicker({ time: true, min: "2030-01-31" });
  await enter(moment, "2030-01-31T00:30");
  expect(moment.value).toEqual(new Date(2030, 0, 31, 0, 30));
  expect(await host.html(moment)).toContain('value="2030-01-31T00:30"');
  moment.value = "2030-02-03";
  expect(moment.value).toEqual(new Date(2030, 1, 3));
  await enter(moment, "");
  expect(moment.value).toBeNull();
});

test("an upload checks the kind and the number of its files", async () => {
  const upload = new FileUpload({ accept: ".csv, image/*" });
  const [table, photo] = [new File(["a,b"], "T.CSV"), new File([""], "p", { type: "image/png" })];
  expect(await enter(upload, photo)).toBeUndefined();
  await enter(upload, table);
  expect(await enter(upload, new File([""], "x.txt"))).toMatch(/^422 x.txt is not of the kind/);
  expect(await enter(upload, [table, photo])).toBe("422 This upload takes one file, not 2.");
  expect(await upload.value[0].text()).toBe("a,b");
  expect(await texts(upload, "[role=status]")).toEqual(["T.CSV (3 B)"]);
});

test("a player steps to its end, waits for listeners, and stops with its cell", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const { open, opened } = gate();
  const seen = [];
  let play: Play;
  await host.run(
    () => {
      const onChange = (value) => seen.push(value) && opened;
      play = new Play({ max: 0.3, step: 0.1, playing: true, onChange });
    },
    { id: "player" },
  );
  await vi.advanceTimersByTimeAsync(1000);
  expect(seen).toEqual([0.1]);
  open();
  await vi.advanceTimersByTimeAsync(1000);
  expect([seen, play.playing]).toEqual([[0.1, 0.2, 0.3], false]);
  play.set({ repeat: true, playing: true });
  await vi.advanceTimersByTimeAsync(200);
  await host.run(() => {}, { id: "player" });
  await vi.advanceTimersByTimeAsync(1000);
  expect(seen.slice(3)).toEqual([0, 0.1]);
});
