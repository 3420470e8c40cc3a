import { unlist } from "../../display/unlisted.js";
import { element } from "../../widget/output/element.js";
import type { ControlOptions } from "./control.js";
import { Field } from "./field.js";
import { checkLimits, requireWithin } from "./numbers.js";
import { flag, type Rules, rule, wrongValue } from "./rules.js";

export interface DatePickerOptions
  extends Omit<ControlOptions<Date | null>, "value">,
    Partial<Pick<DatePicker, "min" | "max" | "time">> {
  value?: Date | string | null;
}
export type ColorPickerOptions = ControlOptions<string>;

const A_DATE = 'a Date of the years 1 to 9999, or text such as "2030-12-31"';
const DAY_MS = 86_400_000;

function dateFrom(given: unknown): Date | undefined {
  if (given instanceof Date) {
    return given.getUTCFullYear() >= 1 && given.getUTCFullYear() <= 9999 ? given : undefined;
  }
  const day = typeof given === "string" && /^\d{4}-\d\d-\d\d(?=T|$)/.exec(given)?.[0];
  // Left alone, the 30th of February would roll over into March.
  if (!day || new Date(day).toJSON()?.slice(0, 10) !== day) return undefined;
  return dateFrom(new Date(given as string));
}

/** Not by `getTimezoneOffset`, which drops the seconds that zones had in early years. */
function localText(date: Date): string {
  const shifted = new Date(0);
  shifted.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
  shifted.setUTCHours(date.getHours(), date.getMinutes());
  return shifted.toISOString();
}

/**
 * A day, or with `time` a moment, or `null` while empty. As with `new Date(text)`, a day is
 * midnight in UTC, and a time is read in the kernel's time zone.
 *
 * @example
 * const start = new DatePicker({ label: "Start", value: "2030-01-31" });
 */
export class DatePicker extends Field<Date | null> {
  protected static override rules: Rules = {
    ...Field.rules,
    min: rule(undefined, A_DATE, (given) => !!dateFrom(given)),
    max: rule(undefined, A_DATE, (given) => !!dateFrom(given)),
    time: flag(),
  };

  declare min: Date | string | undefined;
  declare max: Date | string | undefined;
  /** Whether hours and minutes are picked too. */
  declare time: boolean;

  constructor(options: DatePickerOptions = {}) {
    super(options as ControlOptions<Date | null>);
  }

  override get value(): Date | null {
    return super.value;
  }

  override set value(value: Date | string | null) {
    super.value = value as Date | null;
  }

  protected override checkSettings(): void {
    checkLimits(this, this.limits());
  }

  protected override parse(text: string): Date | null {
    if (text === "") return null;
    return new Date(requireWithin(this.textOf(text), this.limits()));
  }

  protected override check(value: Date | null): Date | null {
    if (value === null) return null;
    const text = this.textOf(value);
    const { min = "0001-01-01", max = "9999-12-31T23:59" } = this.limits();
    // Such texts sort by date, so the middle one is within the limits.
    return new Date([min, text, max].sort()[1] as string);
  }

  protected override refit(value: Date | null = null): Date | null {
    return this.check(value);
  }

  render(): unknown {
    const input = element("input", {
      type: this.time ? "datetime-local" : "date",
      ...this.limits(),
      value: this.value ? this.textOf(this.value) : "",
      ...this.inputAttributes(),
    });
    return this.field("cw-box", input);
  }

  private limits(): { min: string | undefined; max: string | undefined } {
    const { min, max } = this;
    return { min: min && this.textOf(min), max: max && this.textOf(max, "23:59") };
  }

  private textOf(given: unknown, timeOfDay = "00:00"): string {
    const lacksTime = this.time && typeof given === "string" && !given.includes("T");
    const date = dateFrom(lacksTime ? `${given}T${timeOfDay}` : given);
    if (!date) throw wrongValue(this, "value", A_DATE, given);
    if (this.time) return localText(date).slice(0, 16);
    // Both new Date("2030-01-31") and new Date(2030, 0, 31) mean that day, in any time zone.
    return (date.getTime() % DAY_MS === 0 ? date.toISOString() : localText(date)).slice(0, 10);
  }
}

unlist(DatePicker.prototype, "limits", "textOf");

/**
 * A colour, as "#rrggbb".
 *
 * @example
 * const ink = new ColorPicker({ label: "Ink", value: "#1976d2" });
 */
export class ColorPicker extends Field<string> {
  protected override check(value: string): string {
    if (typeof value !== "string" || !/^#([\da-f]{3}){1,2}$/i.test(value)) {
      throw wrongValue(this, "value", 'a colour such as "#1976d2" or "#f00"', value);
    }
    return (value.length === 4 ? value.replace(/\w/g, "$&$&") : value).toLowerCase();
  }

  protected override refit(value = "#000000"): string {
    return value;
  }

  render(): unknown {
    const { value } = this;
    const input = element("input", { type: "color", value, ...this.inputAttributes("input") });
    return this.field("cw-box", input, element("output", {}, value));
  }
}
