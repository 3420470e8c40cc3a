import { isPlainObject } from "../../display/bundle.js";
import { unlist } from "../../display/unlisted.js";
import { withKey } from "../../widget/component/places.js";
import { type Attributes, container, element } from "../../widget/output/element.js";
import { PLACE } from "../../widget/protocol/render.js";
import { Control, type ControlOptions } from "./control.js";
import { numberFrom } from "./numbers.js";
import { type Rules, rule, wrongValue } from "./rules.js";

/** From titles to components, JSX or text. Only a Map keeps the order of titles such as "2030". */
export type Panels = Readonly<Record<string, unknown>> | ReadonlyMap<string, unknown>;
export type TabsOptions = ControlOptions<number>;
export type AccordionOptions = ControlOptions<number | null>;

/** The arrow keys, Home and End, as the ARIA pattern for tabs has them. */
const TAB_KEYS =
  "let all=[...this.children],at=all.indexOf(event.target)," +
  "to={ArrowLeft:at-1,ArrowRight:at+1,Home:0,End:-1}[event.key];" +
  "if(to!==undefined&&!event.altKey){event.preventDefault();let tab=all.at(to%all.length);tab.focus();tab.click()}";

/** Panels of which one is in view. All stay in the page, so that each keeps what the user did. */
abstract class Switcher<T extends number | null> extends Control<T> {
  protected static override rules: Rules = {
    ...Control.rules,
    panels: rule({}, "a record or a Map from titles to contents", (given) => {
      return isPlainObject(given) || given instanceof Map;
    }),
  };

  declare panels: Panels;

  #shown: { title: string; content: unknown; place: string }[] = [];
  #keyCount = 0;

  constructor(panels: Panels = {}, options: ControlOptions<T> = {}) {
    super(isPlainObject(options) ? ({ ...options, panels } as ControlOptions<T>) : options);
  }

  protected get entries(): [string, unknown][] {
    const { panels } = this;
    const entries = panels instanceof Map ? [...panels] : Object.entries(panels);
    return entries.map(([title, content]) => [String(title), content]);
  }

  /** A key for each panel. One that keeps its title or its content is still the same panel. */
  protected keysOf(entries: [string, unknown][]): Attributes[] {
    const titles = new Set(entries.map(([title]) => title));
    const byTitle = new Map(this.#shown.map(({ title, place }) => [title, place]));
    const renamed = this.#shown.filter(({ title }) => !titles.has(title));
    const byContent = new Map(renamed.map(({ content, place }) => [content, place]));
    this.#shown = entries.map(([title, content]) => {
      const place = byTitle.get(title) ?? byContent.get(content) ?? withKey("", ++this.#keyCount);
      return { title, content, place };
    });
    return this.#shown.map(({ place }) => ({ [PLACE]: place }));
  }

  protected override check(value: T): T {
    const last = Math.max(this.entries.length - 1, 0);
    if (Number.isInteger(value) && (value as number) >= 0 && (value as number) <= last)
      return value;
    throw wrongValue(this, "value", `a panel's position, from 0 to ${last}`, value);
  }
}

unlist(Switcher.prototype, "entries", "keysOf");

/**
 * Panels behind a row of tabs. Its value is the position of the one in view.
 *
 * @example
 * new Tabs({ Chart: chart, Data: table })
 */
export class Tabs extends Switcher<number> {
  protected override refit(value = 0): number {
    return Math.max(Math.min(value, this.entries.length - 1), 0);
  }

  render(): unknown {
    const { entries, value } = this;
    const tabs = entries.map(([title], index) => {
      const isOpen = index === value;
      const attributes = {
        type: "button",
        role: "tab",
        "aria-selected": `${isOpen}`,
        tabindex: isOpen ? 0 : -1,
        // One queue for all tabs keeps quick clicks in their order.
        "hx-sync": "closest [role=tablist]:queue all",
        ...this.bind({ value: index }),
      };
      // Without the style sheet, this is all that marks the open tab.
      return element("button", attributes, isOpen ? element("b", {}, title) : title);
    });
    const list = {
      role: "tablist",
      "aria-label": this.label || undefined,
      "hx-on:keydown": TAB_KEYS,
    };
    const keys = this.keysOf(entries);
    const panels = entries.map(([title, content], index) => {
      // Some sanitisers keep the attribute, and others the style.
      const closed = index !== value && { hidden: true, style: "display:none" };
      const attributes = { ...keys[index], role: "tabpanel", "aria-label": title, ...closed };
      return container("div", attributes, content);
    });
    return container("div", this.rootAttributes("cw-tabs"), [element("div", list, tabs), panels]);
  }
}

/**
 * Panels that unfold under their titles. Its value is the position of the open one, or `null`.
 *
 * @example
 * new Accordion({ Basics: basics, Advanced: advanced }, { value: 0 })
 */
export class Accordion extends Switcher<number | null> {
  /** A click on the open panel's title closes it. */
  protected override parse(text: string): number | null {
    const index = numberFrom(text);
    return index === this.value ? null : index;
  }

  protected override check(value: number | null): number | null {
    return value === null ? null : super.check(value);
  }

  protected override refit(value: number | null = null): number | null {
    return value !== null && value < this.entries.length ? value : null;
  }

  render(): unknown {
    const { entries } = this;
    const keys = this.keysOf(entries);
    const panels = entries.map(([title, content], index) => {
      // The kernel alone opens and closes, unless there is none.
      const bound = {
        ...this.bind({ value: index, trigger: "click prevent" }),
        disabled: undefined,
      };
      const summary = element("summary", bound, title);
      return container("details", { ...keys[index], open: index === this.value }, [
        summary,
        container("div", {}, content),
      ]);
    });
    const name = this.label ? { role: "group", "aria-label": this.label } : {};
    return container("div", { ...this.rootAttributes("cw-accordion"), ...name }, panels);
  }
}
