/**
 * A shared object may call one visitor's function while another visitor's code is running. So each
 * function that is used as a value is rewritten to go through binding.ts. A direct call is not.
 */
import type { AnyNode, ClassBody } from "acorn";
import type MagicString from "magic-string";
import { BINDING, PREFIX } from "../runtime-names.js";
import { added, wrap } from "../transform/added-text.js";
import type { Analysis } from "../transform/analyse.js";
import { isIteration } from "../transform/guards.js";
import { type Identifier, isFunction, memberName } from "../transform/syntax.js";
import { BINDABLE } from "./binding.js";

type Parents = Analysis["parents"];

const HOME = "#__cellwireHome";
const METHODS = "#__cellwireMethods";

/** A function that calls nothing cannot print, display or swap, and stays as fast as it was. */
export function findCallers(parents: Parents): Set<AnyNode> {
  const callers = new Set<AnyNode>();
  for (const node of parents.keys()) {
    const callee: AnyNode | undefined = Reflect.get(node, "callee") ?? Reflect.get(node, "tag");
    const root = callee?.type === "MemberExpression" ? callee.object : callee;
    const name = root?.type === "Identifier" ? root.name : "";
    if (!callee || name === "Math" || memberName(callee)?.startsWith(PREFIX)) continue;
    for (let outer = node; !callers.has(outer); outer = parents.get(outer) as AnyNode)
      callers.add(outer);
  }
  return callers;
}

/** Whether the value of `node` may be kept by other code, or compared with one that was. */
function escapes(node: AnyNode, parents: Parents): boolean {
  const parent = parents.get(node) as AnyNode;
  switch (parent.type) {
    case "CallExpression":
    case "NewExpression":
      return parent.callee !== node && !isIteration(parent);
    case "AssignmentExpression":
    case "AssignmentPattern":
      return parent.right === node && !parent.left.type.endsWith("Pattern");
    case "VariableDeclarator":
      return parent.init === node && parent.id.type === "Identifier";
    case "Property":
      return parent.value === node && parents.get(parent)?.type === "ObjectExpression";
    case "PropertyDefinition":
      return parent.value === node;
    case "ConditionalExpression":
    case "LogicalExpression":
      return Reflect.get(parent, "test") !== node && escapes(parent, parents);
    case "BinaryExpression":
      return /^[!=]==?$/.test(parent.operator);
    case "MemberExpression":
      return memberName(parent) === "bind";
    default:
      return /^(Array|ArrowFunction)Expression$|^(Return|Yield|Switch)/.test(parent.type);
  }
}

/** A function with a name may be called directly, so it is bound where that name is passed on. */
function isNamed(fn: AnyNode, parent: AnyNode): boolean {
  if (parent.type === "AssignmentExpression") return parent.left.type === "Identifier";
  return (
    fn.type === "FunctionDeclaration" || /^(VariableDecl|MethodDef|ExportDefault)/.test(parent.type)
  );
}

/** Whether `node` is a name or a path from one, such as `helpers.onMessage`, that the user wrote. */
function isPath(node: AnyNode, mayBeOptional = false): boolean {
  if (node.type === "ChainExpression") return isPath(node.expression, true);
  if (node.type === "Identifier") return !node.name.startsWith(PREFIX);
  if (node.type !== "MemberExpression") return node.type === "ThisExpression";
  const isOurs = memberName(node)?.startsWith(PREFIX);
  return !isOurs && (mayBeOptional || !node.optional) && isPath(node.object, mayBeOptional);
}

function isMethod(part: AnyNode): boolean {
  return part.type === "Property" && part.kind === "init" && isFunction(part.value);
}

function keyOf(member: AnyNode): string | undefined {
  if (!("key" in member) || Reflect.get(member, "computed")) return undefined;
  return member.key.type === "Identifier" ? member.key.name : Reflect.get(member.key, "value");
}

/** An instance remembers who made it, and its methods run as that visitor. */
function bindClass({ body, start }: ClassBody, callers: Set<AnyNode>, output: MagicString): void {
  const methods = body
    .filter((member) => member.type === "MethodDefinition")
    .filter(
      (member) =>
        member.kind === "method" && !member.static && keyOf(member) && callers.has(member.value),
    );
  if (methods.length === 0) return;
  // A decorator or a subclass may replace a method, so the class keeps them as they were written.
  const written = `static ${METHODS} = globalThis.Object.getOwnPropertyDescriptors(this.prototype);`;
  output.appendLeft(start + 1, added(`${written}${HOME} = ${BINDING}.home();`));
  for (const method of methods.filter(({ value }) => !value.generator)) {
    const isAway = `${HOME} in globalThis.Object(this) && ${BINDING}.isAway(this.${HOME})`;
    const read = `(c) => ${METHODS} in c && c.${METHODS}[${JSON.stringify(keyOf(method))}].value`;
    const again = `${BINDING}.call(this.${HOME}, ${BINDING}.method(this, ${read}), this, arguments)`;
    output.appendLeft(method.value.body.start + 1, added(`if (${isAway}) return ${again};`));
  }
}

/** Binds each name where it is passed on, since it may be a function. Returns those identifiers. */
export function bindNames({ references, parents }: Analysis, output: MagicString): Identifier[] {
  const names = references
    .filter(({ id, assigned }) => !assigned && isPath(id) && escapes(id, parents))
    .map(({ id }) => id);
  for (const id of names) wrap(output, id, `${BINDING}.named(`, ")");
  return names;
}

/** Binds a class, an object, a function or a member that is passed on, if `node` is one. */
export function bindNode(
  node: AnyNode,
  parents: Parents,
  callers: Set<AnyNode>,
  output: MagicString,
): void {
  const parent = parents.get(node) as AnyNode;
  if (node.type === "ClassBody") bindClass(node, callers, output);
  else if (node.type === "ObjectExpression") {
    // They are bound once the object is made, so that they keep their names.
    const keys = node.properties.flatMap(
      (part) => (isMethod(part) && callers.has(part) && keyOf(part)) || [],
    );
    if (keys.length > 0) wrap(output, node, `${BINDING}.members(`, `, ${JSON.stringify(keys)})`);
  } else if (node.type === "MemberExpression" || node.type === "ChainExpression") {
    if (isPath(node) && escapes(node, parents)) wrap(output, node, `${BINDING}.named(`, ")");
  } else if (isFunction(node) && callers.has(node)) {
    const isArrow = node.type === "ArrowFunctionExpression";
    const inside = isArrow
      ? output.original.lastIndexOf("=>", node.body.start) + 2
      : node.body.start + 1;
    const isMember =
      parent.type === "Property" && (keyOf(parent) || parent.method || !isMethod(parent));
    if (isNamed(node, parent)) output.appendLeft(inside, added(BINDABLE));
    else if (!isMember && escapes(node, parents)) wrap(output, node, `${BINDING}.bind(`, ")");
  }
}
