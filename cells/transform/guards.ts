import type { AnyNode, Program } from "acorn";
import { fullAncestor } from "acorn-walk";
import type MagicString from "magic-string";
import { STOP, WATCH } from "../runtime-names.js";
import { added } from "./added-text.js";
import { isFunction, isLoop } from "./syntax.js";

// Both are harmless where the kernel is absent, in case a function's text is read past `toString`.
const CHECK = `globalThis.${STOP}?.()`;
const RESUMED = "__cellwireResumed";
export const START_WATCH: string = `const ${RESUMED} = globalThis.${WATCH}?.();`;
export const NO_WATCH: string = `const ${RESUMED} = undefined;`;
const ITERATING =
  /^(forEach|map|flatMap|filter|reduce(Right)?|some|every|find(Last)?(Index)?|sort|toSorted|from|groupBy)$/;

function nameOf(node: AnyNode, parent: AnyNode | undefined): string | undefined {
  if (isFunction(node) && node.id) return node.id.name;
  if (parent?.type === "VariableDeclarator" && parent.id.type === "Identifier")
    return parent.id.name;
  const isMember = parent?.type === "MethodDefinition" || parent?.type === "Property";
  return isMember && "name" in parent.key ? parent.key.name : undefined;
}

function calleeName(node: AnyNode): string | undefined {
  if (node.type !== "CallExpression") return undefined;
  const { callee } = node;
  if (callee.type === "Identifier") return callee.name;
  const isOwn = callee.type === "MemberExpression" && callee.object.type === "ThisExpression";
  return isOwn && "name" in callee.property ? callee.property.name : undefined;
}

/** Named functions that call one of the program's named functions, and so might recurse. */
function findRecursive(program: Program): Set<AnyNode> {
  const names = new Set<string | undefined>();
  const calls: [AnyNode, string][] = [];
  fullAncestor(program, (node, _state, path) => {
    if (isFunction(node)) names.add(nameOf(node, path.at(-2)));
    const callee = calleeName(node);
    if (!callee) return;
    const caller = path.findLast(
      (outer, index) => isFunction(outer) && nameOf(outer, path[index - 1]),
    );
    if (caller) calls.push([caller, callee]);
  });
  return new Set(calls.filter(([, callee]) => names.has(callee)).map(([caller]) => caller));
}

/** The functions that are handed to a method such as `map`, whose loop is out of reach. */
function findIterated(program: Program): Set<AnyNode> {
  const handed = new Set<AnyNode | string | undefined>();
  const functions: [AnyNode, string | undefined][] = [];
  fullAncestor(program, (node, _state, path) => {
    if (isFunction(node)) functions.push([node, nameOf(node, path.at(-2))]);
    if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return;
    const { property } = node.callee;
    if (property.type !== "Identifier" || !ITERATING.test(property.name)) return;
    for (const part of node.arguments) handed.add(part.type === "Identifier" ? part.name : part);
  });
  return new Set(
    functions.filter(([node, name]) => handed.has(node) || handed.has(name)).map(([node]) => node),
  );
}

/**
 * Adds the checks that let an interrupt stop loops, recursion and callbacks, and async code when it resumes.
 * The caller must put `START_WATCH` or `NO_WATCH` before the program.
 */
export function addGuards(program: Program, output: MagicString): void {
  const repeated = new Set([...findRecursive(program), ...findIterated(program)]);
  const awaiting = new Set<AnyNode>();

  function prefix(body: AnyNode, statements: string): void {
    if (body.type === "BlockStatement") output.appendLeft(body.start + 1, added(statements));
    else output.prependRight(body.start, added(`{${statements}`)).appendLeft(body.end, added("}"));
  }

  // Children come before their parents, so each wrapping lies outside the earlier ones.
  fullAncestor(program, (node, _state, path) => {
    if (node.type === "AwaitExpression" || (node.type === "ForOfStatement" && node.await)) {
      for (const outer of path.slice(Math.max(0, path.findLastIndex(isFunction))))
        awaiting.add(outer);
      if (node.type === "AwaitExpression")
        output
          .prependRight(node.start, added("["))
          .appendLeft(node.end, added(`, ${RESUMED}?.()][0]`));
    }
    if (isLoop(node)) prefix(node.body, `${CHECK};${awaiting.has(node) ? `${RESUMED}?.();` : ""}`);
    if (!isFunction(node)) return;
    const opening =
      (repeated.has(node) ? `${CHECK};` : "") + (awaiting.has(node) ? START_WATCH : "");
    if (!opening) return;
    if (node.body.type === "BlockStatement") prefix(node.body, opening);
    else {
      // The body may stand in parentheses, which are not part of its node.
      const arrow = output.original.lastIndexOf("=>", node.body.start);
      output.appendLeft(arrow + 2, added(` {${opening}return (`)).appendLeft(node.end, added(")}"));
    }
  });
}
