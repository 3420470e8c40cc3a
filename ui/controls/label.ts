import { showDespiteWork } from "../../widget/component/busy.js";
import { element } from "../../widget/output/element.js";
import { refusal } from "./answer.js";
import type { ControlOptions } from "./control.js";
import { Field } from "./field.js";
import { wrongValue } from "./rules.js";

export type LabelOptions = ControlOptions<string>;

/**
 * Text that code can change.
 *
 * @example
 * const status = new Label("Waiting");
 * status.value = "Done";
 */
export class Label extends Field<string> {
  constructor(options: string | LabelOptions = {}) {
    super(typeof options === "string" ? { value: options } : options);
  }

  protected override parse(): never {
    throw refusal("A label cannot be edited.");
  }

  /** Numbers are welcome too, so that a label can be linked to a slider. */
  protected override check(value: string): string {
    if (/^(string|number|bigint|boolean)$/.test(typeof value)) return String(value);
    throw wrongValue(this, "value", "text or a number (for JSX, use view())", value);
  }

  protected override refit(value = ""): string {
    return value;
  }

  protected override changed(): void {
    showDespiteWork(this);
  }

  render(): unknown {
    return element(
      "div",
      this.rootAttributes("cw-field"),
      this.label && [element("span", {}, this.label), " "],
      element("span", { class: "cw-text" }, this.value),
    );
  }
}
