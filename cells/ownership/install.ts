/** The functions that compiled code calls, to give what it starts to the current owner. */
import { currentContext, enterContext } from "../context.js";
import { findHost } from "../host.js";
import { setGlobal } from "../run/guards.js";
import { OWNERSHIP } from "../runtime-names.js";
import { listening, noteEmitterOwners } from "./listeners.js";
import { listens, own, ownedExports, wrappedModule } from "./resources.js";
import { TIMERS, type Wrapper } from "./timers.js";

/** Wraps the callee in `setInterval(…)`, unless the user's own function has that name. */
function timer(callee: unknown, name: string): unknown {
  const start = Reflect.get(globalThis, name);
  if (callee !== start) return callee;
  return (...parameters: unknown[]) => (TIMERS[name] as Wrapper)(start, undefined, parameters);
}

/** Replaces the object in `object.on(…)` or `object.listen(…)`, for that one call. */
function target(object: Record<string, unknown>, method: string): unknown {
  const original = Object(object) === object && object[method];
  if (typeof original !== "function") return object;
  const wrapper = method === "listen" ? listens : listening(method);
  return { [method]: (...parameters: unknown[]) => wrapper(original as never, object, parameters) };
}

/**
 * A local file's top level runs once for many cells, so it has an owner of its own, which ends when
 * the file is loaded again. Returns a function to call when the top level is done.
 */
function enterFile(url: string): () => void {
  const [outer, owners] = [currentContext(), findHost()?.owners];
  const owner = owners?.create(`file ${url}`);
  if (owner) void owners?.replace(owner);
  enterContext({ ...outer, owner });
  return () => enterContext(outer);
}

export function installOwnership(): void {
  noteEmitterOwners();
  setGlobal(OWNERSHIP, { timer, target, opened: own, enterFile, wrappedModule, ownedExports });
}
