import type { Settings } from "../widget/protocol/messages.js";
import { htmx } from "./htmx.js";
import { HTMX2_CONFIG, setHtmx2 } from "./htmx2.js";

const defaults = structuredClone(htmx.config);

export function applySettings(settings: Settings): void {
  for (const name of Object.keys(htmx.config)) if (!(name in defaults)) delete htmx.config[name];
  Object.assign(
    htmx.config,
    structuredClone(defaults),
    settings.htmx2 && HTMX2_CONFIG,
    settings.htmx,
  );
  setHtmx2(settings.htmx2);
}
