/** A text, and what replaces it. In the text, " … " stands for all that lies between its two ends. */
export type Edit = [before: string, after: string];

/**
 * htmx assumes that the page is its own, and offers no hook where it searches the document. These
 * edits send those places to js/outputs/scope.ts. Each must match exactly once, so that an upgrade of htmx
 * fails the build rather than lose a guard.
 */
const CORE: Edit[] = [
  ["let init = () => this.initialize(); … #initHtmxConfig() {", "} #initHtmxConfig() {"],
  ["let metaConfig = … this.#approvedExt = this.config.extensions;", ""],
  ["window.confirm(", "$dialogs.confirm("],
  ["if (ctx.title && ctx.swap !== 'none') document.title = ctx.title;", ""],
  [
    "insertContent: this",
    `cleanup: this.#cleanup.bind(this), triggerFromHeader: this.#handleTriggerHeader.bind(this),
    insertContent: this`,
  ],
  // The page's own address may hold Jupyter's token.
  ['"HX-Current-URL": location.href', '"HX-Current-URL": $urlOfOutput($scope.rootOf(elt))'],
  ["(ctx.target === document.body ||", "(ctx.target === $scope.rootOf(elt) ||"],
  ["swapSpec.show ||= 'top';", ""],
  // A morph would make an HTML element of an SVG group.
  [
    "document.createElement(newChild.tagName)",
    "document.createElementNS(newChild.namespaceURI, newChild.localName)",
  ],
  // A component may be a run of siblings, such as a table's rows.
  ["#morph(oldNode, fragment, innerHTML) {", "#morph(oldNode, fragment, innerHTML, from, until) {"],
  [
    "this.#morphChildren(ctx, oldNode, fragment);",
    "this.#morphChildren(ctx, oldNode, fragment, from, until);",
  ],
  [
    "let rootNode = this.#getRootNode(elt, !!global) … rootNode.querySelectorAll(standardSelector)",
    "result.push(...$scope.query(elt, standardSelector)",
  ],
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
  // For js/overtaking.ts: starts the waiting request, and lets the one under way finish.
  [
    "continue(abortRequest) {",
    `hurry() {
      if (this.#current?.strategy !== "queue last" || this.#queue.length === 0) return false;
      this.continue(this.#current.abort);
      return true;
    }
    continue(abortRequest) {`,
  ],
  // htmx's default drops events that come while a request is under way.
  ["this.#determineSyncStrategy(elt);", "this.#determineSyncStrategy(elt, ctx.sourceEvent);"],
  ["#determineSyncStrategy(elt) {", "#determineSyncStrategy(elt, evt) {"],
  [
    'if (!hxSync) return "queue first";',
    'if (!hxSync) return /^(input|every|scroll|.*move|intersect)$/.test(evt?.type) ? "queue last" : "queue all";',
  ],
];

/** History is the host's. A URL that htmx would push becomes the output's own. */
const HISTORY: Edit[] = [
  ["initialize() { … async swap(ctx) {", "async swap(ctx) {"],
  ["#pushUrlIntoHistory(path) { … #resolveHistoryAction(ctx) {", "#resolveHistoryAction(ctx) {"],
  [
    '#handleHistoryUpdate(ctx) { … "htmx:after:history:update", historyDetail);',
    `#handleHistoryUpdate(ctx) {
      let action = ctx.response?.raw.ok && this.#resolveHistoryAction(ctx);
      if (action) $moveOutput(ctx.request.root, action.path);`,
  ],
];

/** What js/outputs/scope.ts and js/navigation.ts do instead. The bundler cannot drop unused methods. */
const REPLACED: Edit[] = [
  [
    "#scanForwardQuery(start, match, global) { … #findOrWarn(elt, selector, thisAttr) {",
    "#findOrWarn(elt, selector, thisAttr) {",
  ],
  ["if(this.#handleHeadersAndMaybeReturnEarly(ctx)){ … if (ctx.status ===", "if (ctx.status ==="],
  ["#handleHeadersAndMaybeReturnEarly(ctx) { … #initTimeout(ctx) {", "#initTimeout(ctx) {"],
];

