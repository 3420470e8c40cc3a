/** htmx calls its own public methods, so wrapping them reaches places that have no hook. */
import type { Scope } from "../outputs/scope.js";
import type { AjaxOptions, Details, Hooks, Htmx } from "./types.js";

export function confineMethods(htmx: Htmx, scope: Scope): void {
  const ajax = htmx.ajax.bind(htmx);
  const trigger = htmx.trigger.bind(htmx);

  // It would process the whole page, and take over Back and Forward.
  htmx.initialize = () => {};

  // Where htmx would start from the body, an output's root stands in.
  htmx.ajax = (method, url, given) => {
    const options: AjaxOptions =
      !given || given instanceof Element || typeof given === "string" ? { target: given } : given;
    const find = (from: Node, named: Element | string | undefined): Element | undefined =>
      typeof named === "string" ? htmx.find(from, named) : named;
    const named = find(document, options.source);
    // A script that has lost track of its output may still ask for the body.
    const from =
      named ?? (options.target === "body" ? scope.rootForAjax(undefined) : scope.homeOf(document));
    const target = options.target ? find(from ?? document, options.target) : undefined;
    const source = options.source ? named : scope.rootForAjax(target);
    if (!source) return Promise.reject(new Error("Source not found"));
    if (options.target && !target) return Promise.reject(new Error("Target not found"));
    const { target: _selector, ...rest } = options;
    return ajax(method, url, { ...rest, source, ...(target && { target }) });
  };

  // For an element that is gone, htmx tells the document, where every notebook listens.
  htmx.trigger = (on, name, detail = {}, bubbles = true) => {
    const root = on instanceof Element && !on.isConnected && scope.homeOf(on);
    if (!root || Object(detail).cancelled) return trigger(on, name, detail, bubbles);
    const event = new CustomEvent(name, { detail, bubbles, cancelable: true, composed: true });
    return document.dispatchEvent(Object.assign(event, { cellwireRoot: root }));
  };
}

/** Runs each `default_…` hook after its event's listeners, unless one of them cancelled it. */
export function runDefaultActions(htmx: Htmx, extensions: Hooks[]): void {
  const trigger = htmx.trigger.bind(htmx);
  htmx.trigger = (on, name, detail, bubbles) => {
    const key = `default_${name.replaceAll(":", "_")}` as const;
    return (
      trigger(on, name, detail, bubbles) &&
      extensions.every((hooks) => hooks[key]?.(on, detail as Details) !== false)
    );
  };
}
