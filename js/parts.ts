/** Makes the parts of one runtime, and gives each the others that it needs. */
import { listenToControls } from "./controls/listen.js";
import type { FrontEnd } from "./front-end.js";
import { createHtmx, extendHtmx } from "./htmx/create.js";
import { downloadHooks } from "./htmx/downloads.js";
import { failureHooks } from "./htmx/failures.js";
import { guardHooks } from "./htmx/guards.js";
import { htmx2Hooks } from "./htmx/htmx2.js";
import { loadHooks } from "./htmx/loads.js";
import { Navigation } from "./htmx/navigation.js";
import { overtakingHooks } from "./htmx/overtaking.js";
import { requestHooks } from "./htmx/requests.js";
import { HtmxSettings } from "./htmx/settings.js";
import { shadowHooks } from "./htmx/shadows.js";
import { streamHooks } from "./htmx/streams.js";
import type { Hooks, Htmx, Internals } from "./htmx/types.js";
import { Connection } from "./link/connection.js";
import { Exchanges } from "./link/exchanges.js";
import { createFetch, type KernelFetch } from "./link/fetch.js";
import { createSocketClass } from "./link/socket.js";
import { Assets } from "./outputs/assets.js";
import { Bundles } from "./outputs/bundles.js";
import { Commands } from "./outputs/commands.js";
import { handlerHooks } from "./outputs/handlers.js";
import { Notebook } from "./outputs/notebook.js";
import { Outputs } from "./outputs/outputs.js";
import { Problems } from "./outputs/problems.js";
import { keepsSource, Resources } from "./outputs/resources.js";
import { Scope } from "./outputs/scope.js";
import { Snapshots } from "./outputs/snapshot.js";
import { groupRadios } from "./views/fields.js";
import { Inputs } from "./views/inputs.js";
import { pageOf } from "./views/page.js";
import { Views } from "./views/views.js";
import { WidgetsOnDemand } from "./widgets/on-demand.js";

/** Each part picks the others that it depends on from this type. */
export interface Parts {
  frontEnd: FrontEnd;
  scope: Scope;
  connection: Connection;
  exchanges: Exchanges;
  fetch: KernelFetch;
  problems: Problems;
  snapshots: Snapshots;
  htmx: Htmx;
  internals: Internals;
  navigation: Navigation;
  assets: Assets;
  settings: HtmxSettings;
  inputs: Inputs;
  views: Views;
  widgets: WidgetsOnDemand;
  outputs: Outputs;
  notebook: Notebook;
  commands: Commands;
}

export function createParts(frontEnd: FrontEnd, signal: AbortSignal): Parts {
  const scope = new Scope(frontEnd);
  const connection = new Connection(frontEnd.channel, frontEnd.session);
  const exchanges = new Exchanges();
  const fetch = createFetch({ connection, exchanges });
  const problems = new Problems({ scope, connection });
  const snapshots = new Snapshots(frontEnd);
  const { htmx, internals } = createHtmx(scope);
  const core = {
    frontEnd,
    scope,
    connection,
    exchanges,
    fetch,
    problems,
    snapshots,
    htmx,
    internals,
  };

  const settings = new HtmxSettings(core);
  const navigation = new Navigation(core);
  const resources = new Resources(core);
  const assets = new Assets(core);
  const bundles = new Bundles(frontEnd);
  const inputs = new Inputs(scope);
  const views = new Views(pageOf({ ...core, inputs }));
  const widgets = new WidgetsOnDemand(core, signal);
  const outputs = new Outputs({ ...core, navigation, views });
  const notebook = new Notebook({ ...core, assets, outputs }, signal);
  const commands = new Commands({ ...core, outputs, notebook, views, assets });

  const content: Hooks = {
    htmx_before_process(element) {
      if (!scope.rootOf(element)) return false;
      resources.connect(element);
      bundles.drawAll(element);
      groupRadios(element);
      views.track(element);
      widgets.track(element);
      return true;
    },
    htmx_before_morph_attr: (element, { attrName, newValue }) =>
      !keepsSource(element, attrName, newValue),
    htmx_finally_swap: () => views.sweepSoon(),
  };
  const hooks = {
    shadows: shadowHooks({ ...core, navigation }),
    content,
    loads: loadHooks(core),
    requests: requestHooks(core),
    streams: streamHooks(core),
    htmx2: htmx2Hooks(core, () => settings.isHtmx2),
    inputs: inputs.hooks,
    overtaking: overtakingHooks(connection),
    handlers: handlerHooks,
    controls: listenToControls(core, signal),
    guards: guardHooks(core),
    navigation: navigation.hooks,
    downloads: downloadHooks(core),
    failures: failureHooks(problems),
  };
  extendHtmx(htmx, hooks, { fetch, WebSocket: createSocketClass(core) });

  return {
    ...core,
    settings,
    navigation,
    assets,
    inputs,
    views,
    widgets,
    outputs,
    notebook,
    commands,
  };
}
