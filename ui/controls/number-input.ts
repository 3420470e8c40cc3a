import { element } from "../../widget/output/element.js";
import type { ControlOptions } from "./control.js";
import { Field } from "./field.js";
import { checkLimits, clamp, finiteValue, numberFrom, requireWithin } from "./numbers.js";
import { above, finite, flag, type Rules } from "./rules.js";

export type NumberInputOptions = ControlOptions<number> &
  Partial<Pick<NumberInput, "min" | "max" | "step" | "integer" | "continuous">>;

/**
 * A typed number, with or without limits.
 *
 * @example
 * const count = new NumberInput({ label: "Count", min: 1, integer: true });
 */
export class NumberInput extends Field<number> {
  protected static override rules: Rules = {
    ...Field.rules,
    min: finite(),
    max: finite(),
    step: above(0),
    integer: flag(),
    continuous: flag(),
  };

  declare min: number | undefined;
  declare max: number | undefined;
  /** What the arrows add. */
  declare step: number | undefined;
  declare integer: boolean;
  /** Whether the value follows each key, or changes on Enter and on leaving the field. */
  declare continuous: boolean;

  constructor(options: NumberInputOptions = {}) {
    super(options);
  }

  protected override checkSettings(): void {
    checkLimits(this, this);
  }

  protected override parse(text: string): number {
    const value = requireWithin(numberFrom(text), this);
    if (this.integer && !Number.isInteger(value)) throw new RangeError("Enter a whole number.");
    return value;
  }

  protected override check(given: number): number {
    const value = clamp(finiteValue(this, given), this);
    if (!this.integer) return value;
    const { min, max } = this;
    return clamp(Math.round(value), { min: min && Math.ceil(min), max: max && Math.floor(max) });
  }

  protected override refit(value = 0): number {
    return this.check(value);
  }

  render(): unknown {
    const { min, max, value, step = this.integer ? 1 : "any" } = this;
    const bound = this.inputAttributes(this.continuous ? "input" : "change");
    return this.field(
      "cw-box",
      element("input", { type: "number", min, max, step, value, ...bound }),
    );
  }
}
