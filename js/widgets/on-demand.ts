import { WIDGET, type WidgetMessage } from "../../widget/protocol/widgets.js";
import { within } from "../outputs/scope.js";
import { evaluate } from "./evaluate.js";
import type { Dependencies, Widgets } from "./widgets.js";

/** Stands in for the host of widgets, which the kernel sends when a page first needs it. */
export class WidgetsOnDemand {
  #parts: Dependencies;
  #stopped: AbortSignal;
  #host: Widgets | undefined;
  #waiting: ((host: Widgets) => void)[] = [];

  constructor(parts: Dependencies, stopped: AbortSignal) {
    this.#parts = parts;
    this.#stopped = stopped;
  }

  track(parent: Element): void {
    if (this.#host) this.#host.track(parent);
    else if (within(parent, `[${WIDGET}]`).length > 0) this.#withHost((host) => host.track(parent));
  }

  receive(message: WidgetMessage): void {
    if (message.note?.action === "host") void this.#load(message.note.text ?? "");
    else this.#withHost((host) => host.receive(message));
  }

  startOver(): void {
    if (this.#host) this.#host.startOver();
    else if (this.#waiting.length > 0) this.#ask();
  }

  #withHost(use: (host: Widgets) => void): void {
    if (this.#host) use(this.#host);
    else if (this.#waiting.push(use) === 1) this.#ask();
  }

  #ask(): void {
    this.#parts.connection.send({ type: "widget", note: { action: "host", id: "" } });
  }

  async #load(source: string): Promise<void> {
    const module = await evaluate<{ Widgets: typeof Widgets }>(source);
    if (this.#stopped.aborted) return;
    this.#host ??= new module.Widgets(this.#parts, this.#stopped);
    for (const use of this.#waiting.splice(0)) use(this.#host);
  }
}
