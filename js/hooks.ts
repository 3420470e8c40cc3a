/** Joins the runtime to htmx. It must load before htmx's extensions, whose hooks then run later. */
import { drawBundles } from "./bundles.js";
import { connectResources, keepsSource } from "./content.js";
import { guardHooks } from "./guards.js";
import { hook } from "./htmx.js";
import { htmx2Hooks } from "./htmx2.js";
import { groupRadios, inputHooks } from "./inputs.js";
import { navigationHooks } from "./navigation.js";
import { overtakingHooks } from "./overtaking.js";
import { requestHooks } from "./requests.js";
import { rootOf } from "./scope.js";
import { sweepViewsSoon, trackViews } from "./views.js";

hook({
  htmx_before_process(element) {
    if (!rootOf(element)) return false;
    connectResources(element);
    drawBundles(element);
    groupRadios(element);
    trackViews(element);
    return true;
  },
  htmx_before_morph_attr: (element, { attrName, newValue }) =>
    !keepsSource(element, attrName, newValue),
  htmx_finally_swap: sweepViewsSoon,
});
for (const hooks of [
  htmx2Hooks,
  requestHooks,
  inputHooks,
  overtakingHooks,
  guardHooks,
  navigationHooks,
])
  hook(hooks);
