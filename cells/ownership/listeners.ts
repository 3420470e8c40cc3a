/** Listeners that the notebook's code adds to an emitter or an event target. */
import { EventEmitter } from "node:events";
import { currentContext } from "../context.js";
import { currentOwner, findSession } from "../host.js";
import { ownListener } from "../listener.js";
import type { Owner } from "../owner.js";
import { type AnyFunction, settlesPromise, type Wrapper } from "./timers.js";

interface Added {
  target: WeakRef<object>;
  listener: WeakRef<object>;
  remove(target: object, listener: object): void;
}

const makers = new WeakMap<object, Owner>();
/** The references are weak, since a long run may add listeners to short-lived objects without end. */
const addedBy = new WeakMap<Owner, { all: Added[]; pruneAt: number }>();

/** Node has no other way to tell a stream that a run opened from an emitter that outlives it. */
export function noteEmitterOwners(): void {
  const init = Reflect.get(EventEmitter, "init");
  Reflect.set(EventEmitter, "init", function (this: EventEmitter, options: unknown): void {
    init.call(this, options);
    const { owner } = currentContext();
    if (owner) makers.set(this, owner);
  });
}

function removeAtEnd(owner: Owner, added: Added): void {
  const list = addedBy.get(owner) ?? { all: [], pruneAt: 100 };
  if (!addedBy.has(owner)) {
    addedBy.set(owner, list);
    owner.onEnd(() => {
      addedBy.delete(owner);
      for (const { target, listener, remove } of list.all) {
        const [from, which] = [target.deref(), listener.deref()];
        if (from && which) remove(from, which);
      }
    });
  }
  if (list.all.push(added) < list.pruneAt) return;
  list.all = list.all.filter(({ target, listener }) => target.deref() && listener.deref());
  list.pruneAt = 100 + 2 * list.all.length;
}

function remover(method: string, event: unknown, options: unknown): Added["remove"] {
  // Node's `removeEventListener` reads `capture` from an object only.
  const rest = options === undefined ? [] : [options === true ? { capture: true } : options];
  return (target, listener) => Reflect.get(target, method).call(target, event, listener, ...rest);
}

/**
 * A listener is removed when its owner ends. One on an emitter that the same owner made stays,
 * because a stream or a request that is under way needs its listeners in order to finish.
 */
export function listening(method: string): Wrapper {
  return (add, self, [event, given, ...rest]) => {
    const [owner, target] = [currentOwner(), self as EventEmitter];
    const names =
      method === "addEventListener" ? ["removeEventListener"] : ["off", "removeListener"];
    const off = names.find((name) => typeof Reflect.get(target, name) === "function");
    const isWork = makers.get(target) === owner || target instanceof AbortSignal;
    const isListener =
      typeof given === "function"
        ? !settlesPromise(given as AnyFunction)
        : Object(given).handleEvent;
    if (!owner || !off || !isListener) return add.call(self, event, given, ...rest);
    let listener = given as AnyFunction;
    // Node removes a wrapper when asked for its `listener`, but `once` adds a wrapper of its own.
    if (add === EventEmitter.prototype.on || add === EventEmitter.prototype.prependListener)
      listener = Object.assign(ownListener(listener), { listener });
    if (!isWork) {
      // One listener for each visitor is no leak, so Node must not warn of one.
      if (target instanceof EventEmitter && findSession()) target.setMaxListeners(0);
      const remove = remover(off, event, rest[0]);
      removeAtEnd(owner, { target: new WeakRef(target), listener: new WeakRef(listener), remove });
    }
    return add.call(self, event, listener, ...rest);
  };
}
