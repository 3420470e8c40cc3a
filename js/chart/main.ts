/** The browser's end of a `Chart`, as an anywidget module. */
import type { AnyModel, RenderProps } from "@anywidget/types";
import type { Loader } from "vega";
import {
  type ChartPlan,
  dataTrait,
  type ParamPlan,
  PLAN,
  paramTrait,
  paramValue,
  TIME_ZONE,
  withNumericDates,
} from "../../widget/protocol/chart.js";
import { FETCH_ROUTE } from "../../widget/protocol/widgets.js";
import { chartLoader } from "./addresses.js";
import { Drawing } from "./drawing.js";
import { type PageTheme, watchTheme } from "./theme.js";

type SetFallback = (html: () => Promise<string>) => void;

/** SVG is sharper, and a screen reader can read it. A canvas is faster. */
const MAX_SVG_ROWS = 2000;
const STYLES = `
.cw-chart .marks { display: block; max-width: none }
.cw-chart .vega-bindings { font-size: .9em }
.cw-chart .vega-bind label { display: flex; gap: .5em; align-items: center }
#vg-tooltip-element { z-index: 10000; pointer-events: none }`;

function isLarge({ spec }: ChartPlan, texts: Iterable<string>): boolean {
  const lengths = [...texts].map((text) => Number(/^\{"length":(\d+)/.exec(text)?.[1]));
  const isLoaded = (spec.data as object[] | undefined)?.some((data) => "url" in data);
  return isLoaded || lengths.reduce((sum, length) => sum + length, 0) > MAX_SVG_ROWS;
}

class ChartView {
  #model: AnyModel;
  #el: HTMLElement;
  #signal: AbortSignal;
  #setFallback: SetFallback | undefined;
  #loader: Loader;
  #theme: () => PageTheme;
  #problem = document.createElement("cellwire-error");
  #shown: { drawing: Drawing; plan: ChartPlan; look: string } | undefined;
  #texts = new Map<string, string>();
  #queue: Promise<void> = Promise.resolve();
  #surroundings = "";
  #isQueued = false;
  #isReporting = false;

  constructor({ model, el, signal, experimental }: RenderProps) {
    this.#model = model;
    this.#el = el;
    this.#signal = signal;
    this.#setFallback = Reflect.get(experimental, "setFallback");
    this.#loader = chartLoader(Reflect.get(experimental, FETCH_ROUTE), signal);
    this.#problem.setAttribute("role", "alert");
    el.style.cssText = "position:relative;overflow:auto hidden";
    el.append(Object.assign(document.createElement("style"), { textContent: STYLES }));
    this.#theme = watchTheme(el, () => this.#followPage(), signal);
    const resizes = new ResizeObserver(() => requestAnimationFrame(() => this.#followPage()));
    resizes.observe(el);
    model.on("change", () => this.#isReporting || this.#updateSoon());
    signal.addEventListener("abort", () => {
      resizes.disconnect();
      this.#shown?.drawing.end();
    });
  }

  start(): void {
    this.#report(TIME_ZONE, new Intl.DateTimeFormat().resolvedOptions().timeZone);
    this.#updateSoon();
  }

  /** A hidden chart waits until it is shown. An update for nothing would mark the notebook as changed. */
  #followPage(): void {
    const room = this.#el.clientWidth;
    const surroundings = JSON.stringify([room, this.#theme()]);
    if (room === 0 || surroundings === this.#surroundings) return;
    this.#updateSoon();
  }

  /** Vega runs one change at a time. Those that come meanwhile become one. */
  #updateSoon(): void {
    if (this.#isQueued) return;
    this.#isQueued = true;
    this.#queue = this.#queue.then(() => {
      this.#isQueued = false;
      return this.#update().catch((error: unknown) => this.#fail(error));
    });
  }

  async #update(): Promise<void> {
    const plan: ChartPlan | undefined = this.#model.get(PLAN);
    if (!plan || this.#signal.aborted) return;
    const texts = new Map<string, string>(
      plan.datasets.map((name) => [name, this.#model.get(dataTrait(name))]),
    );
    if ([...texts.values()].some((text) => !text)) return;
    const theme = this.#theme();
    this.#surroundings = JSON.stringify([this.#el.clientWidth, theme]);
    const large = isLarge(plan, texts.values());
    const look = JSON.stringify([theme, large]);
    const before = this.#shown;
    // A drawing that failed may be stuck, so new data starts afresh.
    if (before?.plan !== plan || before.look !== look || this.#canRetryWith(texts)) {
      this.#problem.remove();
      this.#shown = { drawing: this.#draw(plan, theme, large), plan, look };
    }
    this.#texts = texts;
    const { drawing } = this.#shown as { drawing: Drawing };
    await drawing.update(texts, this.#el.clientWidth);
    if (drawing !== before?.drawing) {
      before?.drawing.end();
      this.#el.append(drawing.element);
    }
    if (this.#signal.aborted) drawing.end();
    else this.#savePicture();
  }

  #canRetryWith(texts: Map<string, string>): boolean {
    return (
      !!this.#problem.parentNode &&
      [...texts].some(([name, text]) => this.#texts.get(name) !== text)
    );
  }

  #draw(plan: ChartPlan, theme: PageTheme, large: boolean): Drawing {
    const wanted = (param: ParamPlan): unknown =>
      paramValue(param, this.#model.get(paramTrait(param.name)));
    return new Drawing(plan, theme, large, {
      loader: this.#loader,
      wanted,
      changed: (param, value) => {
        const text = withNumericDates(value);
        if (text === withNumericDates(wanted(param))) return;
        this.#report(paramTrait(param.name), { key: param.key, value: JSON.parse(text) });
        this.#savePicture();
      },
      failed: (error) => this.#fail(error),
    });
  }

  #report(trait: string, value: unknown): void {
    this.#isReporting = true;
    this.#model.set(trait, value);
    this.#isReporting = false;
    this.#model.save_changes();
  }

  #savePicture(): void {
    this.#setFallback?.(async () => this.#shown?.drawing.picture() ?? "");
  }

  #fail(error: unknown): void {
    this.#problem.textContent = `This chart could not be drawn. ${error}`;
    this.#el.prepend(this.#problem);
  }
}

export default { render: (props: RenderProps): void => new ChartView(props).start() };
