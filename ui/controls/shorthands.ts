import { isPlainObject } from "../../display/bundle.js";
import type { ReadonlySignal } from "../../widget/component/signals.js";
import { Checkbox } from "./checkbox.js";
import type { Choices } from "./choices.js";
import { tidy } from "./numbers.js";
import { DatePicker } from "./pickers.js";
import { describe } from "./rules.js";
import { Select } from "./select.js";
import { Slider } from "./slider.js";
import { TextInput } from "./text.js";

type Widen<T> = T extends number
  ? number
  : T extends string
    ? string
    : T extends boolean
      ? boolean
      : T;

/** The type of the value that a control, signal or shorthand gives. */
export type ValueOf<Given> = Given extends { value: infer T } & (
  | { peek(): unknown }
  | { render(): unknown }
)
  ? T
  : Given extends Date
    ? Date | null
    : Given extends string | number | boolean
      ? Widen<Given>
      : Given extends readonly number[]
        ? number
        : Given extends readonly { label: string; value: infer T }[]
          ? T
          : Given extends Choices<infer T>
            ? T
            : never;

export type Source = Pick<ReadonlySignal<unknown>, "value">;

function sliderAround(value: number): Slider {
  const [min = 0, max = 1] = value === 0 ? [] : [-value, tidy(3 * value)].sort((a, b) => a - b);
  if (Number.isInteger(value)) return new Slider({ min, max, value });
  const step = Math.min(tidy(10 ** Math.floor(Math.log10(Math.abs(value)) - 1)), 0.1);
  const onStep = (limit: number): number => tidy(Math.round(limit / step) * step);
  return new Slider({ min: onStep(min), max: onStep(max), value, step });
}

/** `[min, max]` or `[min, max, step]`. Numbers that make no range, such as 1, 2, 3, are options. */
function sliderOver(list: readonly unknown[]): Slider | undefined {
  const [min, max, step] = list as [number, number, number?];
  if (list.length < 2 || list.length > 3 || !list.every(Number.isFinite) || min >= max) return;
  if (step !== undefined && !(step > 0 && step <= max - min)) return;
  const slider = new Slider({ min, max, step });
  slider.value = tidy(min + Math.floor(tidy((max - min) / 2 / slider.step)) * slider.step);
  return slider;
}

export function sourceFor(name: string, given: unknown): Source {
  if (typeof given === "boolean") return new Checkbox({ value: given });
  if (typeof given === "string") return new TextInput({ value: given });
  if (Number.isFinite(given)) return sliderAround(given as number);
  if (given instanceof Date) return new DatePicker({ value: given });
  if (Array.isArray(given)) return sliderOver(given) ?? new Select({ options: given });
  if (given instanceof Map || given instanceof Set || isPlainObject(given)) {
    return new Select({ options: given as Choices<unknown> });
  }
  if ("value" in Object(given)) return given as Source;
  throw new TypeError(
    `[cellwire] interact() cannot make a control for "${name}" of ${describe(given)}. Give a ` +
      "control, a signal, a boolean, text, a number, a Date, [min, max, step] or a list of options.",
  );
}
