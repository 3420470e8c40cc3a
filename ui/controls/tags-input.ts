import { randomUUID } from "node:crypto";
import { unlist } from "../../display/unlisted.js";
import { element, type Markup } from "../../widget/output/element.js";
import { TAGS_URL } from "../../widget/protocol/controls.js";
import { BOUND } from "../../widget/protocol/markup.js";
import type { ControlOptions } from "./control.js";
import { Field } from "./field.js";
import { route } from "./route.js";
import { describe, flag, type Rules, rule, text, wrongValue } from "./rules.js";

type Tags = readonly string[];
export type TagsInputOptions = ControlOptions<Tags> &
  Partial<Pick<TagsInput, "placeholder" | "options" | "strict">>;

const areStrings = (list: unknown): boolean =>
  Array.isArray(list) && list.every((item) => typeof item === "string");

/**
 * A list of short texts, each there once. Enter or a comma adds what was typed.
 *
 * @example
 * const topics = new TagsInput({ label: "Topics", value: ["maps"], options: ["maps", "charts"] });
 */
export class TagsInput extends Field<Tags> {
  protected static override rules: Rules = {
    ...Field.rules,
    placeholder: text(),
    options: rule([], "an array of strings", areStrings),
    strict: flag(),
  };

  declare placeholder: string;
  /** Suggestions. */
  declare options: Tags;
  /** Whether each tag must be one of the options. */
  declare strict: boolean;

  /** Notebooks share a page. */
  readonly #listId = `cw-list-${randomUUID()}`;

  constructor(options: TagsInputOptions = {}) {
    super(options);
  }

  /** The route of all edits. They are differences, so none undoes one that is still under way. */
  @route
  protected edit({ add, remove, pop }: Record<string, unknown>): Promise<void> | undefined {
    const typed = typeof add === "string" ? add.trim() : "";
    const parts = this.options.includes(typed) ? [typed] : typed.split(/[,\n\t]/);
    const kept = this.value.slice(0, pop ? -1 : undefined).filter((tag) => tag !== remove);
    return this.receive([...kept, ...parts.map((part) => part.trim()).filter(Boolean)]);
  }

  protected override parse(_text: string, all: readonly unknown[]): Tags {
    const stray = this.strict
      ? all.find((tag) => !this.options.includes(tag as string))
      : undefined;
    if (stray === undefined) return all as Tags;
    throw new RangeError(`${describe(stray)} is not one of the options.`);
  }

  protected override check(value: Tags): Tags {
    if (!areStrings(value)) throw wrongValue(this, "value", "an array of strings", value);
    const tags = this.refit([...new Set(value)]);
    if (tags.length < new Set(value).size)
      throw wrongValue(this, "value", "an array of its options", value);
    return tags;
  }

  protected override refit(value: Tags = []): Tags {
    const allowed = new Set(this.strict ? this.options : value);
    return Object.freeze(value.filter((tag) => allowed.has(tag)));
  }

  render(): unknown {
    const chosen = new Set(this.value);
    const suggested = this.options.filter((option) => !chosen.has(option));
    const entry = element("input", {
      key: "entry",
      type: "text",
      list: this.#listId,
      autocomplete: "off",
      enterkeyhint: "enter",
      placeholder: this.placeholder || undefined,
      "aria-label": `Add to ${this.spokenName}`,
      disabled: this.disabled,
    });
    const options = suggested.map((value) => element("option", { value }));
    return this.group("cw-tags", { role: "group", [TAGS_URL]: this.url("edit") }, [
      ...this.value.map((tag) => this.#chip(tag)),
      entry,
      element("datalist", { id: this.#listId }, options),
    ]);
  }

  #chip(tag: string): Markup {
    const button = {
      type: "button",
      "aria-label": `Remove ${tag}`,
      "hx-post": this.url("edit", { remove: tag }),
      [BOUND]: true,
      disabled: this.disabled,
    };
    return element(
      "span",
      { key: `tag ${tag}`, class: "cw-tag" },
      tag,
      element("button", button, "×"),
    );
  }
}

unlist(TagsInput.prototype, "edit");
