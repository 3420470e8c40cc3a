/** Draws a spec that stands in content as a Chart, so that it needs no renderer of the front end's. */
import { contentHtml } from "../../display/content/content.js";
import { live } from "../../display/content/live.js";
import { andThen } from "../../display/maybe.js";
import { currentRender } from "../../widget/component/live-view.js";
import { Chart } from "./chart.js";
import { vega } from "./load-vega.js";

const chartsOfView = new WeakMap<object, Chart[]>();
const usedByRender = new WeakMap<object, number>();

/** A view's nth spec is the same chart in each render, which keeps its zoom and sends only what changed. */
live.chart = (spec) => {
  const render = currentRender();
  if (!render) return new Chart({ spec });
  const charts = chartsOfView.get(render.view) ?? [];
  const place = usedByRender.get(render) ?? 0;
  chartsOfView.set(render.view, charts);
  usedByRender.set(render, place + 1);
  charts[place]?.set({ spec });
  charts[place] ??= new Chart({ spec });
  return charts[place];
};

live.drawVega = (data) => {
  const type = Object.keys(data).find((one) => /^application\/vnd\.vega(lite)?\.v/.test(one));
  if (!type) return undefined;
  const spec = data[type] as object;
  if (type.includes("lite"))
    return andThen(contentHtml(new Chart({ spec })), (html) => ({ "text/html": html }));
  return vega()
    .drawPlainVega(spec)
    .then((svg) => ({ "image/svg+xml": svg }));
};
