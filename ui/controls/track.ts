import { isPlainObject } from "../../display/bundle.js";
import { unlist } from "../../display/unlisted.js";
import { type Attributes, element, type Markup } from "../../widget/output/element.js";
import { ENTER_URL } from "../../widget/protocol/controls.js";
import { refusal } from "./answer.js";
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
import { route } from "./route.js";
import { above, finite, flag, oneOf, type Rules, rule, wrongValue } from "./rules.js";

type TrackSetting = "min" | "max" | "step" | "scale" | "base" | "format" | "readout" | "continuous";
export type TrackOptions<T> = ControlOptions<T> & Partial<Pick<Track<T>, TrackSetting>>;

/** A hyphen parts two numbers unless it is a sign, as in "-9 -5" or "1e-3". */
const BETWEEN_ENDS = /\s?[–;]\s?|,\s|\s(?:-|to)\s|(?<=\d)-|\s/;

/** Without a step, whole numbers step by 1. Others, and 0 to 1, get 100 steps or more. */
function withStep<T>(options: TrackOptions<T>): TrackOptions<T> {
  if (!isPlainObject(options as unknown)) return options;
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
export abstract class Track<T> extends Field<T> {
  protected static override rules: Rules = {
    ...Field.rules,
    min: finite(0),
    max: finite(100),
    step: above(0, 1),
    scale: oneOf("linear", "log"),
    base: above(1, 10),
    format: rule(undefined, "a function, or options for Intl.NumberFormat", (format) => {
      return typeof format === "function" || isPlainObject(format);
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

  /** The route of the readout, which takes one number for each handle. */
  @route
  protected enter({ value = "" }: { value?: unknown }): Promise<void> | undefined {
    this.requireUsable();
    const isPair = Array.isArray(this.value);
    const texts = isPair
      ? String(value).trim().replace(/\s+/g, " ").split(BETWEEN_ENDS)
      : [String(value)];
    if (isPair && texts.length !== 2) throw refusal("Enter two numbers, as in 10 – 20.");
    let values: number[];
    try {
      values = texts.map((text) => this.onStep(requireWithin(numberFrom(text), this)));
    } catch (error) {
      throw refusal(error);
    }
    return this.respond(() => {
      this.value = (isPair ? values.sort((a, b) => a - b) : values[0]) as T;
    });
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
    const attributes = {
      "data-digits": this.isPlain() && this.digits(),
      "data-value": !this.isPlain() && values.join(" – "),
      [ENTER_URL]: !this.disabled && this.url("enter"),
    };
    return element("output", attributes, text);
  }

  /** Between two steps, neither the handle nor the readout could show the value. */
  private onStep(value: number): number {
    const { min, max, step } = this;
    if (this.scale === "log" || value === max) return value;
    return Math.min(tidy(min + Math.round((value - min) / step) * step), max);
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

unlist(
  Track.prototype,
  "digits",
  "enter",
  "fit",
  "handle",
  "isPlain",
  "onStep",
  "positionOf",
  "readoutOf",
  "textOf",
  "trigger",
  "valueAt",
);
