/** Runs cells in a process of their own, with Node's loader and global scope: the kernel and `run`. */
import type { TypeService } from "../language/type-service.js";
import { NodeLoader } from "../modules/node-loader.js";
import { prepareRealm } from "../process/realm.js";
import { GlobalScope } from "../scope/global-scope.js";
import { stripCell } from "../transform/strip-types.js";
import type { CellRun } from "./cell-run.js";
import { Compiler } from "./compiler.js";
import { Evaluator } from "./evaluator.js";
import { type Ask, createPrompt } from "./prompt.js";

export class ProcessEngine {
  readonly scope: GlobalScope;
  readonly #compiler: Compiler;
  readonly #evaluator: Evaluator;
  #inputCount = 0;

  constructor(folder: string, types: TypeService, ask?: Ask) {
    prepareRealm();
    // esbuild's process starts while the library loads. If it cannot, the first cell says why.
    stripCell("").catch(() => {});
    const loader = new NodeLoader(folder);
    const extras = { require: loader.require, __dirname: folder, prompt: createPrompt(ask) };
    this.scope = new GlobalScope(extras);
    this.#compiler = new Compiler(this.scope, folder, types);
    this.#evaluator = new Evaluator(this.scope, loader);
  }

  /** Code that is not `stored` has no execution count, and its result is not kept. */
  async evaluate(text: string, run: CellRun, stored: boolean): Promise<[unknown]> {
    this.#inputCount++;
    const label = stored ? `In[${run.cell.count}]` : `Input[${this.#inputCount}]`;
    const cell = await this.#compiler.prepare(text, label, run.silent);
    return this.#evaluator.evaluate(cell, run, stored);
  }
}
