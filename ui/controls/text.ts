import { inspect } from "node:util";
import { unlist } from "../../display/unlisted.js";
import { signal } from "../../widget/component/signals.js";
import { type Attributes, element } from "../../widget/output/element.js";
import { flag, oneOf, type Rules, rule, text, whole, wrongValue } from "./rules.js";
import { Submittable, type SubmittableOptions } from "./submit.js";

type TextOptions = SubmittableOptions & Partial<Pick<Text, "placeholder" | "continuous">>;
export type TextInputOptions = TextOptions & Partial<Pick<TextInput, "type">>;
export type TextAreaOptions = TextOptions & Partial<Pick<TextArea, "rows">>;
export type PasswordOptions = TextOptions;
export type ComboboxOptions = TextOptions & Partial<Pick<Combobox, "options" | "strict">>;

let listCount = 0;

abstract class Text extends Submittable {
  protected static override rules: Rules = {
    ...Submittable.rules,
    placeholder: text(),
    continuous: flag(true),
  };

  declare placeholder: string;
  /** Whether the value follows each key, or changes on Enter and on leaving the field. */
  declare continuous: boolean;

  protected override check(value: string): string {
    if (typeof value === "string") return value;
    throw wrongValue(this, "value", "a string", value);
  }

  protected override refit(value = ""): string {
    return value;
  }

  protected textAttributes(isContinuous = this.continuous): Attributes {
    return {
      placeholder: this.placeholder || undefined,
      ...this.inputAttributes(isContinuous ? "input" : "change"),
    };
  }
}

unlist(Text.prototype, "textAttributes");

/**
 * One line of text.
 *
 * @example
 * const name = new TextInput({ label: "Name", placeholder: "Ada" });
 */
export class TextInput extends Text {
  protected static override rules: Rules = {
    ...Text.rules,
    type: oneOf("text", "search", "email", "url", "tel", "time", "month", "week"),
  };

  /** Chooses the browser's editor. The value is text in any case, such as "14:30". */
  declare type: "text" | "search" | "email" | "url" | "tel" | "time" | "month" | "week";

  constructor(options: TextInputOptions = {}) {
    super(options);
  }

  render(): unknown {
    const { type, value } = this;
    return this.field("cw-box", element("input", { type, value, ...this.textAttributes() }));
  }
}

/**
 * Several lines of text.
 *
 * @example
 * const notes = new TextArea({ label: "Notes", rows: 5 });
 */
export class TextArea extends Text {
  protected static override rules: Rules = { ...Text.rules, rows: whole(1, 3) };

  declare rows: number;

  constructor(options: TextAreaOptions = {}) {
    super(options);
  }

  render(): unknown {
    // The HTML parser drops a line break that comes first.
    const content = this.value.startsWith("\n") ? `\n${this.value}` : this.value;
    const attributes = { rows: this.rows, ...this.textAttributes() };
    return this.field("cw-box", element("textarea", attributes, content));
  }
}

/**
 * Secret text. It travels from the browser to the kernel, and is never shown or saved.
 *
 * @example
 * const token = new Password({ label: "Token" });
 */
export class Password extends Text {
  /** When code replaces the value, what the user typed must leave the field. */
  readonly #emptyings = signal(0);

  constructor(options: PasswordOptions = {}) {
    super(options);
  }

  override get value(): string {
    return super.value;
  }

  override set value(value: string) {
    this.set({ value } as never);
  }

  protected override check(value: string): string {
    if (typeof value === "string") return value;
    throw new TypeError(`[cellwire] A Password's value is a string, not of type ${typeof value}.`);
  }

  protected override reconcile(changes: Record<string, unknown>): () => void {
    const commit = super.reconcile(changes);
    const isReplaced = "value" in changes && changes.value !== this.value;
    return () => {
      if (isReplaced) this.#emptyings.value = this.#emptyings.peek() + 1;
      commit();
    };
  }

  override [inspect.custom](): object {
    return { label: this.label };
  }

  render(): unknown {
    const input = element("input", {
      type: "password",
      autocomplete: "new-password",
      "data-emptied": this.#emptyings.value || undefined,
      ...this.textAttributes(),
    });
    return this.field("cw-box", input);
  }
}

/**
 * Text with suggestions.
 *
 * @example
 * const city = new Combobox({ label: "City", options: ["Lima", "Oslo", "Pune"] });
 */
export class Combobox extends Text {
  protected static override rules: Rules = {
    ...Text.rules,
    options: rule([], "an array of strings", (list) => {
      return Array.isArray(list) && list.every((item) => typeof item === "string");
    }),
    strict: flag(),
  };

  declare options: readonly string[];
  /** Whether the value must be one of the options, or empty. It then changes only when complete. */
  declare strict: boolean;

  /** Notebooks share a page. Two views of one control may share a list, which is the same in both. */
  readonly #listId = `cw-list-${process.pid}-${++listCount}`;

  constructor(options: ComboboxOptions = {}) {
    super(options);
  }

  protected override check(value: string): string {
    if (this.refit(super.check(value)) === value) return value;
    throw wrongValue(this, "value", "one of its options", value);
  }

  protected override refit(value = ""): string {
    return !this.strict || this.options.includes(value) ? value : "";
  }

  render(): unknown {
    const input = element("input", {
      type: "text",
      list: this.#listId,
      value: this.value,
      autocomplete: "off",
      ...this.textAttributes(this.continuous && !this.strict),
    });
    const options = this.options.map((value) => element("option", { value }));
    return this.field("cw-box", input, element("datalist", { id: this.#listId }, options));
  }
}
