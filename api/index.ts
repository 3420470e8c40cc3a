/// <reference types="node" preserve="true" />
import "../widget/component/signal-members.js";
import "../widget/output/live.js";
import "../widget/output/live-content.js";
import "../widget/output/shown.js";
import "../ui/chart/bare-spec.js";

export type { Visitor } from "../cells/host.js";
export type { HandlerEvent } from "../display/content/events.js";
export { createElement } from "../display/content/jsx.js";
export * from "../display/index.js";
export { app } from "../server/app.js";
export { del, get, patch, post, put } from "../server/decorators.js";
export { type Mount, type MountOptions, mount } from "../server/mount.js";
export type { UrlParams } from "../server/provider.js";
export { upgradeWebSocket } from "../server/websocket.js";
export { type Interaction, type InteractOptions, interact } from "../ui/controls/interact.js";
export {
  type AjaxOptions,
  type AssetSource,
  bridge,
  type Target,
} from "../widget/bridge/commands.js";
export { type SwapOptions, swap } from "../widget/bridge/swap.js";
export { cache, visitor } from "../widget/cache.js";
export { onCleanup } from "../widget/cells.js";
export { Component, view } from "../widget/component/component.js";
export { type LinkOptions, link } from "../widget/component/link.js";
export {
  batch,
  computed,
  effect,
  type ReadonlySignal,
  type Signal,
  signal,
  untracked,
} from "../widget/component/signals.js";
export { show } from "../widget/output/show.js";
export { type Configuration, configure } from "../widget/settings.js";