/** The parts of htmx 2 that js/htmx2.ts cannot reach. To htmx 4 this markup means nothing. */
const HTMX2: Edit[] = [
  // Inherited, a connection would be opened again by each element that is swapped in.
  [
    "allowInheritance = this.config.implicitInheritance",
    "allowInheritance = this.config.implicitInheritance && !/^hx-(sse|ws|trigger)/.test(name)",
  ],
  [
    "if (val != null) return eltCollector",
    `if (val === "unset") return defaultVal; if (val != null) return eltCollector`,
  ],
  [
    "val = this.#attributeValue(parent, name, undefined, eltCollector);",
    `if (parent.contains(elt.parentNode.closest('[hx-disinherit="*"],[hx-disinherit~="' + name + '"]')))
      return defaultVal;
    val = this.#attributeValue(parent, name, defaultVal, eltCollector);`,
  ],
  [
    "attr.substring(prefix.length)",
    `attr.substring(prefix.length).replace(/^-(-|htmx-)?/, (_, own) => own ? "::" : ":")`,
  ],
];

/** An output is cleaned up and processed again as it leaves and returns. A page never is. */
const STREAMS: Edit[] = [
  [
    "if (element._htmx?.sse) return; // already set up",
    "if (element._htmx?.sseReady) return; api.htmxProp(element).sseReady = true;",
  ],
  ["hxTrigger, () => {", "hxTrigger, (event) => {"],
  ["{source: element,", "{source: element, event,"],
  ["let hxTrigger = ", "let hxTrigger = !element.hasAttribute('sse-connect') && "],
  ["lastEventId: '',", "lastEventId: ctx.request.headers['Last-Event-ID'] ?? '',"],
  [
    "connection.reader?.cancel?.();",
    "connection.isOver = true; connection.reader?.cancel().catch(() => {});",
  ],
  ["while (element.isConnected) {", "while (element.isConnected && !connection.isOver) {"],
  [
    "connection.delayCanceller = null;",
    "connection.delayCanceller = null; if (connection.isOver) break;",
  ],
  ["|| reconnectRequested) break;", "|| connection.isOver) break;"],
  [
    "cleanup(element, closeReason",
    "if (element._htmx?.sse === connection) cleanup(element, closeReason",
  ],
  // Never called, and warnings about markup that we support.
  ["let reconnect = () => { … let paused = false;", "let paused = false;"],
  ["checkLegacyAttributes(element);", ""],
];

const SOCKETS: Edit[] = [
  ["new WebSocket(url, connection.config?.protocols)", "new WebSocket(url, element)"],
  // The socket resolves its own address, against the output's.
  ["function normalizeWebSocketUrl(url) {", "function normalizeWebSocketUrl(url) { return url;"],
  [
    "let specString = api.attributeValue(element, 'hx-trigger') ||",
    "let specString = !element.hasAttribute('ws-connect') && api.attributeValue(element, 'hx-trigger') ||",
  ],
  ["console.warn('htmx: [hx-ws] legacy … instead');", ""],
  ["typeof window !== 'undefined' && window.htmx", "false"],
];

const DOWNLOADS: Edit[] = [
  [
    "(async () => streamDownload(ctx, await fetch(downloadUrl), downloadUrl))();",
    `htmx.ajax('GET', downloadUrl, {source: ctx.request.root, swap: 'download'})
      .catch(error => api.triggerHtmxEvent(elt, 'htmx:error', {error}));`,
  ],
  // An error is to be shown, not saved as the file.
  [
    "let cd = ctx.response.headers",
    "if (!ctx.response.raw.ok) return; let cd = ctx.response.headers",
  ],
  [
    "ctx.response.raw, ctx.request.action);",
    `ctx.response.raw, ctx.request.action).catch(error =>
      error.name === 'AbortError' || api.triggerHtmxEvent(elt, 'htmx:error', {ctx, error}));`,
  ],
];

export const EDITS: Record<string, Edit[]> = {
  "htmx.js": [...CORE, ...HISTORY, ...REPLACED, ...HTMX2],
  "hx-sse.js": STREAMS,
  "hx-ws.js": SOCKETS,
  "hx-download.js": DOWNLOADS,
};

export function applied(source: string, [before, after]: Edit): string {
  const [first = "", last = ""] = before.split(" … ");
  const start = source.indexOf(first);
  const end = source.indexOf(last, start + first.length);
  if (start < 0 || end < 0 || source.includes(first, start + 1)) {
    throw new Error(`This must match exactly once: ${before}`);
  }
  return source.slice(0, start) + after + source.slice(end + last.length);
}
