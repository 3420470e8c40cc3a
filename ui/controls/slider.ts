import { unlist } from "../../display/unlisted.js";
import { element, type Markup } from "../../widget/output/element.js";
import { flag, type Rules, wrongValue } from "./rules.js";
import { Track, type TrackOptions } from "./track.js";

export type SliderOptions = TrackOptions<number> & Partial<Pick<Slider, "vertical">>;
export type RangeSliderOptions = TrackOptions<readonly [number, number]>;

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

unlist(Slider.prototype, "slider");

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
