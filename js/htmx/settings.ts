import type { Settings } from "../../widget/protocol/messages.js";
import type { Parts } from "../parts.js";
import { HTMX2_CONFIG } from "./htmx2.js";
import type { Htmx } from "./types.js";

type Dependencies = Pick<Parts, "htmx" | "internals" | "scope">;

/** htmx wrote its style sheet before it had the settings. */
function styleIndicators({ config, indicatorStyleSheet }: Htmx): void {
  const [hidden, shown] = indicatorStyleSheet?.cssRules ?? [];
  if (!(hidden instanceof CSSStyleRule && shown instanceof CSSStyleRule)) return;
  const [indicator, request] = [config.indicatorClass, config.requestClass].map(
    (name) => `.${CSS.escape(String(name))}`,
  );
  const select = (rule: CSSStyleRule, selector: string): void => {
    const wanted = config.includeIndicatorCSS === false ? ":not(*)" : selector;
    // Each change restyles the page.
    if (rule.selectorText !== wanted) rule.selectorText = wanted;
  };
  select(hidden, `${indicator}`);
  select(shown, `${request} ${indicator}, ${request}${indicator}`);
}

/** Applies the kernel's `configure()` to htmx. */
export class HtmxSettings {
  isHtmx2 = false;
  #parts: Dependencies;
  #defaults: Htmx["config"];

  constructor(parts: Dependencies) {
    this.#parts = parts;
    this.#defaults = structuredClone(parts.htmx.config);
  }

  apply(settings: Settings): void {
    const { htmx, internals, scope } = this.#parts;
    for (const name of Object.keys(htmx.config))
      if (!(name in this.#defaults)) delete htmx.config[name];
    Object.assign(
      htmx.config,
      structuredClone(this.#defaults),
      settings.htmx2 && HTMX2_CONFIG,
      settings.htmx,
    );
    const turnsOn = settings.htmx2 && !this.isHtmx2;
    this.isHtmx2 = settings.htmx2;
    styleIndicators(htmx);
    for (const root of turnsOn ? [...scope.roots].filter((one) => one.isConnected) : []) {
      internals.cleanup(root, true);
      htmx.process(root);
    }
  }
}
