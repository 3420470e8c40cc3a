/** Links a notebook's compiled cells, in their order, so that each visitor has their own variables. */
import MagicString from "magic-string";
import type { Linker } from "../run/compiler.js";
import type { CompiledCell } from "../transform/compile-cell.js";
import { parseModule } from "../transform/syntax.js";
import { factoryOf, rewriteForVisitors } from "./factory.js";
import { isBuiltIn } from "./visitor-scope.js";

export class VisitorLinker implements Linker {
  readonly isBuiltIn = isBuiltIn;
  /** Whether any cell can read `_` or `Out`. If none can, results need not be kept. */
  readsResults = false;
  /** The names that the cells so far have declared, and whether each can be assigned. */
  readonly #declared = new Map<string, boolean>();

  isPlainVariable(name: string): boolean {
    return this.#declared.get(name) === true;
  }

  /** Libraries never see a visitor's variables. */
  keepFromLibraries(): void {}

  link({ code, names, variables, maps }: CompiledCell, url: string): ReturnType<Linker["link"]> {
    const declared = this.#declared;
    for (const name of names) declared.set(name, variables.has(name));
    const output = new MagicString(code);
    const used = rewriteForVisitors(parseModule(code), output, {
      isVariable: (name) => declared.has(name) || !Object.hasOwn(globalThis, name),
      isGlobal: (name) => declared.has(name) && !isBuiltIn(name),
    });
    this.readsResults ||= ["_", "Out", "eval"].some((name) => used.includes(name));
    return factoryOf(output, maps, url, { usesEval: used.includes("eval") });
  }
}
