import { unlist } from "../../display/unlisted.js";
import { element } from "../../widget/output/element.js";
import type { ControlOptions } from "./control.js";
import { Field } from "./field.js";
import { wrongValue } from "./rules.js";

export type CheckboxOptions = ControlOptions<boolean>;
export type ToggleOptions = ControlOptions<boolean>;

abstract class Switchable extends Field<boolean> {
  protected override check(value: boolean): boolean {
    if (typeof value === "boolean") return value;
    throw wrongValue(this, "value", "true or false", value);
  }

  protected override refit(value = false): boolean {
    return value;
  }

  /** A listener may well work for as long as the box is ticked, so the next change must not wait. */
  protected override respond(apply: () => void): undefined {
    apply();
  }

  protected box(role?: string): unknown {
    const attributes = { type: "checkbox", role, checked: this.value, ...this.inputAttributes() };
    const text = this.label && [" ", element("span", {}, this.label)];
    const label = element("label", {}, element("input", attributes), text);
    return element("div", this.rootAttributes("cw-field cw-check"), label);
  }
}

unlist(Switchable.prototype, "box");

/**
 * A box to tick.
 *
 * @example
 * const grid = new Checkbox({ label: "Show the grid", value: true });
 */
export class Checkbox extends Switchable {
  render(): unknown {
    return this.box();
  }
}

/**
 * A switch that is on or off.
 *
 * @example
 * const live = new Toggle({ label: "Live updates" });
 */
export class Toggle extends Switchable {
  render(): unknown {
    return this.box("switch");
  }
}
