import { type Attributes, element, type Markup } from "../../widget/output/element.js";
import type { ControlOptions } from "./control.js";
import { Field } from "./field.js";
import {
  checkLimits,
  clamp,
  decimalsOf,
  finiteValue,
  numberFrom,
  requireWithin,
  tidy,
} from "./numbers.js";
import { above, finite, flag, isRecord, oneOf, type Rules, rule, wrongValue } from "./rules.js";

type TrackSetting = "min" | "max" | "step" | "scale" | "base" | "format" | "readout" | "continuous";
type TrackOptions<T> = ControlOptions<T> & Partial<Pick<Track<T>, TrackSetting>>;
export type SliderOptions = TrackOptions<number> & Partial<Pick<Slider, "vertical">>;
export type RangeSliderOptions = TrackOptions<readonly [number, number]>;

/** Without a step, whole numbers step by 1. Others, and 0 to 1, get 100 steps or more. */
function withStep<T>(options: TrackOptions<T>): TrackOptions<T> {
  if (!isRecord(options as unknown)) return options;
  if (options.scale === "log")
    return { ...options, min: options.min ?? 1, step: options.step ?? 0.1 };
  const { min = 0, max = 100, step, value = min } = options;
  const isWhole =
    [min, max].concat(value as number | number[]).every(Number.isInteger) && max - min !== 1;
  if (step !== undefined || isWhole) return options;
  const fine = tidy(10 ** Math.floor(Math.log10(max - min) - 2));
  return { ...options, step: fine > 0 && Number.isFinite(fine) ? Math.min(fine, 0.1) : 0.1 };
}

/** What sliders with one handle and with two have in common. */
abstract class Track<T> extends Field<T> {
  protected static override rules: Rules = {
    ...Field.rules,
    min: finite(0),
    max: finite(100),
    step: above(0, 1),
    scale: oneOf("linear", "log"),
    base: above(1, 10),
    format: rule(undefined, "a function, or options for Intl.NumberFormat", (format) => {
      return typeof format === "function" || isRecord(format);
    }),
    readout: flag(true),
    continuous: flag(true),
  };

  declare min: number;
  declare max: number;
  /** On a log scale, the step of the exponent. */
  declare step: number;
  declare scale: "linear" | "log";
  /** The base of a log scale. */
  declare base: number;
  /** Writes the readout. */
  declare format: ((value: number) => string) | Intl.NumberFormatOptions | undefined;
  /** Whether the value is shown beside the slider. */
  declare readout: boolean;
  /** Whether the value follows a drag, or changes on release. */
  declare continuous: boolean;

  constructor(options: TrackOptions<T>) {
    super(withStep(options));
  }

  protected override checkSettings(): void {
    checkLimits(this, this);
    if (this.scale === "log" && this.min <= 0) {
      throw wrongValue(this, "min", "above 0 on a log scale", this.min);
    }
    if (typeof this.format === "object") this.textOf(this.min);
  }

  protected get trigger(): string {
    return this.continuous ? "input" : "change";
  }

  protected fit(given: unknown): number {
    const value = finiteValue(this, given);
    const isWhole = this.scale === "linear" && [this.step, this.min].every(Number.isInteger);
    return clamp(isWhole ? Math.round(value) : value, this);
  }

  protected positionOf(value: number): number {
    return this.scale === "log" ? tidy(Math.log(value) / Math.log(this.base)) : value;
  }

  protected valueAt(text: string): number {
    const position = numberFrom(text);
    const [min, max] = [this.positionOf(this.min), this.positionOf(this.max)];
    // A browser writes 15 digits, so its idea of an end may lie just outside.
    const end = [min, max].findIndex((limit) => tidy(limit) === tidy(position));
    if (end >= 0) return end === 0 ? this.min : this.max;
    if (this.scale === "linear") return requireWithin(position, this);
    return requireWithin(Number((this.base ** position).toPrecision(10)), this);
  }

