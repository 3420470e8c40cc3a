/** What a saved notebook holds in a chart's place, until a browser has a picture of its own. */
import { findSession } from "../../cells/host.js";
import type { Widget } from "../../widget/anywidget/widget.js";
import { hub } from "../../widget/bridge/hub.js";
import { signal } from "../../widget/component/signals.js";
import { container, element } from "../../widget/output/element.js";
import { problemHtml } from "../../widget/output/problem.js";
import {
  altText,
  type ParamPlan,
  paramTrait,
  paramValue,
  TIME_ZONE,
} from "../../widget/protocol/chart.js";
import { vega } from "./load-vega.js";
import type { ChartModel } from "./model.js";

type Traits = Widget<Record<string, unknown>>;

/** A browser that has not drawn the chart by then may never do so, as when it is out of view. */
const BROWSER_WAIT_MS = 3000;
const WAITING = element("div", { role: "img", "aria-label": "Chart", style: "height:300px" });

async function picture(widget: Traits, { compiled, datasets }: ChartModel): Promise<unknown> {
  const value = (param: ParamPlan): unknown =>
    paramValue(param, widget.get(paramTrait(param.name)));
  const values = new Map(compiled.plan.params.map((param) => [param, value(param)]));
  try {
    const { svg, drawn, marks } = await vega().drawPicture(compiled, datasets, (param) =>
      values.get(param),
    );
    if (!svg)
      return element("i", {}, "This chart is too detailed to save. Run its cell to see it.");
    const image = element("img", {
      src: `data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`,
      alt: altText(compiled.plan),
      style: "max-width:100%;height:auto",
    });
    const counts = [drawn, marks].map((count) => count.toLocaleString("en")).join(" of ");
    const note = element(
      "div",
      { style: "font-size:.85em" },
      `This picture shows ${counts} marks.`,
    );
    return container("div", {}, [image, drawn < marks && note]);
  } catch (error) {
    return problemHtml(
      findSession()?.redact?.(error) ?? `This chart could not be drawn. ${error}`,
      "",
    );
  }
}

export class StandIn {
  #hasWaited = signal(false);
  #timer: NodeJS.Timeout | undefined;

  /** Part of the widget's render, which follows what it reads. */
  content(widget: Traits, model: ChartModel | undefined): unknown {
    // A browser tells its zone when it draws the chart.
    const isDrawn = widget.get(TIME_ZONE) !== undefined;
    if (!model || (isDrawn && hub().isAttached)) return WAITING;
    if (this.#hasWaited.value || !hub().hasAudience) return picture(widget, model);
    if (this.#timer) return WAITING;
    const release = findSession()?.onEnd(() => clearTimeout(this.#timer));
    this.#timer = setTimeout(() => {
      release?.();
      this.#hasWaited.value = true;
    }, BROWSER_WAIT_MS).unref();
    return WAITING;
  }
}
