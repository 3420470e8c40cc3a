/** Keeps what outputs show alive, and up to date where no browser will save it. */

import {
  type Cell,
  type Host,
  type Output,
  onHost,
  perHost,
  type RichOutput,
} from "../../cells/host.js";
import { plainTextOf } from "../../display/markup.js";
import { andThen, type Maybe } from "../../display/maybe.js";
import { FIRST_BROWSER_MS, hub } from "../bridge/hub.js";
import { type Run, runOf } from "../cells.js";
import { type LiveView, withViewsRendered } from "../component/live-view.js";
import { findView, viewsIn } from "../component/registry.js";
import { NOTICE_CLASS, OUTPUT, VIEW } from "../protocol/markup.js";
import { applyEdits, tagsOf } from "./edit-html.js";
import { prepareHtml } from "./prepare.js";

/** One display id's content, or that of one output without an id. */
interface Slot {
  output: RichOutput;
  views: LiveView[];
  /** The sum of the views' versions when they were published. */
  versions: number;
  runs: Set<Run>;
}

function contentsOf(output: RichOutput): Omit<Slot, "runs"> {
  const views = viewsIn(String(output.data["text/html"] ?? ""));
  return { output, views, versions: versionsOf(views) };
}

function versionsOf(views: LiveView[]): number {
  return views.reduce((sum, view) => sum + view.version, 0);
}

class Shown {
  #host: Host;
  #slots = new Map<unknown, Slot>();
  #keys = new WeakMap<Run, Set<unknown>>();
  /** Runs out when a browser that was expected has had its time. */
  #lookAgain: NodeJS.Timeout | undefined;

  constructor(host: Host) {
    this.#host = host;
    host.session?.onEnd(() => clearTimeout(this.#lookAgain));
  }

  output(cell: Cell, output: Output): void {
    if (output.type === "clear_output") this.#release(runOf(cell));
    if (!("data" in output)) return;
    const key = output.displayId ?? output;
    const contents = contentsOf(output);
    const known = this.#slots.get(key);
    if (!known && contents.views.length === 0) return;
    const slot = { ...contents, runs: known?.runs ?? new Set<Run>() };
    this.#slots.set(key, slot);
    if (known && output.type === "update_display_data") return;
    const run = runOf(cell);
    slot.runs.add(run);
    this.#keysOf(run).add(key);
  }

  after(cell: Cell): Promise<void> {
    return this.#host.runInCell(cell, () => this.update());
  }

  /** A browser writes the current HTML when it saves. Without one, the kernel has to. */
  async update(): Promise<void> {
    if (this.#slots.size === 0 || hub().isAttached) return;
    if (hub().hasAudience) {
      this.#lookAgain ??= setTimeout(() => {
        this.#lookAgain = undefined;
        void this.update();
      }, FIRST_BROWSER_MS).unref();
      return;
    }
    for await (const update of this.updates()) this.#host.publish(update);
  }

  /** The current HTML of each output whose components have changed since it was published. */
  async *updates(): AsyncGenerator<RichOutput> {
    for (const { output, views, versions } of [...this.#slots.values()]) {
      for (const view of views) {
        view.refresh();
        if (view.rendering) await view.rendering;
      }
      if (output.displayId === undefined || versionsOf(views) === versions) continue;
      yield updateOf(output);
    }
  }

  /** Updates the outputs that show any of these views, without the bridge. */
  republish(changed: LiveView[]): void {
    for (const { output, views } of [...this.#slots.values()]) {
      if (output.displayId === undefined || !changed.some((view) => views.includes(view))) continue;
      this.#host.publish(updateOf(output));
    }
  }

  #keysOf(run: Run): Set<unknown> {
    if (!this.#keys.has(run)) {
      this.#keys.set(run, new Set());
      this.#host.ownerOf(run.cell).onEnd(() => this.#release(run));
    }
    return this.#keys.get(run) as Set<unknown>;
  }

  #release(run: Run): void {
    for (const key of this.#keys.get(run) ?? []) {
      const runs = this.#slots.get(key)?.runs;
      runs?.delete(run);
      if (runs?.size === 0) this.#slots.delete(key);
    }
    this.#keys.get(run)?.clear();
  }
}

function updateOf(output: RichOutput): Maybe<RichOutput> {
  const html = String(output.data["text/html"]);
  const tags = tagsOf(html);
  const edits = tags.flatMap(({ attributes, start, end }) => {
    const view = findView(attributes[VIEW] ?? "");
    return view ? [{ start, end, text: view.placeholder }] : [];
  });
  const outputId = tags[0]?.attributes[OUTPUT] ?? "";
  return andThen(withViewsRendered(applyEdits(html, edits)), (rendered) => {
    const current = prepareHtml(rendered, outputId);
    const text = plainTextOf(current.split(`<div class="${NOTICE_CLASS}"`)[0] as string);
    const data = { ...output.data, "text/html": current, "text/plain": text };
    return { ...output, type: "update_display_data", data };
  });
}

export const shown: () => Shown = perHost((host) => new Shown(host));
onHost((host) => host.observe(shown()));
