import type { Assistant } from "../cells/language/assistant.js";
import { TypeService } from "../cells/language/type-service.js";
import type { Evaluator } from "../cells/run/evaluator.js";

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
    this.#evaluator ??= import("../cells/run/evaluator.js").then(
      ({ Evaluator }) => new Evaluator(this.#folder, this.#types, this.#extras),
    );
    return this.#evaluator;
  }

  assistant(): Promise<Assistant> {
    this.#assistant ??= Promise.all([
      import("../cells/language/assistant.js"),
      this.evaluator(),
    ]).then(([{ Assistant }, { scope }]) => new Assistant(scope, this.#types));
    return this.#assistant;
  }
}
