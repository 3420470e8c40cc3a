/** Carries out what kernel code asks of the outputs, in order. */
import { DISPLAY_ID } from "../widget/protocol/markup.js";
import type { Aim, Command, ToKernel } from "../widget/protocol/messages.js";
import { loadAsset } from "./assets.js";
import { send } from "./connection.js";
import { htmx } from "./htmx.js";
import type { Notebook } from "./notebook.js";
import { hasArrived, rootsWithId, stopExpecting } from "./outputs.js";
import { outputIdOf, queryNotebook, rootOf, roots } from "./scope.js";
import { noteChange } from "./snapshot.js";
import { trackViews } from "./views.js";

/** An output is mostly drawn within the first wait. After it, one that is not drawn will do. */
const WAITS_FOR_OUTPUT_MS = [1000, 2000];
const LONGEST_TASK_MS = 30;

function inOutputs(outputs: HTMLElement[], selector: string): Element[] {
  return selector === "body"
    ? outputs
    : outputs.flatMap((root) => [...root.querySelectorAll(selector)]);
}

/** The output named, then the others of its cell from the latest back, then the whole notebook. */
function search(selector: string, near: string | undefined, all: boolean | undefined): Element[] {
  let found = inOutputs(rootsWithId(near), selector);
  if (near && (all || found.length === 0)) {
    const run = near.slice(0, near.lastIndexOf(".") + 1);
    found = inOutputs(
      [...roots].filter((root) => outputIdOf(root)?.startsWith(run)).reverse(),
      selector,
    );
  }
  if (found.length === 0) found = queryNotebook(selector);
  if (all) return found;
  // The first match, in each view of its output.
  return rootsWithId(outputIdOf(rootOf(found[0]))).flatMap((root) =>
    inOutputs([root], selector).slice(0, 1),
  );
}

function targetsOf({ selector, displayId, near, all }: Aim): Element[] {
  if (selector !== undefined) return search(selector, near, all);
  return [...roots].filter((root) => root.getAttribute(DISPLAY_ID) === displayId);
}

async function actOn(
  target: Element,
  command: Exclude<Command, { action: "load" }>,
): Promise<void> {
  const root = rootOf(target);
  if (!root) return;
  if (command.action === "swap") {
    const { spec, html, select } = command;
    await htmx.swap({ sourceElement: target, target, swap: spec, text: html, select });
    if (!root.isConnected) trackViews(root);
  } else if (command.action === "trigger") {
    const { event, detail } = command;
    if (target.isConnected)
      htmx.trigger(target, event, typeof detail === "object" ? detail : { value: detail });
  } else if (command.action === "ajax") {
    await htmx.ajax(command.method, command.url, { ...command.options, source: root, target });
  } else {
    const { change, name } = command;
    noteChange(root);
    if (change === "take" && target !== root) {
      for (const sibling of target.parentElement?.children ?? []) sibling.classList.remove(name);
    }
    target.classList[change === "take" ? "add" : change](name);
  }
}

export class Commands {
  #notebook: Notebook;
  #queue: { id: number; command: Command }[] = [];
  #results: ToKernel[] = [];
  #isRunning = false;

  constructor(notebook: Notebook) {
    this.#notebook = notebook;
  }

  add(id: number, command: Command): void {
    this.#queue.push({ id, command });
    if (!this.#isRunning) void this.#drain();
  }

  async #drain(): Promise<void> {
    this.#isRunning = true;
    let since = performance.now();
    while (this.#queue.length > 0) {
      for (const { id, command } of this.#queue.splice(0)) {
        const done = this.#run(command).then(
          () => this.#report(id),
          (error: unknown) => this.#report(id, (error as Error)?.message ?? String(error)),
        );
        // The route behind a request may itself be waiting on a later command.
        if (command.action !== "ajax") await done;
        if (performance.now() - since < LONGEST_TASK_MS) continue;
        await nextTask();
        since = performance.now();
      }
    }
    this.#isRunning = false;
  }

  /** A task's results leave together: each comm message costs the page three. */
  #report(id: number, error?: string): void {
    if (this.#results.push({ type: "result", id, error }) > 1) return;
    void nextTask().then(() => this.#results.splice(0).forEach(send));
  }

  async #run(command: Command): Promise<void> {
    if (command.action === "load") return loadAsset(command.asset);
    const { near, selector } = command.aim;
    if (near) await this.#awaitOutput(near);
    let targets = targetsOf(command.aim);
    if (targets.length === 0) {
      // The output may have been updated a moment ago, or may be out of view.
      await new Promise((resolve) => setTimeout(resolve, 100));
      this.#notebook.reconcile();
      targets = targetsOf(command.aim);
    }
    if (targets.length === 0) {
      throw new Error(
        selector === undefined
          ? "That display is gone, or is not HTML. Display JSX or html``, or configure({ autoId: true })."
          : `The target "${selector}" matches nothing in this notebook's outputs.`,
      );
    }
    await Promise.all(targets.map((target) => actOn(target, command)));
  }

  async #awaitOutput(id: string): Promise<void> {
    for (const patience of WAITS_FOR_OUTPUT_MS) {
      if (await hasArrived(id, patience)) return;
      this.#notebook.reconcile();
    }
    stopExpecting(id);
  }
}

/** Lets the page paint. A timer would be slowed to one a second in a background tab. */
function nextTask(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = resolve;
    port2.postMessage(0);
  }).finally(() => port1.close());
}
