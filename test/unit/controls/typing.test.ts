import { Password, RangeSlider, Slider, TagsInput, TextInput } from "cellwire/controls";
import { expect, test } from "vitest";
import { enter, host, texts, turn } from "./support.js";

async function ask(control, route, values) {
  const response = await host.request("POST", control.url(route), values);
  return response.ok ? control.value : await response.text();
}

test.each([
  [Slider, { step: 5 }, "42", 40],
  [Slider, { max: 1, step: 0.1 }, " .3", 0.3],
  [Slider, { scale: "log", max: 1e6 }, "2.5e3", 2500],
  [Slider, {}, "101", "The most allowed is 100."],
  [Slider, {}, "1,5", "'1,5' is not a number."],
  [Slider, { hidden: true }, "5", "This control is hidden."],
  [RangeSlider, {}, "30 – 40", [30, 40]],
  [RangeSlider, {}, "40-30", [30, 40]],
  [RangeSlider, { min: -9 }, "-9 -5", [-9, -5]],
  [RangeSlider, { min: -9 }, "-9 - -5", [-9, -5]],
  [RangeSlider, {}, "30", "Enter two numbers, as in 10 – 20."],
])("a readout is typed in (%#)", async (Kind, options, value, expected) => {
  expect(await ask(new Kind(options), "enter", { value })).toEqual(expected);
});

test("onSubmit hears each Enter after onChange, and its failure stays until the next", async () => {
  const heard = [];
  const field = new Password({
    onChange: (text) => heard.push(`change ${text}`),
    async onSubmit(text) {
      if (heard.push(text) === 2) throw new Error("Wrong");
    },
  });
  await ask(field, "submit", { value: "a" });
  await turn();
  expect(await texts(field, "cellwire-error summary")).toEqual(["Error: Wrong"]);
  await ask(field, "submit", { value: "a" });
  expect(await texts(field, "cellwire-error")).toEqual([]);
  field.disabled = true;
  await ask(field, "submit", { value: "b" });
  expect(heard).toEqual(["change a", "a", "a"]);
  expect(await enter(new TextInput({ hidden: true }), "a")).toBe("422 This control is hidden.");
});

test("tags are trimmed, there once, and with `strict` among the options", async () => {
  const tags = new TagsInput({ value: ["a"], options: ["a", "c, d"] });
  expect(await ask(tags, "edit", { add: " <b>, a,," })).toEqual(["a", "<b>"]);
  expect(await ask(tags, "edit", { add: "c, d" })).toEqual(["a", "<b>", "c, d"]);
  tags.strict = true;
  expect(await ask(tags, "edit", { add: "e" })).toBe("'e' is not one of the options.");
  expect(await ask(tags, "edit", { remove: "a" })).toEqual(["c, d"]);
  expect(() => tags.set({ value: ["e"] })).toThrow("an array of its options");
  expect(() => new TagsInput({ value: "a" })).toThrow("an array of strings");
});
