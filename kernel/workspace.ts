import type { Evaluator } from "./cells/evaluator.js";
import type { Assistant } from "./language/assistant.js";
import { TypeService } from "./language/type-service.js";

/** The parts that work on the notebook's code. Each loads when it is first needed. */
export class Workspace {
  readonly #folder: string;
  readonly #extras: Record<string, unknown>;
  readonly #types: TypeService;
  #evaluator: Promise<Evaluator> | undefined;
  #assistant: Promise<Assistant> | undefined;

  /** `extras` are variables that cells see, and libraries do not. */
  constructor(folder: string, extras: Record<string, unknown>) {
    this.#folder = folder;
    this.#extras = extras;
    this.#types = new TypeService(folder);
  }

  evaluator(): Promise<Evaluator> {
    this.#evaluator ??= import("./cells/evaluator.js").then(
      ({ Evaluator }) => new Evaluator(this.#folder, this.#types, this.#extras),
    );
    return this.#evaluator;
  }

  assistant(): Promise<Assistant> {
    this.#assistant ??= Promise.all([import("./language/assistant.js"), this.evaluator()]).then(
      ([{ Assistant }, { scope }]) => new Assistant(scope, this.#types),
    );
    return this.#assistant;
  }
}
