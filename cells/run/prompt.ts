/** The cells' `prompt`. It asks one question at a time. */
import { currentContext } from "../context.js";
import { Ended } from "../owner.js";
import type { CellRun } from "./cell-run.js";

/** Shows a question in the front end, and resolves to the user's reply. */
export type Ask = (run: CellRun, question: string, isPassword: boolean) => Promise<string>;

type Prompt = (message?: unknown, options?: string | { password?: boolean }) => Promise<string>;

function ignore(): undefined {
  return undefined;
}

export function createPrompt(ask: Ask | undefined): Prompt {
  let previous: Promise<unknown> | undefined;
  // As in a browser, a string after the message is the default reply.
  return async function prompt(message = "", options = {}) {
    const { run } = currentContext();
    if (!run || run.finished)
      throw new Error("[cellwire] prompt() needs a running cell, and its cell has finished.");
    if (!ask || !run.cell.interactive)
      throw new Error("[cellwire] prompt() cannot ask: this front end allows no input.");
    const isPassword = Object(options).password === true;
    const fallback = typeof options === "string" ? options : "";
    // Jupyter's protocol cannot fill in the field, so the question names the default.
    const question = fallback ? `${String(message).trimEnd()} [${fallback}]` : String(message);
    const asking = new Promise<string>((resolve, reject) => {
      const cancel = run.owner.onEnd(() => reject(new Ended("Nobody is left to reply")));
      Promise.resolve(previous)
        .then(() => ask(run, question, isPassword))
        .then(resolve, reject)
        .finally(cancel);
    });
    const settled = asking.then(ignore, ignore);
    previous = settled;
    // A front end removes the input box when the cell ends, so the cell waits.
    run.publish(settled);
    return (await asking) || fallback;
  };
}
