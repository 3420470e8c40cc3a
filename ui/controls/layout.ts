import { isPlainObject } from "../../display/bundle.js";
import { isOneValue } from "../../display/content/content.js";
import { isMarkup } from "../../display/markup.js";
import { Displayable } from "../../display/sources.js";
import { unlist } from "../../display/unlisted.js";
import { container } from "../../widget/output/element.js";
import { type CommonSetting, Configurable } from "./configurable.js";
import { oneOf, type Rule, type Rules, rule } from "./rules.js";

type LayoutOptions = Partial<Pick<Layout, CommonSetting | "gap" | "align">>;
export type ColumnOptions = LayoutOptions;
export type RowOptions = LayoutOptions & Partial<Pick<Row, "justify">>;
export type GridOptions = LayoutOptions & Partial<Pick<Grid, "columns">>;

/** A number, or CSS that stays within its one declaration. */
function size(fallback: number | string, wanted: string, allows: (n: number) => boolean): Rule {
  return rule(fallback, wanted, (given) =>
    typeof given === "string" ? /^[^;{}]+$/.test(given) : allows(given as number),
  );
}

/** Each child is one item of the layout, however many texts and elements it is drawn as. */
function itemsOf(child: unknown): unknown {
  if (child instanceof Promise) return child.then(itemsOf);
  if (Array.isArray(child) && !isOneValue(child)) return child.map(itemsOf);
  if (child === undefined || child === null || typeof child === "boolean") return child;
  if (isMarkup(child) && !Displayable.renderingOf(child)) return child;
  return container(Object(child) === child ? "div" : "span", {}, child);
}

/** Its arrangement is written inline, so that it also holds in a notebook without a kernel. */
abstract class Layout extends Configurable {
  protected static override rules: Rules = {
    ...Configurable.rules,
    children: rule([], "an array", Array.isArray),
    gap: size("2px 16px", "pixels or a CSS length", (n) => Number.isFinite(n) && n >= 0),
    align: { ...oneOf("start", "center", "end", "stretch", "baseline"), fallback: undefined },
  };

  /** Anything that a cell can display. Assign a new array to change them. */
  declare children: readonly unknown[];
  /** Pixels, or CSS such as "4px 1em". */
  declare gap: number | string;
  /** CSS's `align-items`. */
  declare align: "start" | "center" | "end" | "stretch" | "baseline" | undefined;

  constructor(children: readonly unknown[] = [], options: LayoutOptions = {}) {
    super(isPlainObject(options) ? { ...options, children } : options);
  }

  protected arrange(kind: string, css: string, align: string): unknown {
    const gap = typeof this.gap === "number" ? `${this.gap}px` : this.gap;
    const layout = `${css};gap:${gap};align-items:${this.align ?? align};`;
    const children = this.children.map(itemsOf);
    return container("div", this.rootAttributes(`cw-layout ${kind}`, layout), children);
  }
}

unlist(Layout.prototype, "arrange");

/**
 * Things side by side. They wrap when there is no room.
 *
 * @example
 * new Row([slider, button], { gap: 8 })
 */
export class Row extends Layout {
  protected static override rules: Rules = {
    ...Layout.rules,
    justify: oneOf("start", "center", "end", "space-between"),
  };

  /** CSS's `justify-content`. */
  declare justify: "start" | "center" | "end" | "space-between";

  constructor(children?: readonly unknown[], options?: RowOptions) {
    super(children, options);
  }

  render(): unknown {
    const css = `display:flex;flex-wrap:wrap;justify-content:${this.justify}`;
    return this.arrange("cw-row", css, "center");
  }
}

/**
 * Things one below the other.
 *
 * @example
 * new Column([name, age, save])
 */
export class Column extends Layout {
  render(): unknown {
    const kind = this.align ? "cw-aligned" : "cw-column";
    return this.arrange(kind, "display:flex;flex-direction:column", "stretch");
  }
}

/**
 * Things in rows of several columns.
 *
 * @example
 * new Grid([a, b, c, d], { columns: 2 });
 * new Grid([controls, chart], { columns: "320px 1fr" });
 */
export class Grid extends Layout {
  protected static override rules: Rules = {
    ...Layout.rules,
    columns: size(2, "a count or CSS's grid-template-columns", (n) => Number.isInteger(n) && n > 0),
  };

  /** A number of equal columns, or CSS's `grid-template-columns`. */
  declare columns: number | string;

  constructor(children?: readonly unknown[], options?: GridOptions) {
    super(children, options);
  }

  render(): unknown {
    const { columns } = this;
    const tracks = typeof columns === "number" ? `repeat(${columns},minmax(0,1fr))` : columns;
    return this.arrange("cw-grid", `display:grid;grid-template-columns:${tracks}`, "start");
  }
}
