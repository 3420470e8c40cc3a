/** Makes a runtime's own copy of htmx, with the kernel in place of the page's address and network. */
import addDownloads from "factory:htmx.org/dist/ext/hx-download.js";
import addStreams from "factory:htmx.org/dist/ext/hx-sse.js";
import addSockets from "factory:htmx.org/dist/ext/hx-ws.js";
import runHtmx from "factory:htmx.org/dist/htmx.js";
import { isKernelUrl, KERNEL_ORIGIN } from "../link/address.js";
import type { KernelFetch } from "../link/fetch.js";
import type { SocketClass } from "../link/socket.js";
import type { Scope } from "../outputs/scope.js";
import { isDisinherited } from "./htmx2-markup.js";
import { confineMethods, runDefaultActions } from "./methods.js";
import type { Hooks, Htmx, Internals } from "./types.js";

type Move = (parent: Element, element: Element, before: null) => void;

/** What the edits in scripts/htmx-edits.ts call. */
interface PageSeam {
  scope: Scope;
  preserve(fragment: DocumentFragment, target: Element, move: Move): HTMLElement;
  isBoostable(url: string): boolean;
  isDisinherited(element: Element, name: string): boolean;
}

/** Inherited, these would open a connection again for each element that is swapped in. */
const NEVER_IMPLICIT = /^hx-(sse|ws|trigger)/;

function seamFor(scope: Scope): PageSeam {
  return {
    scope,
    isDisinherited,
    preserve(fragment, target, move) {
      const holder = Object.assign(document.createElement("div"), {
        hidden: true,
        output: scope.rootOf(target),
      });
      for (const { id } of fragment.querySelectorAll("[hx-preserve],[data-hx-preserve]")) {
        const element = scope.byId(target, id);
        if (!element) continue;
        // Only an element that stays in the document keeps its state.
        if (!holder.isConnected) document.body.after(holder);
        move(holder, element, null);
      }
      return holder;
    },
    // The browser has resolved the link against the document's base, which may be anywhere.
    isBoostable: (url) =>
      isKernelUrl(url) || String(url).startsWith(new URL("/", document.baseURI).href),
  };
}

export function createHtmx(scope: Scope): { htmx: Htmx; internals: Internals } {
  const location = new URL(KERNEL_ORIGIN);
  // History is the front end's. The hooks in navigation.ts move the output's address instead.
  const history = { pushState(): void {}, replaceState(): void {} };
  const htmx = runHtmx<Htmx>({ location, history, $page: seamFor(scope) });
  htmx._loc = { reload(): void {} };
  let internals!: Internals;
  htmx.registerExtension("cellwire", {
    init(api: Internals): void {
      internals = api;
      const read = api.attributeValue;
      api.attributeValue = (element, name, fallback, collect, inherits) =>
        read(element, name, fallback, collect, NEVER_IMPLICIT.test(name) ? false : inherits);
    },
    htmx_scope(_element: Element, detail: { scope: Record<string, unknown> }): void {
      detail.scope.htmx = htmx;
    },
  });
  confineMethods(htmx, scope);
  return { htmx, internals };
}

/** Hooks run in the order given, and before those of htmx's own extensions. */
export function extendHtmx(
  htmx: Htmx,
  hooks: Record<string, Hooks>,
  network: { fetch: KernelFetch; WebSocket: SocketClass },
): void {
  for (const [name, extension] of Object.entries(hooks))
    htmx.registerExtension(`cellwire-${name}`, extension);
  runDefaultActions(htmx, Object.values(hooks));
  const window = { location: new URL(KERNEL_ORIGIN) };
  for (const add of [addDownloads, addStreams, addSockets]) add({ htmx, window, ...network });
}
