import type {
  ExportAllDeclaration,
  ExportNamedDeclaration,
  ImportDeclaration,
  Literal,
  Program,
} from "acorn";
import { simple } from "acorn-walk";
import type MagicString from "magic-string";
import { RUNTIME } from "../runtime-names.js";
import { added } from "./added-text.js";
import type { Identifier } from "./syntax.js";

export interface ImportedName {
  local: string;
  /** Missing for the whole namespace. */
  imported?: string | undefined;
  /** The name may stand for a type, in which case the module has no such value. */
  mayBeType: boolean;
}

export type ModuleRequest = ImportDeclaration | ExportAllDeclaration | ExportNamedDeclaration;

interface Binding {
  id: Identifier;
  imported: string | undefined;
}

/** Points `import()` and `import.meta` at the runtime, for code that is not run as an ES module. */
export function redirectImports(program: Program, output: MagicString): void {
  simple(program, {
    ImportExpression: ({ start }) =>
      output.update(start, start + "import".length, added(`${RUNTIME}.import`, "import")),
    MetaProperty: ({ meta, start, end }) =>
      meta.name === "import" && output.update(start, end, added(`${RUNTIME}.meta`, "import.meta")),
  });
}

export function exportName(name: Identifier | Literal): string {
  return name.type === "Identifier" ? name.name : String(name.value);
}

/** In a cell, `export { a } from "m"` is treated as an import of `a`. */
export function bindings(node: ModuleRequest): Binding[] {
  const pairs: [Identifier | Literal | null | undefined, string | undefined][] =
    node.type === "ExportAllDeclaration"
      ? [[node.exported, undefined]]
      : node.specifiers.map((part) => {
          if (part.type === "ExportSpecifier") return [part.exported, exportName(part.local)];
          if (part.type === "ImportSpecifier") return [part.local, exportName(part.imported)];
          return [part.local, part.type === "ImportDefaultSpecifier" ? "default" : undefined];
        });
  return pairs.flatMap(([id, imported]) =>
    id?.type === "Identifier" && id.name !== "default" ? [{ id, imported }] : [],
  );
}

/** The statement that takes the place of an import. `own` bindings are the compiler's, and stay local. */
export function linkStatement(
  node: ModuleRequest,
  shared: Binding[],
  own: Binding[],
  usedAsValue: Set<string>,
): string {
  const names: ImportedName[] = shared.map(({ id, imported }) => ({
    local: id.name,
    imported,
    mayBeType: !usedAsValue.has(id.name) && !/^\p{Ll}/u.test(imported ?? ""),
  }));
  const parts = [node.source?.value, names].map((part) => JSON.stringify(part));
  const locals = own.map(({ id, imported }) => `${imported}: ${id.name}`);
  return `const [{${locals}}] = await ${RUNTIME}.link(${parts});`;
}
