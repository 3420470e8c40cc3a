import type { BindingName, Node, SourceFile } from "typescript-service";
import { ts } from "./typescript.js";

/** "fixed" covers constants, functions, classes, enums and imports. */
export type NameKind = "variable" | "fixed" | "type";

/** The names that a cell leaves to later cells. */
export function declaredNames(file: SourceFile): Map<string, NameKind> {
  const names = new Map<string, NameKind>();

  function add(name: BindingName | undefined, kind: NameKind): void {
    if (!name) return;
    if (!ts.isIdentifier(name)) {
      for (const part of name.elements) if (ts.isBindingElement(part)) add(part.name, kind);
    } else if (name.text && (kind !== "type" || !names.has(name.text))) names.set(name.text, kind);
  }

  function addImports(node: Node): void {
    if (ts.isImportClause(node) || ts.isImportSpecifier(node) || ts.isNamespaceImport(node)) {
      add(node.name, "fixed");
    }
    ts.forEachChild(node, addImports);
  }

  function addVariables(node: Node, isTop: boolean): void {
    if (ts.isVariableDeclarationList(node)) {
      if (!isTop && node.flags & ts.NodeFlags.BlockScoped) return;
      const kind = node.flags & (ts.NodeFlags.Const | ts.NodeFlags.Using) ? "fixed" : "variable";
      for (const { name } of node.declarations) add(name, kind);
    } else if (!ts.isFunctionLike(node) && !ts.isExpression(node)) {
      ts.forEachChild(node, (child) => addVariables(child, isTop && ts.isVariableStatement(node)));
    }
  }

  for (const node of file.statements) {
    if (ts.isImportDeclaration(node)) addImports(node);
    else if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node))
      add(node.name, "type");
    else if (
      ts.isFunctionDeclaration(node) ||
      ts.isClassDeclaration(node) ||
      ts.isEnumDeclaration(node)
    ) {
      add(node.name, "fixed");
    } else if (!ts.isModuleDeclaration(node)) addVariables(node, true);
    else if (ts.isIdentifier(node.name) && !isAugmentation(node)) add(node.name, "fixed");
  }
  return names;
}

/** Whether a statement is `declare global` or `declare module "name"`. */
export function isAugmentation(node: Node): boolean {
  if (!ts.isModuleDeclaration(node)) return false;
  return ts.isStringLiteral(node.name) || (node.flags & ts.NodeFlags.GlobalAugmentation) !== 0;
}
