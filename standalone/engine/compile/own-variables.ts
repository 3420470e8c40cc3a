/**
 * A kernel's variables are properties of the global object. Sessions share that, so each use of one
 * is pointed at an object of the session's own. A `with` statement would do it, many times slower.
 */
import type { AnyNode, Program } from "acorn";
import type MagicString from "magic-string";
import { VARIABLES } from "../../../cells/runtime-names.js";
import { added } from "../../../cells/transform/added-text.js";
import { type FreeName, findFreeNames } from "./free-names.js";

const NAMING = ["=", "??=", "||=", "&&="];

export interface OwnNames {
  isVariable(name: string): boolean;
  /** Whether `globalThis.name` means the variable too. */
  isGlobal(name: string): boolean;
}

function isAnonymous(node: AnyNode): boolean {
  if (node.type === "ArrowFunctionExpression") return true;
  return (node.type === "FunctionExpression" || node.type === "ClassExpression") && !node.id;
}

function wrap(output: MagicString, node: AnyNode, before: string, after: string): void {
  output.prependRight(node.start, added(before)).appendLeft(node.end, added(after));
}

function redirect(output: MagicString, { id, around }: FreeName): void {
  const { name } = id;
  const [parent, ...outer] = around as [AnyNode, ...AnyNode[]];
  output.prependRight(id.start, added(`${VARIABLES}.`));
  // The walker leaves the properties of a pattern out of the path.
  const holder = parent.type === "AssignmentPattern" && parent.left === id ? outer[0] : parent;
  const parts = holder?.type === "ObjectPattern" ? holder.properties : [holder];
  if (parts.some((part) => part?.type === "Property" && part.shorthand && part.start === id.start))
    output.prependRight(id.start, added(`${name}: `));
  else if (parent.type === "UnaryExpression" && parent.operator === "typeof")
    wrap(output, id, `("${name}" in ${VARIABLES} ? `, " : void 0)");
  else if (Reflect.get(parent, "callee") === id || Reflect.get(parent, "tag") === id) {
    // As a method, it would get the variables for its `this`.
    if (parent.type !== "NewExpression") wrap(output, id, "(0, ", ")");
  }
}

/** A function takes its name from a variable that it is assigned to, but not from a member. */
function keepFunctionName(output: MagicString, { id, around: [parent] }: FreeName): void {
  const names =
    parent?.type === "AssignmentPattern" ||
    (parent?.type === "AssignmentExpression" && NAMING.includes(parent.operator));
  if (names && parent.left === id && isAnonymous(parent.right))
    wrap(output, parent.right, `({ ${id.name}: `, ` }).${id.name}`);
}

/** Returns the names that the program uses. */
export function useOwnVariables(program: Program, output: MagicString, own: OwnNames): Set<string> {
  const free = findFreeNames(program);
  const variables = free.filter(({ id }) => own.isVariable(id.name));
  for (const use of variables) redirect(output, use);
  for (const use of variables) keepFunctionName(output, use);
  for (const { id, around } of free) {
    const [parent] = around;
    if (id.name !== "globalThis" || parent?.type !== "MemberExpression" || parent.computed)
      continue;
    if ("name" in parent.property && own.isGlobal(parent.property.name))
      output.update(id.start, id.end, added(VARIABLES, id.name));
  }
  return new Set(variables.map(({ id }) => id.name));
}
