import { NOTICE_CLASS, needsKernel, OUTPUT, VIEW } from "../../widget/protocol/markup.js";
import type { Parts } from "../parts.js";
import { DepartedOutputs } from "./departed.js";
import { replayEarlyEvents } from "./early-events.js";
import { relayLoadEvents } from "./load-events.js";
import { outputIdOf } from "./scope.js";
import { runHeldScripts } from "./scripts.js";

type Dependencies = Pick<
  Parts,
  "frontEnd" | "htmx" | "internals" | "scope" | "exchanges" | "navigation" | "snapshots" | "views"
>;

const EARLY_HANDLERS = ["onclick", "oninput", "onchange", "onsubmit"];

type Root = HTMLElement & { cellwireHtmx?: unknown; early?: Event[] };

const numberOf = (id: string): number => Number(id.split(".")[2]);

export function selectorFor(session: string): string {
  return `[${OUTPUT}^="${session}."]`;
}

/** The life of an output's root: activated, suspended while off the page, and released. */
export class Outputs {
  #parts: Dependencies;
  /** One output has several roots when it is shown twice. */
  #byId = new Map<string, Set<HTMLElement>>();
  #active = new WeakSet<Element>();
  #departed = new DepartedOutputs();
  #newestNumber = 0;
  #waiting: (() => void) | undefined;

  constructor(parts: Dependencies) {
    this.#parts = parts;
  }

  rootsWithId(id: string | undefined): HTMLElement[] {
    return [...(this.#byId.get(id ?? "") ?? [])];
  }

  /** Takes a root as ours. One that is not on the page still follows its components and swaps. */
  own(root: HTMLElement): void {
    const id = outputIdOf(root) as string;
    this.#parts.scope.roots.add(root);
    this.#byId.set(id, (this.#byId.get(id) ?? new Set<HTMLElement>()).add(root));
    this.#newestNumber = Math.max(this.#newestNumber, numberOf(id));
    this.#waiting?.();
  }

  release(root: Root): void {
    const id = outputIdOf(root) as string;
    this.#parts.scope.roots.delete(root);
    this.#byId.get(id)?.delete(root);
    if (this.#byId.get(id)?.size === 0) {
      const { snapshots } = this.#parts;
      this.#byId.delete(id);
      if (snapshots.hasChanged(root)) this.#departed.keep(id, snapshots.cleanCopy(root).innerHTML);
    }
    this.#parts.views.sweepSoon();
  }

  /** Whether this output, or a later one, has been seen. Outputs are drawn a little after they come. */
  hasArrived(id: string, patience: number): boolean | Promise<boolean> {
    if (this.#newestNumber >= numberOf(id)) return true;
    return new Promise((resolve) => {
      setTimeout(resolve, patience, false);
      this.#waiting = () => this.#newestNumber >= numberOf(id) && resolve(true);
    });
  }

  stopExpecting(id: string): void {
    this.#newestNumber = Math.max(this.#newestNumber, numberOf(id));
  }

  /** The front end draws a moved or second view from the first HTML. It should show what the user had. */
  #inherit(root: HTMLElement): void {
    const twins = this.rootsWithId(outputIdOf(root));
    const twin = twins.find((other) => !other.isConnected) ?? twins[0];
    // Scripts have just run on the new content, and hold on to it.
    if (root.querySelector("script")) return;
    if (!twin) {
      this.#restore(root);
      return;
    }
    if (this.#parts.snapshots.hasChanged(twin)) this.#parts.snapshots.noteChange(root);
    if (twin.isConnected) {
      root.replaceChildren(...this.#parts.snapshots.cleanCopy(twin).childNodes);
      const originals = twin.querySelectorAll("option");
      root.querySelectorAll("option").forEach((option, index) => {
        option.selected = originals[index]?.selected ?? false;
      });
    } else {
      // A root that only stood in for this one, and saw no change, has nothing to hand on.
      if ("cellwireHtmx" in twin || this.#parts.snapshots.hasChanged(twin))
        root.replaceChildren(...twin.childNodes);
      this.own(root);
      this.release(twin);
    }
  }

  #restore(root: HTMLElement): void {
    const html = this.#departed.take(outputIdOf(root) as string);
    if (html === undefined) return;
    this.#parts.snapshots.noteChange(root);
    root.innerHTML = html;
  }

  activate(root: Root): void {
    const { htmx, scope, navigation } = this.#parts;
    if (this.#active.has(root)) return;
    this.#active.add(root);
    if (!scope.roots.has(root)) {
      this.#inherit(root);
      this.own(root);
    }
    const isNew = !root.cellwireHtmx;
    root.cellwireHtmx = htmx;
    for (const name of EARLY_HANDLERS) root.removeAttribute(name);
    root.querySelector(`:scope > .${NOTICE_CLASS}`)?.remove();
    navigation.contain(root);
    void runHeldScripts(root);
    htmx.process(root);
    if (isNew) relayLoadEvents(root);
    void replayEarlyEvents(root, navigation, this.#parts.frontEnd.replayMs);
  }

  /** Stops an output's timers, streams and listeners, until it is activated again. */
  suspend(root: HTMLElement): void {
    if (!this.#active.delete(root)) return;
    this.#parts.internals.cleanup(root, true);
    this.#parts.exchanges.abandon(root);
  }

  /** Keeps a root that the front end has not drawn, so that its output can still be saved as it stands. */
  shadow(root: HTMLElement): void {
    this.#inherit(root);
    this.own(root);
    this.#parts.views.track(root);
  }

  deactivateAll(reason: string): void {
    for (const root of this.#parts.scope.roots as Set<Root>) {
      this.suspend(root);
      root.cellwireHtmx = undefined;
      if (!root.querySelector(`[${VIEW}]`) && !needsKernel(root.innerHTML)) continue;
      const notice = Object.assign(document.createElement("div"), {
        className: NOTICE_CLASS,
        role: "status",
        textContent: reason,
      });
      root.append(notice);
    }
  }
}
