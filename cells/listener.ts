/** Keeps a callback with the code that made it, when other code is what calls it. */
import { currentContext, ownedBy, returnTo, within } from "./context.js";
import { findSession } from "./host.js";

/** Makes a callback run in the current session, also when another visitor's change calls it. */
export function inOwnSession<T>(callback: () => T): () => T {
  const home = currentContext();
  if (!home.session) return callback;
  return () => (findSession() === home.session ? callback() : returnTo(home, callback));
}

/**
 * Makes a listener run with the owner that added it, whoever causes the event. If another visitor
 * does, the listener runs in its own session: its errors show there, and nobody waits for it.
 */
export function ownListener<Args extends unknown[]>(
  listener: (...args: Args) => unknown,
): (...args: Args) => unknown {
  const home = currentContext();
  return function (this: unknown, ...args) {
    const call = (): unknown => listener.apply(this, args);
    const { session, run, owner } = currentContext();
    // Some packages, such as ws, emit events with no context at all.
    if (!home.session && !run) return within(home, call);
    if (!home.session || session === home.session)
      return owner === home.owner ? call() : ownedBy(home.owner, call);
    return returnTo(home, () => {
      try {
        const result = call();
        return result instanceof Promise ? undefined : result;
      } catch (error) {
        return home.session?.host.showUncaught(error);
      }
    });
  };
}
