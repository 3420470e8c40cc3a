import { Worker } from "node:worker_threads";
import { outside } from "../context.js";
import { Queue } from "../queue.js";
import type { Answer, Answers, Question } from "./protocol.js";

/** The limit on source that has not been sent to the service. Past it, the oldest cells lose their types. */
const MAX_UNSENT = 4_000_000;
const CHARACTERS_PER_CELL = 100;

/** The main thread's end of TypeScript's language service, whose thread starts on first use. */
export class TypeService {
  checksCells = false;
  /** Whether the service has responded yet. Its first response takes seconds. */
  isWarm = false;
  readonly #folder: string;
  readonly #unsent = new Queue<string>();
  readonly #waiting = new Map<number, (answer: Answer) => void>();
  #unsentSize = 0;
  #serial = 0;
  #worker: Worker | undefined;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Makes a cell's declarations known to later questions. */
  remember(code: string): void {
    this.#unsent.push(code);
    this.#unsentSize += code.length + CHARACTERS_PER_CELL;
    while (this.#unsentSize > MAX_UNSENT) this.#takeUnsent();
  }

  ask<Kind extends keyof Answers>(kind: Kind, code: string, cursor = 0): Promise<Answers[Kind]> {
    const id = ++this.#serial;
    const executed = Array.from({ length: this.#unsent.length }, () => this.#takeUnsent());
    this.#worker ??= outside(() => this.#start());
    this.#worker.postMessage({ id, kind, code, cursor, executed } satisfies Question);
    return new Promise((resolve, reject) => {
      this.#waiting.set(id, ({ value, error }) => {
        this.#waiting.delete(id);
        if (error === undefined) resolve(value as Answers[Kind]);
        else reject(new Error(`[cellwire] TypeScript's language service failed: ${error}`));
      });
    });
  }

  close(): void {
    void this.#worker?.terminate();
  }

  #takeUnsent(): string {
    const code = this.#unsent.shift() ?? "";
    this.#unsentSize -= code.length + CHARACTERS_PER_CELL;
    return code;
  }

  #start(): Worker {
    const entry = new URL("./kernel-language.js", import.meta.url);
    return new Worker(entry, { workerData: this.#folder })
      .on("message", (answer: Answer) => {
        this.isWarm = true;
        this.#waiting.get(answer.id)?.(answer);
      })
      .on("error", ({ message }) => {
        this.#worker = undefined;
        this.isWarm = false;
        for (const [id, settle] of this.#waiting) settle({ id, error: message });
      });
  }
}
