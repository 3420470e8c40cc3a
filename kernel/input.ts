import { causes } from "../cells/context.js";
import type { CellRun } from "../cells/run/cell-run.js";
import { Interrupted } from "../cells/run/interrupted.js";
import type { Link } from "./wire/link.js";
import type { Request } from "./wire/messages.js";

/** What jupyter_client's consoles send for Ctrl+D. */
const END_OF_INPUT = "\x04";

/** Asks the user through the stdin channel, one question at a time. */
export class Input {
  readonly #link: Link;
  #previous: Promise<unknown> = Promise.resolve();
  #answer: ((text: string) => void) | undefined;

  constructor(link: Link) {
    this.#link = link;
  }

  /** The cells' `prompt`. As in a browser, a string after the message is the default answer. */
  async prompt(message: unknown = "", options?: string | { password?: boolean }): Promise<string> {
    const run = causes.getStore()?.run;
    if (!run || run.finished) {
      throw new Error("[cellwire] prompt() needs a running cell, and its cell has finished.");
    }
    if (!run.cell.interactive) {
      throw new Error("[cellwire] prompt() cannot ask: this front end allows no input.");
    }
    const password = typeof options === "object" && options?.password === true;
    const fallback = typeof options === "string" ? options : "";
    // The protocol cannot fill in the field, so the question names the default.
    const question = fallback ? `${String(message).trimEnd()} [${fallback}]` : String(message);
    const asking = this.#previous.then(() => this.#ask(run, question, password));
    const settled = asking.then(ignore, ignore);
    this.#previous = settled;
    // A front end takes the input box away when the cell ends, so the cell waits.
    run.publish(settled);
    return (await asking) || fallback;
  }

  receive({ content }: Request): void {
    const text = String(content.value ?? "");
    this.#answer?.(text === END_OF_INPUT ? "" : text);
  }

  async #ask(run: CellRun, prompt: string, password: boolean): Promise<string> {
    if (run.interrupted) throw new Interrupted();
    const { identities, header } = run.request;
    const answered = new Promise<string>((resolve) => {
      this.#answer = resolve;
    });
    this.#link.send({
      kind: "reply",
      to: { channel: "stdin", identities, header },
      type: "input_request",
      content: JSON.stringify({ prompt, password }),
      afterOutputs: true,
    });
    try {
      return await run.interruptible(answered);
    } finally {
      this.#answer = undefined;
    }
  }
}

function ignore(): undefined {
  return undefined;
}
