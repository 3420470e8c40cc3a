import type { AnyNode, Program } from "acorn";
import MagicString from "magic-string";
import { CELL_FUNCTION, RUNTIME } from "../runtime-names.js";
import { analyse, type Reference } from "./analyse.js";
import { Declarations, enumName } from "./declarations.js";
import { addGuards, START_WATCH } from "./guards.js";
import { redirectImports } from "./imports.js";
import { addOwnership } from "./ownership.js";
import { fromPapermill } from "./papermill.js";
import { locator, type Position, type SourceMaps, sourceMaps } from "./positions.js";
import { CompileError, stripCell } from "./strip-types.js";
import { type Identifier, isLoop, parseModule } from "./syntax.js";
import { nameFinder, restoreNames } from "./written-names.js";

export interface CompiledCell {
  /** An async function expression. It takes a `CellRuntime`, and resolves to `[result]` if there is one. */
  code: string;
  names: Set<string>;
  /** Those of `names` that are declared with `let` or `var`. */
  variables: Set<string>;
  maps: SourceMaps;
  isAssignment: boolean;
}

/** What the compiler must know of the cells that ran before. */
export interface KnownNames {
  isPlainVariable(name: string): boolean;
  isBuiltIn(name: string): boolean;
  keepFromLibraries(name: string): void;
}

/** The expression whose value the cell shows, unless the compiler wrote it. */
function lastExpression(
  body: AnyNode[],
  isWritten: (id: Identifier) => boolean,
): AnyNode | undefined {
  const last = body.findLast((node) => node.type !== "ExportNamedDeclaration" || node.declaration);
  // `using` wraps the cell in a try statement of the compiler's.
  const caught = last?.type === "TryStatement" ? last.handler?.param : undefined;
  if (
    last?.type === "TryStatement" &&
    caught?.type === "Identifier" &&
    /^_\d*$/.test(caught.name) &&
    !isWritten(caught)
  ) {
    return lastExpression(last.block.body, isWritten);
  }
  if (last?.type === "ExportDefaultDeclaration")
    return last.declaration.type.endsWith("Declaration") ? undefined : last;
  if (last?.type !== "ExpressionStatement" || enumName(last.expression)) return undefined;
  const callee = last.expression.type === "CallExpression" ? last.expression.callee : undefined;
  return callee?.type === "Identifier" && callee.name.startsWith("__") && !isWritten(callee)
    ? undefined
    : last;
}

function parseStripped(
  code: string,
  locate: (generated: Position) => Position | undefined,
): Program {
  try {
    return parseModule(code);
  } catch (error) {
    const { message, loc } = error as SyntaxError & { loc?: Position };
    if (!loc) throw error;
    throw new CompileError(
      message.replace(/ \(\d+:\d+\)$/, ""),
      locate(loc) ?? { line: 1, column: 0 },
    );
  }
}

/** Turns a cell's TypeScript into a function that runs it in the scope that cells share. */
export class CellCompiler {
  readonly #known: KnownNames;
  /** The shared names that some function, in any cell so far, may read or write. */
  readonly #captured = new Set<string>();

  constructor(known: KnownNames) {
    this.#known = known;
  }

  async compile(written: string): Promise<CompiledCell> {
    const source = fromPapermill(written);
    const { code, mappings, inserted } = await stripCell(source);
    const locate = locator(sourceMaps([mappings], inserted));
    const program = parseStripped(code, locate);
    const writtenName = nameFinder(source, locate);
    const isWritten = (id: Identifier): boolean => writtenName(id) === id.name;

    const output = new MagicString(code);
    const references = analyse(program).references.filter(({ isTopLevel }) => isTopLevel);
    const declarations = new Declarations(output, references, isWritten);
    redirectImports(program, output);
    restoreNames(program, output, writtenName);
    addOwnership(program, output);
    addGuards(program, output);
    const prologue = declarations.rewrite(program);
    // A name that an earlier function uses must be a global, or that function cannot find it.
    for (const name of declarations.names)
      if (!this.#captured.has(name)) this.#known.keepFromLibraries(name);
    this.#keepLoopVariablesLocal(output, references, declarations);
    const last = lastExpression(program.body, isWritten);
    if (last) output.prependRight(last.start, "return [(").appendLeft(last.end - 1, ")]");
    output
      .prepend(`(async function ${CELL_FUNCTION}(${RUNTIME}) {${START_WATCH}${prologue}`)
      .append("\n})");
    return {
      code: output.toString(),
      names: declarations.names,
      variables: new Set(declarations.variables.keys()),
      maps: sourceMaps([output.generateMap({ hires: "boundary" }).mappings, mappings], inserted),
      isAssignment:
        last?.type === "ExpressionStatement" && last.expression.type === "AssignmentExpression",
    };
  }

  /**
   * Writing a fraction to a shared variable allocates, which slows a tight loop severalfold. So a
   * top-level loop works on local copies of the variables that no function can look at meanwhile.
   */
  #keepLoopVariablesLocal(
    output: MagicString,
    references: Reference[],
    declarations: Declarations,
  ): void {
    for (const { name, deferred } of references) if (deferred) this.#captured.add(name);
    const reflective = ["globalThis", "global", "eval", "Function"];
    if (reflective.some((name) => this.#captured.has(name))) return;
    const loops = new Map<AnyNode, Set<string>>();
    for (const { name, statement, assigned } of references) {
      if (
        !assigned ||
        !isLoop(statement) ||
        this.#captured.has(name) ||
        this.#known.isBuiltIn(name)
      )
        continue;
      const readyAt = declarations.variables.get(name) ?? Infinity;
      const isReady = declarations.names.has(name)
        ? readyAt <= statement.start
        : this.#known.isPlainVariable(name);
      if (isReady) loops.set(statement, (loops.get(statement) ?? new Set<string>()).add(name));
    }
    for (const { name, statement } of references)
      if (reflective.includes(name)) loops.delete(statement);
    for (const [loop, names] of loops) {
      // Other cells can run while an interrupted loop still awaits.
      if (output.original.slice(loop.start, loop.end).includes("await")) continue;
      const list = [...names];
      output.prependRight(
        loop.start,
        `{let ${list.map((name) => `${name} = globalThis.${name}`)}; try {`,
      );
      output.appendLeft(
        loop.end,
        `} finally {${list.map((name) => `globalThis.${name} = ${name}`)}}}`,
      );
    }
  }
}
