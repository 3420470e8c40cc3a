import type { Link } from "./wire/link.js";

const QUIET_MS = 250;
/** A page takes a few milliseconds over one instalment, so input that resumes hardly waits. */
const INSTALMENT = 20;
const INSTALMENT_MS = 20;
/** Paying amid input delays an answer or two, so only input that never pauses comes to this. */
const MAX_OWED = 1000;
const FORCED_INSTALMENT = 100;
const MAX_OWED_DURING_CELL = 10_000;

/** The busy and idle pairs owed for comm messages that were answered without them. */
export class DeferredStatus {
  readonly #link: Link;
  readonly #owed: string[] = [];
  #cellIsRunning = false;
  #quiet: NodeJS.Timeout | undefined;
  #paying: NodeJS.Timeout | undefined;

  constructor(link: Link) {
    this.#link = link;
  }

  owe(parent: string): void {
    this.#owed.push(parent);
    const limit = this.#cellIsRunning ? MAX_OWED_DURING_CELL : MAX_OWED;
    if (this.#owed.length >= limit) this.#pay(FORCED_INSTALMENT);
    if (this.#cellIsRunning) return;
    clearTimeout(this.#paying);
    if (this.#quiet) this.#quiet.refresh();
    else this.#quiet = setTimeout(() => this.#payByInstalments(), QUIET_MS);
  }

  /** Call before a cell's busy, and after its idle. */
  setCellRunning(running: boolean): void {
    this.#cellIsRunning = running;
    clearTimeout(this.#quiet);
    clearTimeout(this.#paying);
    this.#quiet = undefined;
    this.#pay(this.#owed.length);
  }

  #payByInstalments(): void {
    this.#quiet = undefined;
    this.#pay(INSTALMENT);
    if (this.#owed.length > 0)
      this.#paying = setTimeout(() => this.#payByInstalments(), INSTALMENT_MS);
  }

  /** Every busy goes before any idle: at each change of state, JupyterLab fetches its tab's icon. */
  #pay(count: number): void {
    const parents = this.#owed.splice(0, count);
    if (parents.length === 0) return;
    this.#link.send({ kind: "status", parents, state: "busy" });
    this.#link.send({ kind: "status", parents, state: "idle" });
  }
}
