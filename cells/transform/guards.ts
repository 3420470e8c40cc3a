import type { AnyNode, Program } from "acorn";
import { fullAncestor } from "acorn-walk";
import type MagicString from "magic-string";
import { STOP, WATCH } from "../runtime-names.js";
import { added, wrap } from "./added-text.js";
import { isFunction, isLoop, memberName } from "./syntax.js";

// Both are harmless where the engine is absent, in case a function's text is read past `toString`.
const CHECK = `globalThis.${STOP}?.()`;
const RESUMED = "__cellwireResumed";
export const START_WATCH: string = `const ${RESUMED} = globalThis.${WATCH}?.();`;
export const NO_WATCH: string = `const ${RESUMED} = undefined;`;
const ITERATING =
  /^(forEach|map|flatMap|filter|reduce(Right)?|some|every|find(Last)?(Index)?|sort|toSorted|from|groupBy)$/;

/** Whether `node` calls a method such as `map`, which runs its callback before it returns. */
export function isIteration(node: AnyNode | undefined): boolean {
  return node?.type === "CallExpression" && ITERATING.test(memberName(node.callee) ?? "");
}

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

/** The functions that are handed to a method such as `map`, whose own loop cannot be given a check. */
function findIterated(program: Program): Set<AnyNode> {
  const handed = new Set<AnyNode | string | undefined>();
  const functions: [AnyNode, string | undefined][] = [];
  fullAncestor(program, (node, _state, path) => {
    if (isFunction(node)) functions.push([node, nameOf(node, path.at(-2))]);
    if (node.type !== "CallExpression" || !isIteration(node)) return;
    for (const part of node.arguments) handed.add(part.type === "Identifier" ? part.name : part);
  });
  return new Set(
    functions.filter(([node, name]) => handed.has(node) || handed.has(name)).map(([node]) => node),
  );
}

/** A loop there releases what the code holds, so nothing may cut it short. */
function isInFinally(path: AnyNode[]): boolean {
  const start = path.findLastIndex(isFunction);
  return path.some(
    (node, at) => at > start && node.type === "TryStatement" && node.finalizer === path[at + 1],
  );
}

/**
 * The outermost `try` statement of this function whose `catch` or `finally` block contains the node.
 * Such a block may be releasing a connection, so an interrupt takes effect after the statement.
 */
function handlingTry(path: AnyNode[]): AnyNode | undefined {
  const start = path.findLastIndex(isFunction);
  return path.find(
    (node, at) => at > start && node.type === "TryStatement" && node.block !== path[at + 1],
  );
}

/** An async function that calls itself is a loop too. */
function isAsyncRecursion(call: AnyNode, path: AnyNode[]): boolean {
  const at = path.findLastIndex(isFunction);
  const [caller, callee] = [path[at], calleeName(call)];
  return !!callee && !!caller && isAsync(caller) && nameOf(caller, path[at - 1]) === callee;
}

function isAsync(node: AnyNode): boolean {
  return isFunction(node) && node.async;
}

/**
 * Adds the checks that stop loops, recursion, callbacks and async code. run/guards.ts answers them.
 * The caller must put `START_WATCH` or `NO_WATCH` before the program.
 */
export function addGuards(program: Program, output: MagicString): void {
  const repeated = new Set([...findRecursive(program), ...findIterated(program)]);
  const awaiting = new Set<AnyNode>();
  const deferred = new Set<AnyNode>();

  function prefix(body: AnyNode, statements: string): void {
    if (body.type === "BlockStatement") output.appendLeft(body.start + 1, added(statements));
    else output.prependRight(body.start, added(`{${statements}`)).appendLeft(body.end, added("}"));
  }

  // Children come before their parents, so each wrapping lies outside the earlier ones.
  fullAncestor(program, (node, _state, path) => {
    if (node.type === "AwaitExpression" || (node.type === "ForOfStatement" && node.await)) {
      for (const outer of path.slice(Math.max(0, path.findLastIndex(isFunction))))
        awaiting.add(outer);
      const handling = handlingTry(path);
      if (handling) deferred.add(handling);
      else if (node.type === "AwaitExpression") wrap(output, node, "[", `, ${RESUMED}?.()][0]`);
    }
    if (deferred.has(node)) wrap(output, node, "{", `${RESUMED}?.()}`);
    if (isLoop(node)) {
      const isChecked = awaiting.has(node) && !isInFinally(path);
      prefix(node.body, `${CHECK};${isChecked ? `${RESUMED}?.("loop");` : ""}`);
    }
    if (node.type === "CallExpression" && isAsyncRecursion(node, path) && !isInFinally(path))
      wrap(output, node, `(${RESUMED}?.("recursion"), `, ")");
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
