import type { Link } from "./wire/link.js";

const QUIET_MS = 250;
const MAX_OWED = 300;
const MAX_OWED_DURING_CELL = 10_000;

/** The busy and idle pairs owed for comm messages that were answered without them. */
export class DeferredStatus {
  readonly #link: Link;
  #owed: string[] = [];
  #cellIsRunning = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(link: Link) {
    this.#link = link;
  }

  owe(parent: string): void {
    this.#owed.push(parent);
    if (this.#owed.length >= (this.#cellIsRunning ? MAX_OWED_DURING_CELL : MAX_OWED)) this.#flush();
    else if (this.#timer) this.#timer.refresh();
    else if (!this.#cellIsRunning) this.#timer = setTimeout(() => this.#flush(), QUIET_MS);
  }

  /** Call before a cell's busy, and after its idle. */
  setCellRunning(running: boolean): void {
    this.#cellIsRunning = running;
    this.#flush();
  }

  #flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#owed.length === 0) return;
    this.#link.send({ kind: "status", parents: this.#owed, state: "both" });
    this.#owed = [];
  }
}
