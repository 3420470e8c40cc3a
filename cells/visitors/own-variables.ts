/**
 * In a kernel, the cells' variables are properties of the global object. Visitors share that object,
 * so each use of a variable is rewritten to read the visitor's own object instead.
 */
import type { AnyNode } from "acorn";
import type MagicString from "magic-string";
import { PREFIX, VARIABLES } from "../runtime-names.js";
import { added, wrap } from "../transform/added-text.js";
import type { Analysis } from "../transform/analyse.js";
import { type Identifier, memberName } from "../transform/syntax.js";

const NAMING = ["=", "??=", "||=", "&&="];

export interface OwnNames {
  isVariable(name: string): boolean;
  /** Whether `globalThis.name` means the variable too. */
  isGlobal?(name: string): boolean;
}

function isAnonymous(node: AnyNode): boolean {
  if (node.type === "ArrowFunctionExpression") return true;
  return (node.type === "FunctionExpression" || node.type === "ClassExpression") && !node.id;
}

function redirect(output: MagicString, id: Identifier, parent: AnyNode): void {
  output.prependRight(id.start, added(`${VARIABLES}.`));
  const isCalled = Reflect.get(parent, "callee") === id || Reflect.get(parent, "tag") === id;
  if (parent.type === "UnaryExpression" && parent.operator === "typeof")
    wrap(output, id, `("${id.name}" in ${VARIABLES} ? `, " : void 0)");
  // Called as a method, it would get the object of variables as its `this`.
  else if (isCalled && parent.type !== "NewExpression") wrap(output, id, "(0, ", ")");
}

/** A function takes its name from a variable that it is assigned to, but not from a property. */
export function keepFunctionName(
  output: MagicString,
  node: AnyNode,
  variables: Set<AnyNode>,
): void {
  const names =
    node.type === "AssignmentPattern" ||
    (node.type === "AssignmentExpression" && NAMING.includes(node.operator));
  if (!names || !variables.has(node.left) || !isAnonymous(node.right)) return;
  const { name } = node.left as Identifier;
  wrap(output, node.right, `({ ${name}: `, ` }).${name}`);
}

/** Returns the identifiers that it has rewritten. */
export function useOwnVariables(
  { references, parents }: Analysis,
  output: MagicString,
  own: OwnNames,
): Identifier[] {
  const free = references.filter(({ isTopLevel }) => isTopLevel).map(({ id }) => id);
  const variables = free.filter(({ name }) => !name.startsWith(PREFIX) && own.isVariable(name));
  for (const id of variables) redirect(output, id, parents.get(id) as AnyNode);
  for (const id of free) {
    const member = id.name === "globalThis" && memberName(parents.get(id) as AnyNode);
    if (member && own.isGlobal?.(member))
      output.update(id.start, id.end, added(VARIABLES, id.name));
  }
  return variables;
}
