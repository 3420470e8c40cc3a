import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Plugin } from "esbuild";

/**
 * htmx assumes that the page is its own, and offers no hook where it searches the document. These
 * edits send those places to js/scope.ts. Each must match exactly once, so that an upgrade of htmx
 * fails the build rather than lose a guard.
 */
const CORE: [string, string][] = [
  ["let init = () => this.initialize();", "let init = () => {};"],
  [`document.querySelector('meta[name="htmx-config"]')`, "null"],
  ['if (typeof window !== "undefined") window.htmx = htmx;', ""],
  ["if (ctx.title && ctx.swap !== 'none') document.title = ctx.title;", ""],
  ["insertContent: this", "cleanup: this.#cleanup.bind(this), insertContent: this"],
  ["rootNode.querySelectorAll(standardSelector)", "$scope.query(elt, standardSelector)"],
  ["return [...new Set(result)]", "return $scope.confine(elt, result)"],
  [
    "this.#scanForwardQuery(elt, selector.slice(5), !!global)",
    "$scope.scan(elt, selector.slice(5), true)",
  ],
  [
    "this.#scanBackwardsQuery(elt, selector.slice(9), !!global)",
    "$scope.scan(elt, selector.slice(9), false)",
  ],
  ["item = elt.nextElementSibling", "item = $scope.nextSibling(elt)"],
  ["return document.body\n", "return $scope.rootOf(elt)\n"],
  [
    "fromElts = this.#findAllExt(elt, spec.from)",
    "fromElts = spec.from === 'body' ? [document.body] : this.#findAllExt(elt, spec.from)",
  ],
  ["spec.handler = (evt) => {", "spec.handler = (evt) => { if (!$scope.hears(elt, evt)) return;"],
  ["target = document.querySelector(target)", "target = this.find(task.sourceElement, target)"],
  ["document.getElementById(focusInfo.elt.id)", "$scope.byId(target, focusInfo.elt.id)"],
  [
    "document.getElementById(ctx.request.anchor)",
    "$scope.byId(ctx.sourceElement, ctx.request.anchor)",
  ],
  ["document.querySelector(options.source)", "this.find(options.source)"],
  [
    "sourceElt ||= document.body;",
    "sourceElt ||= $scope.rootForAjax(this.#normalizeElement(options.target));",
  ],
  [
    "this.#resolveTarget(document.body, options.target)",
    "this.#resolveTarget(sourceElt, options.target)",
  ],
  ["elt !== document.body)", "elt !== $scope.rootOf(elt))"],
  ["target = this.find(detail.target)", "target = this.find(elt, detail.target)"],
  // Parking places beside <body> restyle the whole page, so they are attached only when used.
  ["#handlePreservedElements(fragment) {", "#handlePreservedElements(fragment, target) {"],
  ["this.#handlePreservedElements(fragment)", "this.#handlePreservedElements(fragment, target)"],
  [
    "document.body.insertAdjacentElement('afterend', pantry);",
    "pantry.root = $scope.rootOf(target);",
  ],
  [
    "let currentElt = document.getElementById(preservedElt.id);",
    "$scope.park(pantry); let currentElt = $scope.byId(target, preservedElt.id);",
  ],
  [
    "let newElt = document.getElementById(preservedElt.id);",
    "let newElt = $scope.byId(pantry.root, preservedElt.id);",
  ],
  ["document.body.after( pantry);", ""],
  [
    "this.#moveBefore(ctx.pantry, node, null);",
    "this.#moveBefore($scope.park(ctx.pantry), node, null);",
  ],
  // htmx's default drops events that come while a request is under way.
  ["this.#determineSyncStrategy(elt);", "this.#determineSyncStrategy(elt, ctx.sourceEvent);"],
  ["#determineSyncStrategy(elt) {", "#determineSyncStrategy(elt, evt) {"],
  [
    'if (!hxSync) return "queue first";',
    'if (!hxSync) return /^(input|every|scroll|.*move|intersect)$/.test(evt?.type) ? "queue last" : "queue all";',
  ],
];

const SOCKETS: [string, string][] = [
  ["new WebSocket(url, connection.config?.protocols)", "new WebSocket(url, element)"],
];

/** Importing xhook would patch the page's own fetch and XHR. We take its fetch, and no more. */
const XHOOK: [string, string][] = [
  ["XMLHttpRequest.patch();", ""],
  ["XMLHttpRequest.unpatch();", ""],
  ["xhook.XMLHttpRequest = XMLHttpRequest.Native;", ""],
  ["\nxhook.enable();", "\nxhook.fetch = fetch.Xhook;"],
  // With these gone, nothing refers to its XHR, and the bundler drops it.
  ...["UNSENT = 0", "OPENED = 1", "HEADERS_RECEIVED = 2", "LOADING = 3", "DONE = 4"].map(
    (constant): [string, string] => [`Xhook$1.${constant};`, ""],
  ),
];

function edited(path: string, edits: [string, string][]): string {
  return edits.reduce(
    (source, [before, after]) => {
      const pieces = source.split(before);
      if (pieces.length !== 2) throw new Error(`${path} has ${pieces.length - 1} of: ${before}`);
      return pieces.join(after);
    },
    readFileSync(path, "utf8"),
  );
}

const ours = (file: string): string => JSON.stringify(resolve("js", file));

export const patchHtmx: Plugin = {
  name: "patch-htmx",
  setup(build) {
    build.onLoad({ filter: /htmx\.esm\.js$/ }, ({ path }) => ({
      contents: `import * as $scope from ${ours("scope.ts")};${edited(path, CORE)}`,
    }));
    build.onLoad({ filter: /xhook[\\/]es[\\/]main\.js$/ }, ({ path }) => ({
      contents: edited(path, XHOOK),
    }));
    // Extensions use globals. Inside the bundle, those names are ours.
    build.onLoad({ filter: /htmx\.org[\\/]dist[\\/]ext[\\/]/ }, ({ path }) => ({
      contents: `import htmx from "htmx.org";
        import { kernelFetch as fetch } from ${ours("fetch.ts")};
        import { KernelSocket as WebSocket } from ${ours("socket.ts")};
        ${edited(path, path.endsWith("hx-ws.js") ? SOCKETS : [])}`,
    }));
  },
};
