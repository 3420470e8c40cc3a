/** One plan, drawn in one theme. Data, parameters and width change within it. */
import type { Loader, View } from "vega";
import {
  altText,
  type ChartPlan,
  decodeRows,
  type ParamPlan,
} from "../../widget/protocol/chart.js";
import {
  applyParams,
  createView,
  fitWidth,
  LIGHT,
  readParam,
  reseed,
} from "../../widget/protocol/chart-view.js";
import { followLink } from "./addresses.js";
import { pictureHtml } from "./picture.js";
import type { PageTheme } from "./theme.js";
import { hideTooltip, tooltipHandler } from "./tooltip.js";

export interface DrawingDelegate {
  loader: Loader;
  wanted(param: ParamPlan): unknown;
  /** The user has changed a parameter. */
  changed(param: ParamPlan, value: unknown): void;
  failed(error: unknown): void;
}

interface Mark {
  marks?: Mark[];
  encode?: Record<string, Record<string, unknown>>;
}

/** Vega works out all of a mark's channels at each move of a brush, and these are the slowest. */
function lighten(mark: Mark, params: ParamPlan[]): void {
  for (const inner of mark.marks ?? []) lighten(inner, params);
  const { encode } = mark;
  if (!encode?.update) return;
  // A canvas has no elements to describe.
  const { description: _description, tooltip, ...update } = encode.update;
  const code = JSON.stringify(tooltip) ?? "";
  const isFixed = tooltip && !params.some(({ name }) => code.includes(name));
  encode.update = tooltip && !isFixed ? { ...update, tooltip } : update;
  if (isFixed) encode.enter = { ...encode.enter, tooltip };
  // Vega-Lite fills hollow points so that the mouse finds them. At no opacity that fill is not painted.
  if (Object(update.fill).value === "transparent" && !update.fillOpacity)
    encode.enter = { ...encode.enter, fillOpacity: { value: 0 } };
}

export class Drawing {
  readonly element: HTMLElement = document.createElement("div");
  #plan: ChartPlan;
  #view: View;
  #delegate: DrawingDelegate;
  #background: string;
  #texts = new Map<string, string>();
  #room = 0;
  /** What changes meanwhile is not the user's doing. */
  #isUpdating = true;

  constructor(plan: ChartPlan, theme: PageTheme, isLarge: boolean, delegate: DrawingDelegate) {
    this.#plan = plan;
    this.#delegate = delegate;
    this.#background = theme.background;
    const spec = structuredClone(plan.spec);
    if (isLarge) lighten(spec, plan.params);
    const options = {
      renderer: isLarge ? "canvas" : "svg",
      container: this.element,
      hover: true,
      loader: delegate.loader,
    } as const;
    this.#view = createView(spec, plan.isThemed ? theme : LIGHT, options, delegate.failed);
    this.#view.tooltip(tooltipHandler(theme.isDark));
    this.#view.addEventListener("click", (_event, item) => {
      const { href } = Object(item);
      if (href) followLink(String(href), this.element).catch(delegate.failed);
    });
    for (const param of plan.params) {
      const report = (): unknown =>
        this.#isUpdating || delegate.changed(param, readParam(this.#view, param));
      if (param.kind === "variable") this.#view.addSignalListener(param.name, report);
      else this.#view.addDataListener(`${param.name}_store`, report);
    }
  }

  /** `room` is 0 while the chart is hidden. */
  async update(texts: Map<string, string>, room: number): Promise<void> {
    const view = this.#view;
    const fresh = [...texts].filter(([name, text]) => this.#texts.get(name) !== text);
    const isFirst = this.#isUpdating;
    const isResized = room > 0 && room !== this.#room;
    this.#texts = texts;
    this.#room = room || this.#room;
    // A run that the user started has to report first.
    if (!isFirst) await view.runAsync();
    this.#isUpdating = true;
    try {
      for (const [name, text] of fresh) view.data(name, decodeRows(text));
      if (isResized && this.#plan.fitsItself) view.width(room);
      if (isFirst || isResized || fresh.length > 0) {
        hideTooltip();
        reseed();
        await view.resize().runAsync();
        if (this.#room && !this.#plan.fitsItself) await fitWidth(view, this.#plan, this.#room);
      }
      await applyParams(view, this.#plan.params, this.#delegate.wanted);
    } finally {
      this.#isUpdating = false;
    }
  }

  async picture(): Promise<string> {
    const shown = this.element.querySelector("canvas");
    const canvas = shown ?? (await this.#view.toCanvas(2));
    const width = canvas.width / (shown ? devicePixelRatio : 2);
    return pictureHtml(canvas, width, this.#background, altText(this.#plan));
  }

  end(): void {
    this.#view.finalize();
    this.element.remove();
    hideTooltip();
  }
}
