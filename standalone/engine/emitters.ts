import { EventEmitter } from "node:events";
import { listenerInOwnSession } from "../../widget/cells.js";
import { type Owner, presentOwner } from "./context.js";

type Listener = (...values: unknown[]) => void;

function share(emitter: EventEmitter): void {
  const byOwner = new WeakMap<Owner, WeakSet<object>>();

  /** One clean-up for each session, since a loop may add and remove listeners without end. */
  function keep(listener: object): void {
    const owner = presentOwner();
    if (!owner || byOwner.get(owner)?.add(listener)) return;
    const own = new WeakSet([listener]);
    byOwner.set(owner, own);
    owner.onEnd(() => {
      byOwner.delete(owner);
      for (const event of emitter.eventNames()) {
        for (const raw of emitter.rawListeners(event))
          if (own.has(raw)) emitter.off(event, raw as Listener);
      }
    });
  }

  emitter.setMaxListeners(0);
  for (const name of ["on", "addListener", "prependListener"] as const) {
    const value = (event: string, listener: Listener): EventEmitter => {
      // Node takes a wrapper for the listener that it names, when asked to remove that.
      const own = Object.assign(listenerInOwnSession(listener.bind(emitter)), { listener });
      keep(own);
      return EventEmitter.prototype[name].call(emitter, event, own);
    };
    Object.defineProperty(emitter, name, { value, writable: true, configurable: true });
  }
}

/**
 * A listener runs as whoever emits. So on a plain emitter made in `cache`, each is tied to the
 * session that added it. Subclasses are left alone: a pool's own listeners must outlast any visitor.
 */
export function shareEmitters(): void {
  const init = Reflect.get(EventEmitter, "init");
  Reflect.set(EventEmitter, "init", function (this: EventEmitter, options: unknown): void {
    init.call(this, options);
    const owner = this.constructor === EventEmitter ? presentOwner() : undefined;
    if (owner && !owner.shared) share(this);
  });
}
