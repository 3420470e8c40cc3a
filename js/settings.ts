import type { Settings } from "../widget/protocol/messages.js";
import { htmx } from "./htmx.js";
import { setHtmx2 } from "./htmx2.js";

const defaults = structuredClone(htmx.config);

export function applySettings(settings: Settings): void {
  const legacy = { implicitInheritance: true, noSwap: [204, 304, "4xx", "5xx"] };
  for (const name of Object.keys(htmx.config)) if (!(name in defaults)) delete htmx.config[name];
  // History is the host's, whatever the settings say.
  Object.assign(htmx.config, structuredClone(defaults), settings.htmx2 && legacy, settings.htmx, {
    history: false,
  });
  setHtmx2(settings.htmx2);
}
