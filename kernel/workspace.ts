import type { Assistant } from "../cells/language/assistant.js";
import { TypeService } from "../cells/language/type-service.js";
import type { ProcessEngine } from "../cells/run/process-engine.js";
import type { Ask } from "../cells/run/prompt.js";

/** The parts that work on the notebook's code. Each loads when it is first needed. */
export class Workspace {
  readonly #folder: string;
  readonly #ask: Ask;
  readonly #types: TypeService;
  #engine: Promise<ProcessEngine> | undefined;
  #assistant: Promise<Assistant> | undefined;

  constructor(folder: string, ask: Ask) {
    this.#folder = folder;
    this.#ask = ask;
    this.#types = new TypeService(folder);
  }

  engine(): Promise<ProcessEngine> {
    this.#engine ??= import("../cells/run/process-engine.js").then(
      ({ ProcessEngine }) => new ProcessEngine(this.#folder, this.#types, this.#ask),
    );
    return this.#engine;
  }

  assistant(): Promise<Assistant> {
    this.#assistant ??= Promise.all([import("../cells/language/assistant.js"), this.engine()]).then(
      ([{ Assistant }, { scope }]) => new Assistant(scope, this.#types),
    );
    return this.#assistant;
  }
}
