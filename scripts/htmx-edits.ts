/**
 * What the build changes in htmx's source, where no hook, event or public method can do the job.
 * `$page` is `PageSeam` in js/htmx/create.ts. Each edit has a scenario of the same name in
 * test/browser/htmx-edits/, which must fail without it.
 */
export interface Edit {
  script: "htmx.js" | "hx-sse.js" | "hx-ws.js";
  reason: string;
  /** Must match exactly once, so that an upgrade of htmx fails the build rather than lose a guard. */
  find: string;
  /** `$&` stands for what was found. */
  replace: string;
}

export const EDITS: Record<string, Edit> = {
  internals: {
    script: "htmx.js",
    reason:
      "An output that has left the page must be cleaned up, and htmx 2 has more trigger headers.",
    find: "insertContent: this",
    replace:
      "cleanup: this.#cleanup.bind(this), triggerFromHeader: this.#handleTriggerHeader.bind(this), $&",
  },
  metaConfig: {
    script: "htmx.js",
    reason: "The page's <meta> is read before any hook exists, and may forbid our extensions.",
    find: `document.querySelector('meta[name="htmx-config"]')`,
    replace: "null",
  },
  query: {
    script: "htmx.js",
    reason: "A selector looks in its own output first. Searches have no hook.",
    find: "rootNode.querySelectorAll(standardSelector)",
    replace: "$page.scope.query(elt, standardSelector, global)",
  },
  scan: {
    script: "htmx.js",
    reason: "`next …` and `previous …` pass over the front end's elements.",
    find: "#getRootNode(elt, global) {",
    replace: "$& return $page.scope.searchArea(elt, global);",
  },
  confine: {
    script: "htmx.js",
    reason: "`closest …`, `next` and `body` must not find the front end's elements.",
    find: "return [...new Set(result)]",
    replace: "return $page.scope.confine(elt, result)",
  },
  fromBody: {
    script: "htmx.js",
    reason: "As a target `body` is the output, but `from:body` listens to the whole notebook.",
    find: "fromElts = this.#findAllExt(elt, spec.from)",
    replace: "fromElts = spec.from === 'body' ? [document.body] : this.#findAllExt(elt, spec.from)",
  },
  hears: {
    script: "htmx.js",
    reason: "Other notebooks' events must be dropped before `once` or `prevent` acts on them.",
    find: "spec.handler = (evt) => {",
    replace: "$& if (!$page.scope.hears(elt, evt)) return;",
  },
  triggerTarget: {
    script: "htmx.js",
    reason: "The target of an HX-Trigger is looked for from the element that asked.",
    find: "target = this.find(detail.target)",
    replace: "target = this.find(elt, detail.target)",
  },
  focus: {
    script: "htmx.js",
    reason: "The focus returns by id, which another output may have too.",
    find: "document.getElementById(focusInfo.elt.id)",
    replace: "$page.scope.byId(target, focusInfo.elt.id)",
  },
  preserve: {
    script: "htmx.js",
    reason: "`hx-preserve` goes by id too. And htmx's holder would restyle the page at every swap.",
    find: "this.#handlePreservedElements(fragment)",
    replace: "$page.preserve(fragment, target, this.#moveBefore)",
  },
  restore: {
    script: "htmx.js",
    reason: "What was preserved returns to the output that was swapped.",
    find: "let newElt = document.getElementById(preservedElt.id);",
    replace: "let newElt = $page.scope.byId(pantry.output, preservedElt.id);",
  },
  rootValues: {
    script: "htmx.js",
    reason: "A POST with no source sends no inputs. Its source is the output's root, not the body.",
    find: "elt !== document.body)",
    replace: "elt !== $page.scope.rootOf(elt))",
  },
  boost: {
    script: "htmx.js",
    reason: "A boosted link must lead to the kernel, which is not the page's origin.",
    find: "#isSameOrigin(url) {",
    replace: "$& return $page.isBoostable(url);",
  },
  defaultSync: {
    script: "htmx.js",
    reason: "Without `hx-sync` htmx drops clicks, and it has no setting for the default.",
    find: "let syncStrategy = ",
    replace: "$& ctx.sync ?? ",
  },
  hurry: {
    script: "htmx.js",
    reason: "A click must not overtake a value that waits in a queue, and queues are private.",
    find: "continue(abortRequest) {",
    replace: `hurry() {
      if (this.#current?.strategy !== "queue last" || this.#queue.length === 0) return false;
      this.continue(this.#current.abort);
      return true;
    } $&`,
  },
  morphShapes: {
    script: "htmx.js",
    reason: "A morph would make an HTML element of a new SVG group.",
    find: "document.createElement(newChild.tagName)",
    replace: "document.createElementNS(newChild.namespaceURI, newChild.localName)",
  },
  disinherit: {
    script: "htmx.js",
    reason: "htmx 2's `unset` and `hx-disinherit`. Reading an attribute has no hook.",
    find: "if (val != null) return eltCollector",
    replace: `if (val === "unset" || (val == null && allowInheritance && $page.isDisinherited(elt, name)))
      return defaultVal; $&`,
  },
  dashedEvents: {
    script: "htmx.js",
    reason: "`hx-on--after-swap`, as JSX allows one colon in a name. Reading it has no hook.",
    find: "attr.substring(prefix.length)",
    replace: `$&.replace(/^-(-|htmx-)?/, (_, own) => (own ? "::" : ":"))`,
  },
  streamOnce: {
    script: "hx-sse.js",
    reason: "An element that is processed again before it has connected would connect twice.",
    find: "if (element._htmx?.sse) return; // already set up",
    replace: "if (element._htmx?.sseReady) return; api.htmxProp(element).sseReady = true;",
  },
  streamStops: {
    script: "hx-sse.js",
    reason: "A stream that is closed as it waits to reconnect would reconnect at once.",
    find: "connection.delayCanceller = null;",
    replace: "$& if (element._htmx?.sse !== connection) break;",
  },
  streamSuccessor: {
    script: "hx-sse.js",
    reason: "A closed stream that winds down late would close its element's next one.",
    find: "cleanup(element, closeReason",
    replace: "if (element._htmx?.sse === connection) $&",
  },
  oldStreamTrigger: {
    script: "hx-sse.js",
    reason: "Beside htmx 2's `sse-connect`, `hx-trigger` belongs to the element's request.",
    find: "let hxTrigger = ",
    replace: "$& !element.hasAttribute('sse-connect') && ",
  },
  oldSocketTrigger: {
    script: "hx-ws.js",
    reason: "Beside htmx 2's `ws-connect`, `hx-trigger` says when to send.",
    find: "api.attributeValue(element, 'hx-trigger') || 'load'",
    replace: "!element.hasAttribute('ws-connect') && $&",
  },
};

export function applyEdit(source: string, { script, find, replace }: Edit): string {
  if (source.split(find).length !== 2) throw new Error(`${script} must hold this once: ${find}`);
  return source.replace(find, replace);
}
