/** Compiles a local file to a function, since Node would keep one instance of it for all visitors. */
import { compileFunction } from "node:vm";
import type { AnyNode, Identifier, Program } from "acorn";
import MagicString from "magic-string";
import { addScript, newScriptUrl } from "../errors/scripts.js";
import { RUNTIME, VARIABLES } from "../runtime-names.js";
import { added } from "../transform/added-text.js";
import { compileFile } from "../transform/compile-file.js";
import { bindings, exportName, type ModuleRequest, redirectImports } from "../transform/imports.js";
import { addOwnership } from "../transform/ownership.js";
import { sourceMaps } from "../transform/positions.js";
import { declaredIds, parseModule } from "../transform/syntax.js";
import { type Factory, factoryOf, rewriteForVisitors } from "./factory.js";

const DEFAULT = "__cellwireDefault";
const COMMON_JS = ["exports", "require", "module", "__filename", "__dirname"];

/** Pairs of a local name and the other module's name. A whole namespace has no second name. */
export type Aliases = [here: string, there?: string][];

/** One `import` or `export … from` statement. */
export interface Dependency {
  specifier: string;
  imports: Aliases;
  exports: Aliases | "all";
}

/** What a compiled module calls. */
export interface ModuleRuntime {
  meta: object;
  import(specifier: unknown): Promise<unknown>;
  /** Receives the module's exports. Resolves when it is the module's turn to be evaluated. */
  ready(getters: Record<string, () => unknown>): Promise<void>;
}

export interface CompiledModule {
  dependencies: Dependency[];
  create: Factory<(runtime: ModuleRuntime) => Promise<void>>;
}

/** Takes the runtime, and returns the function that Node would make of the file. */
export type CommonJsFactory = (runtime: Pick<ModuleRuntime, "import">) => CallableFunction;

function dependencyOf(node: ModuleRequest): Dependency {
  const empty = { specifier: String(node.source?.value), imports: [], exports: [] };
  if (node.type === "ExportAllDeclaration")
    return { ...empty, exports: node.exported ? [[exportName(node.exported)]] : "all" };
  if (node.type === "ExportNamedDeclaration") {
    const { specifiers: parts } = node;
    return {
      ...empty,
      exports: parts.map((part) => [exportName(part.exported), exportName(part.local)]),
    };
  }
  return { ...empty, imports: bindings(node).map(({ id, imported }) => [id.name, imported]) };
}

/** Removes `export` from a statement. Returns what it exported, as pairs of a name and its code. */
function unexport(node: AnyNode, output: MagicString): [string, string][] {
  if (node.type !== "ExportNamedDeclaration" && node.type !== "ExportDefaultDeclaration") return [];
  const inner = node.declaration;
  const id = inner?.type.endsWith("Declaration") && "id" in inner ? inner.id : undefined;
  if (node.type === "ExportDefaultDeclaration" && !id && inner?.type !== "FunctionDeclaration") {
    const keywordsEnd = node.start + "export default".length;
    output.update(node.start, keywordsEnd, `const ${DEFAULT} = { default:`);
    const hasEnd = output.original[node.end - 1] === ";";
    output.appendLeft(node.end - Number(hasEnd), " }.default;");
    return [["default", DEFAULT]];
  }
  output.remove(node.start, inner?.start ?? node.end);
  if (node.type === "ExportDefaultDeclaration") {
    if (id) return [["default", (id as Identifier).name]];
    // It must be hoisted, because a file in an import cycle can call it before this line runs.
    output.appendLeft(output.original.indexOf("(", node.start), added(` ${DEFAULT}`));
    return [["default", `Object.defineProperty(${DEFAULT}, "name", { value: "default" })`]];
  }
  const ids = inner?.type === "VariableDeclaration" ? declaredIds(inner) : id ? [id] : [];
  return [
    ...ids.map(({ name }): [string, string] => [name, name]),
    ...node.specifiers.map((part): [string, string] => [
      exportName(part.exported),
      exportName(part.local),
    ]),
  ];
}

function isRequest(node: AnyNode): node is ModuleRequest {
  return /^(Import|Export\w+)Declaration$/.test(node.type) && !!Reflect.get(node, "source");
}

/** Resolves to nothing for a CommonJS file. */
export async function compileModule(
  source: string,
  path: string,
): Promise<CompiledModule | undefined> {
  const url = newScriptUrl();
  // A syntax error quotes its line.
  addScript(url, path, source);
  const compiled = await compileFile(source, path);
  if (!compiled) return undefined;
  const program = parseModule(compiled.code);
  const output = new MagicString(compiled.code);
  const requests = program.body.filter(isRequest);
  const dependencies = requests.map(dependencyOf);
  const imported = new Set(dependencies.flatMap(({ imports }) => imports.map(([name]) => name)));
  redirectImports(program, output);
  const used = rewriteForVisitors(program, output, { isVariable: (name) => imported.has(name) });
  for (const { start, end } of requests) output.remove(start, end);
  const getters = program.body
    .flatMap((node) => (isRequest(node) ? [] : unexport(node, output)))
    .map(
      ([name, own]) =>
        `[${JSON.stringify(name)}]: () => ${imported.has(own) ? `${VARIABLES}.` : ""}${own}`,
    );
  output
    .prepend(`(async function (${RUNTIME}) {await ${RUNTIME}.ready({${getters}});`)
    .append("\n})");
  const { create, maps } = factoryOf<never>(output, compiled.maps, url, {
    usesEval: used.includes("eval"),
  });
  addScript(url, path, source, maps);
  return { dependencies, create };
}

export function compileCommonJs(source: string, path: string): CommonJsFactory {
  const text = source.replace(/^#!/, "//");
  // Node words a syntax error.
  compileFunction(text, COMMON_JS, { filename: path });
  const output = new MagicString(text);
  const program: Program = parseModule(text, "script");
  redirectImports(program, output);
  addOwnership(program, output);
  rewriteForVisitors(program, output, { isVariable: () => false });
  output.prepend(`(${RUNTIME}) => function (${COMMON_JS}) {`).append("\n}");
  const url = newScriptUrl();
  const { create, maps } = factoryOf<CommonJsFactory>(output, sourceMaps([]), url, {
    isStrict: false,
  });
  addScript(url, path, source, maps);
  return create({});
}
