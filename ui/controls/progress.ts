import { showDespiteWork } from "../../widget/component/busy.js";
import { element } from "../../widget/output/element.js";
import { refusal } from "./answer.js";
import type { ControlOptions } from "./control.js";
import { Field } from "./field.js";
import { checkLimits, clamp, finiteValue } from "./numbers.js";
import { callback, finite, flag, type Rules, type Variant, variant } from "./rules.js";

export type ProgressOptions = ControlOptions<number> &
  Partial<Pick<Progress, "min" | "max" | "variant" | "format" | "readout" | "indeterminate">>;

/**
 * A progress bar. It also moves inside a loop that never awaits.
 *
 * @example
 * const done = new Progress({ label: "Training", max: epochs });
 * display(done);
 * for (let epoch = 0; epoch < epochs; epoch++) { train(); done.value++; }
 */
export class Progress extends Field<number> {
  protected static override rules: Rules = {
    ...Field.rules,
    min: finite(0),
    max: finite(100),
    variant,
    format: callback(),
    readout: flag(true),
    indeterminate: flag(),
  };

  declare min: number;
  declare max: number;
  declare variant: Variant;
  /** Writes the readout, which is otherwise a percentage. */
  declare format: ((value: number) => string) | undefined;
  declare readout: boolean;
  /** Shows that work goes on, and not how far it is. */
  declare indeterminate: boolean;

  constructor(options: ProgressOptions = {}) {
    super(options);
  }

  protected override checkSettings(): void {
    checkLimits(this, this);
  }

  protected override parse(): never {
    throw refusal("A progress bar cannot be edited.");
  }

  protected override check(value: number): number {
    return clamp(finiteValue(this, value), this);
  }

  protected override refit(value = this.min): number {
    return clamp(value, this);
  }

  protected override changed(): void {
    showDespiteWork(this, true);
  }

  render(): unknown {
    const { min, max, value, format, indeterminate } = this;
    const percent = max > min ? Math.floor((100 * (value - min)) / (max - min) + 1e-9) : 100;
    const bar = element("progress", {
      max: max - min || 1,
      value: !indeterminate && (max > min ? value - min : 1),
      "aria-label": this.label ? undefined : this.spokenName,
    });
    const text = format ? String(format(value)) : `${percent}%`;
    // A screen reader follows the bar, and would otherwise also read out each step.
    const readout =
      this.readout && !indeterminate && element("output", { "aria-live": "off" }, text);
    return this.field(`cw-${this.variant}`, bar, readout);
  }
}
