import { unlist } from "../../display/unlisted.js";
import { type Attributes, element, type Markup } from "../../widget/output/element.js";
import { Control } from "./control.js";

/** A control that is a label, a native input, and perhaps something after it. */
export abstract class Field<T> extends Control<T> {
  /** What a screen reader calls the control. */
  protected get spokenName(): string {
    return this.label || this.constructor.name.replace(/\B[A-Z]/g, " $&");
  }

  /** The attributes of an input that sends itself, and stands in `field`. */
  protected inputAttributes(trigger?: string): Attributes {
    const attributes = this.bind({ trigger });
    if (!this.label) attributes["aria-label"] = this.spokenName;
    return attributes;
  }

  /** The label holds its input, since an id would be repeated in a second view. */
  protected field(kind: string, input: Markup, ...after: (Markup | false)[]): Markup {
    return element(
      "div",
      this.rootAttributes(`cw-field ${kind}`),
      this.label ? element("label", {}, element("span", {}, this.label), " ", input) : input,
      after.map((part) => part && [" ", part]),
    );
  }

  /** Several inputs that send one value. */
  protected group(kind: string, attributes: Attributes, inputs: Markup[], after?: Markup): Markup {
    const own = { ...attributes, "aria-label": this.spokenName, disabled: undefined };
    return element(
      "div",
      this.rootAttributes(`cw-field ${kind}`),
      this.label && [element("span", {}, this.label), " "],
      element("span", own, inputs),
      after && [" ", after],
    );
  }
}

unlist(Field.prototype, "field", "group", "inputAttributes", "spokenName");
