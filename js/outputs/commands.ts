/** Carries out what kernel code asks of the outputs, in order. */
import { DISPLAY_ID } from "../../widget/protocol/markup.js";
import type { Command, Locator, ToKernel } from "../../widget/protocol/messages.js";
import type { Parts } from "../parts.js";
import { outputIdOf } from "./scope.js";

type Dependencies = Pick<
  Parts,
  "htmx" | "scope" | "connection" | "outputs" | "notebook" | "views" | "snapshots" | "assets"
>;

/** An output is mostly drawn within the first wait. After it, one that is not drawn will do. */
const WAITS_FOR_OUTPUT_MS = [1000, 2000];
const LONGEST_TASK_MS = 30;

function inOutputs(outputs: HTMLElement[], selector: string): Element[] {
  return selector === "body"
    ? outputs
    : outputs.flatMap((root) => [...root.querySelectorAll(selector)]);
}

/** The output named, then the others of its cell from the latest back, then the whole notebook. */
function search(
  { outputs, scope }: Dependencies,
  selector: string,
  near: string | undefined,
  all: boolean | undefined,
): Element[] {
  let found = inOutputs(outputs.rootsWithId(near), selector);
  if (near && (all || found.length === 0)) {
    const run = near.slice(0, near.lastIndexOf(".") + 1);
    found = inOutputs(
      [...scope.roots].filter((root) => outputIdOf(root)?.startsWith(run)).reverse(),
      selector,
    );
  }
  if (found.length === 0) found = scope.queryNotebook(selector);
  if (all) return found;
  // The first match, in each view of its output.
  return outputs
    .rootsWithId(outputIdOf(scope.rootOf(found[0])))
    .flatMap((root) => inOutputs([root], selector).slice(0, 1));
}

function targetsOf(parts: Dependencies, { selector, displayId, near, all }: Locator): Element[] {
  if (selector !== undefined) return search(parts, selector, near, all);
  return [...parts.scope.roots].filter((root) => root.getAttribute(DISPLAY_ID) === displayId);
}

async function actOn(
  { htmx, scope, views, snapshots }: Dependencies,
  target: Element,
  command: Exclude<Command, { action: "load" }>,
): Promise<void> {
  const root = scope.rootOf(target);
  if (!root) return;
  if (command.action === "swap") {
    const { spec, html, select } = command;
    await htmx.swap({ sourceElement: target, target, swap: spec, text: html, select });
    if (!root.isConnected) views.track(root);
  } else if (command.action === "trigger") {
    const { event, detail } = command;
    if (target.isConnected)
      htmx.trigger(target, event, typeof detail === "object" ? detail : { value: detail });
  } else if (command.action === "ajax") {
    await htmx.ajax(command.method, command.url, { ...command.options, source: root, target });
  } else {
    const { change, name } = command;
    snapshots.noteChange(root);
    if (change === "take" && target !== root) {
      for (const sibling of target.parentElement?.children ?? []) sibling.classList.remove(name);
    }
    target.classList[change === "take" ? "add" : change](name);
  }
}

export class Commands {
  #parts: Dependencies;
  #queue: { id: number; command: Command }[] = [];
  #results: ToKernel[] = [];
  #isRunning = false;

  constructor(parts: Dependencies) {
    this.#parts = parts;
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
    void nextTask().then(() => {
      for (const result of this.#results.splice(0)) this.#parts.connection.send(result);
    });
  }

  async #run(command: Command): Promise<void> {
    if (command.action === "load") return this.#parts.assets.load(command.asset);
    const { near, selector } = command.locator;
    if (near) await this.#awaitOutput(near);
    let targets = targetsOf(this.#parts, command.locator);
    if (targets.length === 0) {
      // The output may have been updated a moment ago, or may be out of view.
      await new Promise((resolve) => setTimeout(resolve, 100));
      this.#parts.notebook.reconcile();
      targets = targetsOf(this.#parts, command.locator);
    }
    if (targets.length === 0) {
      throw new Error(
        selector === undefined
          ? "That display is gone, or is not HTML. Display JSX or html``, or configure({ autoId: true })."
          : `The target "${selector}" matches nothing in this notebook's outputs.`,
      );
    }
    await Promise.all(targets.map((target) => actOn(this.#parts, target, command)));
  }

  async #awaitOutput(id: string): Promise<void> {
    for (const patience of WAITS_FOR_OUTPUT_MS) {
      if (await this.#parts.outputs.hasArrived(id, patience)) return;
      this.#parts.notebook.reconcile();
    }
    this.#parts.outputs.stopExpecting(id);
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
