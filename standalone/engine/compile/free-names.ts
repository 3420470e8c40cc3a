import type { AnyNode, Program } from "acorn";
import { ancestor, fullAncestor } from "acorn-walk";
import {
  declaredIds,
  type Identifier,
  isFunction,
  patternIds,
} from "../../../cells/transform/syntax.js";

/** A use of a name that the code does not declare, or only imports. */
export interface FreeName {
  id: Identifier;
  /** The nodes around it, the nearest first. */
  around: AnyNode[];
}

const BLOCKS = /^(Program|BlockStatement|StaticBlock|SwitchStatement|For(In|Of)?Statement)$/;

function isBlock(node: AnyNode): boolean {
  return BLOCKS.test(node.type);
}

/** A function's body is apart from its parameters, whose defaults cannot see its `var`s. */
function holdsVars(node: AnyNode, index: number, path: AnyNode[]): boolean {
  if (node.type === "Program" || node.type === "StaticBlock") return true;
  return node.type === "BlockStatement" && isFunction(path[index - 1] as AnyNode);
}

/** The names that each scope declares. The code is strict, so functions belong to their block. */
function findScopes(program: Program): Map<AnyNode, Set<string>> {
  const scopes = new Map<AnyNode, Set<string>>();
  function declare(scope: AnyNode | undefined, ids: (Identifier | null | undefined)[]): void {
    const names = scopes.get(scope ?? program) ?? new Set();
    for (const id of ids) if (id) names.add(id.name);
    scopes.set(scope ?? program, names);
  }
  fullAncestor(program, (node, _state, path) => {
    if (node.type === "VariableDeclaration")
      declare(path.findLast(node.kind === "var" ? holdsVars : isBlock), declaredIds(node));
    else if (node.type === "FunctionDeclaration" || node.type === "ClassDeclaration")
      declare(path.findLast(isBlock), [node.id]);
    else if (node.type === "FunctionExpression" || node.type === "ClassExpression")
      declare(node, [node.id]);
    else if (node.type === "CatchClause") declare(node, patternIds(node.param ?? null));
    if (isFunction(node)) declare(node, node.params.flatMap(patternIds));
  });
  return scopes;
}

export function findFreeNames(program: Program): FreeName[] {
  const scopes = findScopes(program);
  const found: FreeName[] = [];
  function visit(id: Identifier, _state: unknown, path: AnyNode[]): void {
    const isDeclared = path.some((node, index) => {
      const isOutside = node.type === "SwitchStatement" && node.discriminant === path[index + 1];
      return !isOutside && scopes.get(node)?.has(id.name);
    });
    if (!isDeclared) found.push({ id, around: path.slice(0, -1).reverse() });
  }
  // The walker calls a name that is assigned to a VariablePattern, which its types leave out.
  ancestor(program, { Identifier: visit, ...{ VariablePattern: visit } });
  return found;
}
