import type { CellRun } from "../cells/run/cell-run.js";
import { Interrupted } from "../cells/run/guards.js";
import { requestOf } from "./requests.js";
import type { Link } from "./wire/link.js";
import type { Request } from "./wire/messages.js";

/** What jupyter_client's consoles send for Ctrl+D. */
const END_OF_INPUT = "\x04";

/** Asks the user through the stdin channel. */
export class Input {
  readonly #link: Link;
  #answer: ((text: string) => void) | undefined;

  constructor(link: Link) {
    this.#link = link;
  }

  receive({ content }: Request): void {
    const text = String(content.value ?? "");
    this.#answer?.(text === END_OF_INPUT ? "" : text);
  }

  async ask(run: CellRun, prompt: string, password: boolean): Promise<string> {
    if (run.interrupted) throw new Interrupted();
    const { identities, header } = requestOf(run.cell);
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
