import { currentContext } from "../cells/context.js";
import type { Cell, Comm, CommMessage, CommOptions, Output } from "../cells/host.js";
import { CellHost, type Published } from "../cells/run/cell-host.js";
import type { CellRun } from "../cells/run/cell-run.js";
import { Comms } from "./comms.js";
import { requestOf, setRequest } from "./requests.js";
import type { Link } from "./wire/link.js";
import type { Json, Outgoing, Request } from "./wire/messages.js";

function toMessage(run: CellRun, output: Output): Outgoing {
  const parent = requestOf(run.cell).header;
  if (output.type === "stream")
    return { kind: "stream", parent, name: output.name, text: output.text };
  const { type, displayId, ...content }: Json & { type: string; displayId?: string } = {
    ...output,
  };
  if (type === "execute_result") content.execution_count = run.cell.count;
  if (displayId !== undefined) content.transient = { display_id: displayId };
  return { kind: "output", type, parent, content: JSON.stringify(content), displayId };
}

/** The host that sends outputs and comms to Jupyter. */
export class KernelHost extends CellHost {
  readonly comms: Comms;
  readonly #link: Link;

  constructor(link: Link) {
    super();
    this.#link = link;
    this.comms = new Comms(link, (error) => this.showUncaught(error));
  }

  runOf(request: Request, count: number): CellRun {
    const { content, metadata } = request;
    const cell: Cell = {
      id: typeof metadata.cellId === "string" ? metadata.cellId : undefined,
      source: typeof content.code === "string" ? content.code : "",
      count,
      interactive: content.allow_stdin === true,
    };
    setRequest(cell, request);
    return this.createRun(cell, content.silent === true);
  }

  override openComm(target: string, opening: CommMessage, options?: CommOptions): Comm {
    return this.comms.open(target, opening, options);
  }

  override acceptComms(target: string, accept: (comm: Comm, opening: CommMessage) => void): void {
    this.comms.accept(target, accept);
  }

  senderOf(cell: Cell): string | undefined {
    return JSON.parse(requestOf(cell).header).session;
  }

  protected deliver(run: CellRun | undefined, output: Output): void {
    if (run) this.#link.send(toMessage(run, output));
  }

  /** nbclient stops listening to a finished cell, so late output goes to the cell that is running. */
  protected override runFor(output: Published): CellRun | undefined {
    const { run = this.latest, commParent } = currentContext();
    const isUnheard = run?.finished && !run.silent && !run.cell.interactive && !commParent;
    const canMove = "type" in output && output.type !== "clear_output";
    return isUnheard && canMove && !this.latest?.finished ? this.latest : run;
  }
}
