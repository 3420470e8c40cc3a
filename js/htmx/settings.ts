import type { Settings } from "../../widget/protocol/messages.js";
import type { Scope } from "../outputs/scope.js";
import { HTMX2_CONFIG } from "./htmx2.js";
import type { Htmx } from "./types.js";

interface Parts {
  htmx: Htmx;
  scope: Scope;
}

/** Applies the kernel's `configure()` to htmx. */
export class HtmxSettings {
  isHtmx2 = false;
  #parts: Parts;
  #defaults: Htmx["config"];

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#defaults = structuredClone(parts.htmx.config);
  }

  apply(settings: Settings): void {
    const { htmx, scope } = this.#parts;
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
    if (turnsOn) for (const root of scope.roots) htmx.process(root, true);
  }
}
