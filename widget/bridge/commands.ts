/** Changing outputs from kernel code. */
import { setTimeout as sleep } from "node:timers/promises";
import { perSession } from "../../cells/host.js";
import { type DisplayHandle, isDisplayHandle, outputsInProgress } from "../../display/display.js";
import { currentRun } from "../cells.js";
import type { Asset, Command, Locator } from "../protocol/messages.js";
import { serving } from "./context.js";
import { hub } from "./hub.js";

/** A CSS selector, or the handle of a display. */
export type Target = string | DisplayHandle;

/** An async render may itself be waiting on the command, so the wait for it has to end. */
const RENDER_WAIT_MS = 5000;

const queues = perSession((): { last?: Promise<unknown> | undefined } => ({}));

function locate(target: Target, all: boolean): () => Locator {
  if (typeof target !== "string" && !isDisplayHandle(target)) {
    throw new TypeError("[cellwire] A target is a CSS selector, or a handle from display().");
  }
  const run = currentRun();
  const asker = serving.getStore()?.output;
  if (typeof target === "string") {
    return () => ({ selector: target, near: asker ?? run?.lastOutput, all });
  }
  return () => ({ displayId: target.id, near: run?.lastOutput });
}

async function order(made: Command | undefined): Promise<void> {
  if (made) await hub().order(made);
}

/**
 * Sends commands in the order given, each after the outputs displayed before it. `make` gives
 * nothing if, when its turn comes, no browser is needed.
 */
export async function command(
  target: Target,
  all: boolean,
  make: (locator: () => Locator) => Command | undefined | Promise<Command | undefined>,
): Promise<void> {
  const locator = locate(target, all);
  const rendering = serving.getStore() ? undefined : outputsInProgress();
  const rendered = rendering && Promise.race([rendering, sleep(RENDER_WAIT_MS, 0, { ref: false })]);
  const queue = queues();
  const earlier = queue.last;
  const mustWait = earlier || rendered;
  const made = mustWait ? undefined : make(locator);
  if (!mustWait && !(made instanceof Promise)) return order(made);
  const sent = (async (): Promise<{ done: Promise<void> }> => {
    await earlier;
    await rendered;
    return { done: order(await (mustWait ? make(locator) : made)) };
  })();
  const turn: Promise<unknown> = sent
    .catch(() => {})
    .then(() => {
      if (queue.last === turn) queue.last = undefined;
    });
  queue.last = turn;
  return (await sent).done;
}

export interface AjaxOptions {
  target: Target;
  /** As `hx-swap`. */
  swap?: string;
  select?: string;
  values?: Record<string, string | number | boolean>;
  headers?: Record<string, string>;
}

/** A URL, which may be a route of the kernel's, or the source itself. */
export type AssetSource = string | URL | { text: string };

function changeClass(change: "add" | "remove" | "toggle" | "take") {
  return (target: Target, name: string): Promise<void> =>
    command(target, change !== "take", (locator) => ({
      action: "class",
      locator: locator(),
      change,
      name,
    }));
}

function load(kind: Asset["kind"]) {
  return async (source: AssetSource): Promise<void> => {
    if (typeof source === "string" || source instanceof URL) {
      return hub().load({ kind, url: String(source) });
    }
    if (typeof source?.text === "string") return hub().load({ kind, text: source.text });
    throw new TypeError(`[cellwire] A ${kind} is loaded from a URL, or from { text }.`);
  };
}

export interface Bridge {
  /** Dispatches an event on every match. */
  trigger(target: Target, event: string, detail?: unknown): Promise<void>;
  /** Has the browser ask a route, and swap the answer in. */
  ajax(method: string, url: string, options: Target | AjaxOptions): Promise<void>;
  addClass(target: Target, name: string): Promise<void>;
  removeClass(target: Target, name: string): Promise<void>;
  toggleClass(target: Target, name: string): Promise<void>;
  /** Gives the class to the first match, and takes it from that element's siblings. */
  takeClass(target: Target, name: string): Promise<void>;
  /** Removes every match. */
  remove(target: Target): Promise<void>;
  loadScript(source: AssetSource): Promise<void>;
  loadModule(source: AssetSource): Promise<void>;
  loadStyle(source: AssetSource): Promise<void>;
}

/**
 * The rest of htmx's API, from kernel code. Each call resolves when the browser has done it.
 *
 * @example
 * await bridge.addClass("#status", "done");
 * await bridge.loadStyle({ text: ".done { color: green }" });
 */
export const bridge: Bridge = {
  trigger: async (target, event, detail) => {
    const sent: unknown = JSON.parse(JSON.stringify(detail ?? {}));
    return command(target, true, (locator) => ({
      action: "trigger",
      locator: locator(),
      event,
      detail: sent,
    }));
  },
  ajax: (method, url, given) => {
    const { target, ...options } =
      typeof given === "string" || isDisplayHandle(given) ? { target: given } : { ...given };
    return command(target, false, (locator) => ({
      action: "ajax",
      locator: locator(),
      method,
      url,
      options,
    }));
  },
  addClass: changeClass("add"),
  removeClass: changeClass("remove"),
  toggleClass: changeClass("toggle"),
  takeClass: changeClass("take"),
  remove: (target) =>
    command(target, true, (locator) => ({
      action: "swap",
      locator: locator(),
      html: "",
      spec: "delete",
    })),
  loadScript: load("script"),
  loadModule: load("module"),
  loadStyle: load("style"),
};
