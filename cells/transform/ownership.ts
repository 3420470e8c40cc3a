/**
 * Rewrites the calls that start a timer, add a listener or open a connection, so that they reach
 * ownership/. Only the notebook's code is rewritten: packages keep Node's own functions.
 */
import type { AnyNode, Program } from "acorn";
import { ancestor } from "acorn-walk";
import type MagicString from "magic-string";
import { OWNERSHIP } from "../runtime-names.js";
import { added, wrap } from "./added-text.js";
import { memberName } from "./syntax.js";

const TIMER = /^(set|clear)(Timeout|Interval|Immediate)$/;
const CONNECTION = /^(WebSocket|EventSource|BroadcastChannel)$/;
const LISTENER = /^(on|once|add(Event)?Listener|prepend(Once)?Listener)$/;

/** The name in `name` or `globalThis.name`. */
function globalName(node: AnyNode): string {
  if (node.type === "Identifier") return node.name;
  const holder = node.type === "MemberExpression" ? node.object : undefined;
  const isGlobal = holder?.type === "Identifier" && /^global(This)?$/.test(holder.name);
  return (isGlobal && memberName(node)) || "";
}

/**
 * A timer or a listener in `new Promise(…)` settles that promise, so it is work under way. An
 * interval is such work only if that code also clears one.
 */
function isAwaited(name: string, path: AnyNode[], code: string): boolean {
  const promise = path.findLast(
    (node) => node.type === "NewExpression" && globalName(node.callee) === "Promise",
  );
  if (!promise || name.startsWith("clear")) return false;
  return name !== "setInterval" || code.slice(promise.start, promise.end).includes("clearInterval");
}

function isInOptionalChain(node: AnyNode): boolean {
  if (node.type === "MemberExpression") return node.optional || isInOptionalChain(node.object);
  return node.type === "CallExpression" && (node.optional || isInOptionalChain(node.callee));
}

/** Call it before `addGuards`, whose additions must enclose these. */
export function addOwnership(program: Program, output: MagicString): void {
  ancestor(program, {
    NewExpression(node) {
      if (CONNECTION.test(globalName(node.callee))) wrap(output, node, `${OWNERSHIP}.opened(`, ")");
    },
    CallExpression({ callee, arguments: { length } }, _state, path) {
      const name = globalName(callee);
      if (TIMER.test(name) && !isAwaited(name, path, output.original))
        wrap(output, callee, `${OWNERSHIP}.timer(`, `, "${name}")`);
      if (callee.type !== "MemberExpression" || callee.object.type === "Super") return;
      const { object, optional } = callee;
      const method = memberName(callee) ?? "";
      const addsListener =
        LISTENER.test(method) && length >= 2 && !isAwaited(method, path, output.original);
      if (!addsListener && method !== "listen") return;
      wrap(output, object, `${OWNERSHIP}.target((`, `), "${method}")`);
      // The call ends the chain, so `a?.b.on()` needs a `?.` again before `on`.
      if (!optional && isInOptionalChain(object))
        output.appendLeft(output.original.lastIndexOf(".", callee.property.start), added("?"));
    },
  });
}
