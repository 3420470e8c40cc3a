import { element } from "../../widget/output/element.js";
import { type ChoiceOptions, Chooser } from "./choices.js";
import { numberFrom } from "./numbers.js";
import { flag, oneOf, type Rules, text, whole, wrongValue } from "./rules.js";

type Selection<T, Many> = Many extends true ? readonly T[] : T;

export interface SelectOptions<T, Many extends boolean = false>
  extends Omit<ChoiceOptions<T, Selection<T, Many>>, "value">,
    Partial<Pick<Select<T>, "rows" | "placeholder">> {
  value?: NoInfer<Selection<T, Many>>;
  multiple?: Many;
}
export type RadioOptions<T> = ChoiceOptions<T> & Partial<Pick<Radio<T>, "layout">>;
export type SelectSliderOptions<T> = ChoiceOptions<T> &
  Partial<Pick<SelectSlider<T>, "continuous">>;

/**
 * One of a list of values of any type, or with `multiple` an array of them.
 *
 * @example
 * const curve = new Select({ label: "Curve", options: { Sine: Math.sin, Cosine: Math.cos } });
 * curve.value(0);
 */
export class Select<T, Many extends boolean = false> extends Chooser<T, Selection<T, Many>> {
  protected static override rules: Rules = {
    ...Chooser.rules,
    multiple: flag(),
    rows: whole(1),
    placeholder: text(),
  };

  declare readonly multiple: Many;
  /** Shows a list this many rows high, in the place of a drop-down. */
  declare rows: number | undefined;
  /** Shown while the value is `null`. */
  declare placeholder: string;

  constructor(options: SelectOptions<T, Many> = {}) {
    super(options);
  }

  protected override parse(text: string, all: readonly unknown[] = []): Selection<T, Many> {
    if (!this.multiple) return super.parse(text);
    return this.allPicked(all) as Selection<T, Many>;
  }

  protected override check(value: Selection<T, Many>): Selection<T, Many> {
    if (!this.multiple) return super.check(value);
    if (!Array.isArray(value)) throw wrongValue(this, "value", "an array of options", value);
    return Object.freeze([...new Set(value.map((item) => this.option(item)))]) as Selection<
      T,
      Many
    >;
  }

  protected override refit(value: Selection<T, Many> | undefined): Selection<T, Many> {
    if (!this.multiple) return super.refit(value);
    const kept = Array.isArray(value) ? value.filter((item) => this.find(item)) : [];
    return this.check(kept as Selection<T, Many>);
  }

  render(): unknown {
    const { multiple, choices, value } = this;
    const values = multiple ? (value as T[]) : [value];
    const chosen = new Set(values.flatMap((item) => this.chosenFor(item)));
    const options = choices.map((choice) => {
      const { key, label, disabled } = choice;
      return element("option", { value: key, selected: chosen.has(choice), disabled }, label);
    });
    const blank =
      !multiple &&
      chosen.size === 0 &&
      element(
        "option",
        { value: "", selected: true, disabled: true, hidden: true },
        this.placeholder,
      );
    const size = this.rows ?? (multiple ? Math.min(Math.max(choices.length, 2), 6) : undefined);
    const attributes = { multiple, size, ...this.inputAttributes() };
    return this.field("cw-box", element("select", attributes, blank, options));
  }
}

/**
 * One of a few values, all in view.
 *
 * @example
 * const speed = new Radio({ label: "Speed", options: { Slow: 1, Fast: 10 }, layout: "buttons" });
 */
export class Radio<T> extends Chooser<T> {
  protected static override rules: Rules = {
    ...Chooser.rules,
    layout: oneOf("column", "row", "buttons"),
  };

  declare layout: "column" | "row" | "buttons";

  constructor(options: RadioOptions<T> = {}) {
    super(options);
  }

  render(): unknown {
    const [chosen] = this.chosenFor(this.value);
    const radios = this.choices.map((choice) => {
      const input = element("input", {
        type: "radio",
        value: choice.key,
        checked: choice === chosen,
        disabled: this.disabled || choice.disabled,
      });
      return element("label", {}, input, ` ${choice.label} `);
    });
    const kind = { column: " cw-stacked", row: "", buttons: " cw-buttons" }[this.layout];
    const attributes = { role: "radiogroup", ...this.bind({ trigger: "change" }) };
    return this.group(`cw-radio${kind}`, attributes, radios);
  }
}

/**
 * One of an ordered list of values, on a slider.
 *
 * @example
 * const size = new SelectSlider({ label: "Size", options: ["S", "M", "L", "XL"] });
 */
export class SelectSlider<T> extends Chooser<T> {
  protected static override rules: Rules = { ...Chooser.rules, continuous: flag(true) };

  /** Whether the value follows a drag, or changes on release. */
  declare continuous: boolean;

  constructor(options: SelectSliderOptions<T> = {}) {
    super(options);
  }

  protected override parse(text: string): T {
    return this.picked(this.choices[numberFrom(text)]?.key ?? text);
  }

  render(): unknown {
    const [chosen] = this.chosenFor(this.value);
    const input = element("input", {
      type: "range",
      max: Math.max(this.choices.length - 1, 0),
      value: chosen ? this.choices.indexOf(chosen) : 0,
      "aria-valuetext": chosen?.label,
      ...this.inputAttributes(this.continuous ? "input" : "change"),
    });
    return this.field("cw-slider", input, element("output", {}, chosen?.label));
  }
}
