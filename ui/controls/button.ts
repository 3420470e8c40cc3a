import { isPlainObject } from "../../display/bundle.js";
import { untracked } from "../../widget/component/signals.js";
import { element } from "../../widget/output/element.js";
import { Control, type ControlOptions } from "./control.js";
import { warnWhenAssigned } from "./listener-methods.js";
import { type Rules, type Variant, variant, wrongValue } from "./rules.js";

export interface ButtonOptions extends ControlOptions<number>, Partial<Pick<Button, "variant">> {
  onClick?: (count: number) => unknown;
}

/**
 * A button. Its value is the number of clicks so far.
 *
 * @example
 * new Button({ label: "Save", variant: "primary", onClick: () => console.log("Saved") })
 */
export class Button extends Control<number> {
  protected static override rules: Rules = { ...Control.rules, variant };

  declare variant: Variant;

  constructor(options: ButtonOptions = {}) {
    const { onClick, ...rest } = Object(options) as ButtonOptions;
    super(isPlainObject(options) ? rest : options);
    if (onClick !== undefined) this.onClick(onClick);
  }

  /** Calls `listener` for each click. An async one finishes before the user's next click is taken. */
  onClick(listener: (count: number) => unknown): () => void {
    if (typeof listener !== "function") throw wrongValue(this, "listener", "a function", listener);
    return this.onChange((count, previous) => (count > previous ? listener(count) : undefined));
  }

  /**
   * Resolves to the number of clicks, after the next one.
   *
   * @example
   * await proceed.nextClick();
   */
  async nextClick(): Promise<number> {
    return (await this.clicks().next()).value;
  }

  /** Every click, also those made while the loop's body runs. */
  async *clicks(): AsyncGenerator<number, never> {
    const count = (): number => untracked(() => this.value);
    for (let seen = count(); ; yield ++seen) {
      while (count() <= seen) {
        seen = count();
        seen = Math.min(seen, await this.nextChange());
      }
    }
  }

  /** Clicks from code. */
  click(): void {
    this.value = untracked(() => this.value) + 1;
  }

  protected override parse(): number {
    return this.value + 1;
  }

  protected override check(value: number): number {
    if (Number.isInteger(value) && value >= 0) return value;
    throw wrongValue(this, "value", "a number of clicks", value);
  }

  protected override refit(value = 0): number {
    return value;
  }

  render(): unknown {
    const root = this.rootAttributes(`cw-button cw-${this.variant}`);
    return element("button", { type: "button", ...root, ...this.bind() }, this.label || "Button");
  }
}

warnWhenAssigned(Button.prototype, "onClick");