  protected textOf(value: number): string {
    const { format } = this;
    if (typeof format === "function") return String(format(value));
    if (format) return value.toLocaleString(undefined, format);
    if (this.scale === "linear") return value.toFixed(this.digits());
    return String(Number.isInteger(value) ? value : Number(value.toPrecision(3)));
  }

  protected handle(value: number): Attributes {
    return {
      type: "range",
      min: this.positionOf(this.min),
      max: this.positionOf(this.max),
      step: this.step === 1 ? undefined : this.step,
      value: this.positionOf(value),
      "aria-valuetext": this.isPlain() ? undefined : this.textOf(value),
    };
  }

  /** With `data-digits`, the browser can write the readout itself during a drag. */
  protected readoutOf(values: readonly number[]): Markup | undefined {
    if (!this.readout) return undefined;
    const text = values.map((value) => this.textOf(value)).join(" – ");
    return element("output", { "data-digits": this.isPlain() && this.digits() }, text);
  }

  private isPlain(): boolean {
    return !this.format && this.scale === "linear";
  }

  private digits(): number {
    return Math.max(
      decimalsOf(this.step),
      Math.min(decimalsOf(this.min), decimalsOf(this.step) + 2),
    );
  }
}

/**
 * A number between two limits, on a linear or a log scale.
 *
 * @example
 * const size = new Slider({ label: "Size", min: 0, max: 1, step: 0.01, value: 0.5 });
 */
export class Slider extends Track<number> {
  protected static override rules: Rules = { ...Track.rules, vertical: flag() };

  declare vertical: boolean;

  constructor(options: SliderOptions = {}) {
    super(options);
  }

  protected override parse(text: string): number {
    return this.valueAt(text);
  }

  protected override check(value: number): number {
    return this.fit(value);
  }

  protected override refit(value = 0): number {
    return this.fit(value);
  }

  render(): unknown {
    return this.slider(false);
  }

  protected slider(button: Markup | false): Markup {
    const { value } = this;
    const input = element(
      "input",
      Object.assign(this.handle(value), this.inputAttributes(this.trigger)),
    );
    const kind = this.vertical ? "cw-slider cw-vertical" : "cw-slider";
    return this.field(kind, input, button, this.readoutOf([value]) ?? false);
  }
}

/**
 * A lower and an upper number, with a handle each.
 *
 * @example
 * const years = new RangeSlider({ label: "Years", min: 1990, max: 2030, value: [2000, 2010] });
 */
export class RangeSlider extends Track<readonly [number, number]> {
  constructor(options: RangeSliderOptions = {}) {
    super(options);
  }

  protected override parse(_text: string, all: readonly unknown[]): readonly [number, number] {
    return all.map((text) => this.valueAt(String(text))) as [number, number];
  }

  protected override check(value: readonly [number, number]): readonly [number, number] {
    if (!Array.isArray(value) || value.length !== 2 || value[0] > value[1]) {
      throw wrongValue(this, "value", "two numbers, the lower one first", value);
    }
    return Object.freeze([this.fit(value[0]), this.fit(value[1])] as const);
  }

  protected override refit(value?: readonly [number, number]): readonly [number, number] {
    return this.check(value ?? [this.min, this.max]);
  }

  render(): unknown {
    const start = this.positionOf(this.min);
    const length = this.positionOf(this.max) - start || 1;
    const [from = 0, to = 0] = this.value.map((end) => (this.positionOf(end) - start) / length);
    const handles = this.value.map((end, index) =>
      element("input", {
        ...this.handle(end),
        "aria-label": `${this.spokenName}, ${index === 0 ? "from" : "to"}`,
        disabled: this.disabled,
        // Of two handles in one place, the one with more room to move must be on top.
        class: index === 0 && from > 0.5 && "cw-on-top",
      }),
    );
    const attributes = {
      role: "group",
      style: `--from:${from.toFixed(3)};--to:${to.toFixed(3)}`,
      ...this.bind({ trigger: this.trigger }),
    };
    return this.group("cw-slider cw-range", attributes, handles, this.readoutOf(this.value));
  }
}
