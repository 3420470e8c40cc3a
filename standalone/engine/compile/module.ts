/** Turns a local file into a function, since Node keeps one instance of a module for ever. */
import { compileFunction } from "node:vm";
import type { AnyNode, Identifier, Literal } from "acorn";
import { simple } from "acorn-walk";
import MagicString from "magic-string";
import { addScript } from "../../../cells/errors/scripts.js";
import { RUNTIME, VARIABLES } from "../../../cells/runtime-names.js";
import { added } from "../../../cells/transform/added-text.js";
import { compileFile } from "../../../cells/transform/compile-file.js";
import { bindings, type ModuleRequest } from "../../../cells/transform/imports.js";
import { locator } from "../../../cells/transform/positions.js";
import { declaredIds, parseModule } from "../../../cells/transform/syntax.js";
import { OWNED_GLOBALS, ownedGlobals } from "../resources.js";
import { useOwnVariables } from "./own-variables.js";
import { type Factory, factoryOf, newScriptUrl } from "./script.js";

const DEFAULT = "__cellwireDefault";

/** Pairs of a name here and the name there, which a whole namespace lacks. */
export type Aliases = [here: string, there?: string][];

/** What a compiled module calls. */
export interface ModuleRuntime {
  meta: object;
  import(specifier: unknown): Promise<unknown>;
  export(getters: Record<string, () => unknown>): void;
  link(specifier: string, imports: Aliases, exports: Aliases | "all"): Promise<void>;
}

export type ModuleFunction = (runtime: ModuleRuntime) => Promise<void>;

function text(name: Identifier | Literal): string {
  return name.type === "Identifier" ? name.name : String(name.value);
}

function linkOf(node: ModuleRequest): [imports: Aliases, exports: Aliases | "all"] {
  if (node.type === "ExportAllDeclaration")
    return [[], node.exported ? [[text(node.exported)]] : "all"];
  if (node.type === "ExportNamedDeclaration")
    return [[], node.specifiers.map(({ exported, local }) => [text(exported), text(local)])];
  return [
    bindings(node).map(({ id, imported }) => (imported ? [id.name, imported] : [id.name])),
    [],
  ];
}

/** Takes the `export` off a statement, and returns what it exported: pairs of outer and own name. */
function unexport(node: AnyNode, output: MagicString): [string, string][] {
  if (node.type !== "ExportNamedDeclaration" && node.type !== "ExportDefaultDeclaration") return [];
  const inner = node.declaration;
  const id = inner?.type.endsWith("Declaration") && "id" in inner ? inner.id : undefined;
  if (node.type === "ExportDefaultDeclaration" && !id) {
    output.update(
      node.start,
      node.start + "export default".length,
      `const ${DEFAULT} = { default:`,
    );
    const hasEnd = output.original[node.end - 1] === ";";
    output.appendLeft(node.end - Number(hasEnd), " }.default;");
    return [["default", DEFAULT]];
  }
  output.remove(node.start, inner?.start ?? node.end);
  if (node.type === "ExportDefaultDeclaration") return [["default", (id as Identifier).name]];
  const ids = inner?.type === "VariableDeclaration" ? declaredIds(inner) : id ? [id] : [];
  return [
    ...ids.map(({ name }): [string, string] => [name, name]),
    ...node.specifiers.map((part): [string, string] => [text(part.exported), text(part.local)]),
  ];
}

function isRequest(node: AnyNode): node is ModuleRequest {
  return /^(Import|Export\w+)Declaration$/.test(node.type) && !!Reflect.get(node, "source");
}

/** Gives nothing for a CommonJS file. */
export async function compileModule(
  source: string,
  path: string,
): Promise<Factory<ModuleFunction> | undefined> {
  const url = newScriptUrl();
  // An error in compiling quotes its line.
  addScript(url, { label: path, source, size: source.length, locate: () => undefined });
  const compiled = await compileFile(source, path);
  if (!compiled) return undefined;
  const program = parseModule(compiled.code);
  const output = new MagicString(compiled.code);
  const requests = program.body.filter(isRequest);
  const imported = new Set(requests.flatMap((node) => linkOf(node)[0].map(([name]) => name)));
  useOwnVariables(program, output, {
    isVariable: (name) => imported.has(name) || OWNED_GLOBALS.includes(name),
    isGlobal: (name) => OWNED_GLOBALS.includes(name) && !imported.has(name),
  });
  simple(program, {
    ImportExpression: ({ start }) =>
      output.update(start, start + "import".length, added(`${RUNTIME}.import`, "import")),
    MetaProperty: ({ meta, start, end }) =>
      meta.name === "import" && output.update(start, end, added(`${RUNTIME}.meta`, "import.meta")),
  });
  const getters = program.body
    .flatMap((node) => (isRequest(node) ? [] : unexport(node, output)))
    .map(
      ([name, own]) =>
        `[${JSON.stringify(name)}]: () => ${imported.has(own) ? `${VARIABLES}.` : ""}${own}`,
    );
  const links = requests.map((node) => {
    output.remove(node.start, node.end);
    return `await ${RUNTIME}.link(...${JSON.stringify([node.source?.value, ...linkOf(node)])});`;
  });
  output
    .prepend(`(async function (${RUNTIME}) {${RUNTIME}.export({${getters}});${links.join("")}`)
    .append("\n})");
  const { create, maps } = factoryOf<ModuleFunction>(output, compiled.maps, url);
  addScript(url, { label: path, source, size: source.length + maps.size, locate: locator(maps) });
  return create;
}

export type CommonJsFunction = (...parameters: unknown[]) => void;

/** The function takes what Node would give it. */
export function compileCommonJs(source: string, path: string): CommonJsFunction {
  const parameters = ["exports", "require", "module", "__filename", "__dirname"];
  const options = { filename: path, contextExtensions: [{ ...ownedGlobals }] };
  return compileFunction(source.replace(/^#!/, "//"), parameters, options) as CommonJsFunction;
}
