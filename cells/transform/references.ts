import type { AnyNode, Program } from "acorn";
import { fullAncestor } from "acorn-walk";
import { declaredIds, type Identifier, isDeferred, isFunction, patternIds } from "./syntax.js";

/** A use of a name that no inner scope declares. */
export interface Reference {
  name: string;
  /** The top-level statement that it stands in. */
  statement: AnyNode;
  /** It stands in a function or a class member, which may run at any time. */
  deferred: boolean;
  assigned: boolean;
}

function lexicalIds(statement: AnyNode | null | undefined): Identifier[] {
  if (statement?.type === "VariableDeclaration")
    return statement.kind === "var" ? [] : declaredIds(statement);
  const isNamed =
    statement?.type === "FunctionDeclaration" || statement?.type === "ClassDeclaration";
  return isNamed && statement.id ? [statement.id] : [];
}

/** An inner `var` is missed, which only makes a name seem more widely used than it is. */
function idsDeclaredBy(node: AnyNode): Identifier[] {
  if (isFunction(node)) return node.params.flatMap(patternIds);
  if (node.type === "BlockStatement") return node.body.flatMap(lexicalIds);
  if (node.type === "ForStatement") return lexicalIds(node.init);
  if (node.type === "ForInStatement" || node.type === "ForOfStatement")
    return lexicalIds(node.left);
  return node.type === "CatchClause" ? patternIds(node.param ?? null) : [];
}

export function findReferences(program: Program): Reference[] {
  const scopes = new Map<AnyNode, Set<string>>();
  const references: Reference[] = [];

  function add({ name }: Identifier, path: AnyNode[], assigned: boolean): void {
    for (const node of path) {
      if (!scopes.has(node)) scopes.set(node, new Set(idsDeclaredBy(node).map((id) => id.name)));
      if (scopes.get(node)?.has(name)) return;
    }
    references.push({
      name,
      statement: path[1] as AnyNode,
      deferred: path.some(isDeferred),
      assigned,
    });
  }

  fullAncestor(program, (node, _state, path) => {
    const parent = path.at(-2);
    if (node.type !== "Identifier" || (parent && isFunction(parent) && parent.id === node)) return;
    const assigned =
      (parent?.type === "AssignmentExpression" && parent.left === node) ||
      parent?.type === "UpdateExpression";
    add(node, path, assigned);
  });
  return references;
}
