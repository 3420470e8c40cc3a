/**
 * Makes a function run as the visitor who passed it on, whichever shared object calls it. A function
 * that was made in `cache` belongs to no visitor, so it runs as its caller.
 */
import { type Context, currentContext, returnTo, within } from "../context.js";
import type { AnyFunction } from "../ownership/timers.js";
import { setGlobal } from "../run/guards.js";
import { BINDING } from "../runtime-names.js";
import { compiledText, originals } from "../transform/added-text.js";

/** Marks the text of a named function of the notebook's, as against one of a package. */
export const BINDABLE = "/*bindable*/";

/** The visitor whose function threw an error, for when another visitor's code leaves it uncaught. */
export const throwers: WeakMap<object, Context> = new WeakMap();
const boundBySession = new WeakMap<object, WeakMap<object, unknown>>();

/** Whether a function from `home` needs another context than the current one. */
function isAway(home: Context): boolean {
  const { session, owner, cacheOwner } = currentContext();
  if (!home.session) return false;
  if (!home.session.shared) return session !== home.session && cacheOwner !== home.owner;
  // The function that a visitor gives to `cache` runs as no visitor, and so does all that it calls.
  return session === home.session
    ? cacheOwner !== home.cacheOwner
    : owner?.borrowsFrom !== home.session;
}

function call(home: Context, fn: AnyFunction, self: unknown, args: ArrayLike<unknown>): unknown {
  const task = (): unknown => Reflect.apply(fn, self, args);
  const now = currentContext();
  if (!home.session?.shared) return within({ ...now, cacheOwner: home.owner }, task);
  if (now.session === home.session) return within({ ...now, cacheOwner: home.cacheOwner }, task);
  try {
    return returnTo(home, task);
  } catch (error) {
    if (error instanceof Error && !throwers.has(error)) throwers.set(error, home);
    throw error;
  }
}

/** An object that a function from `cache` makes is shared too, as a pool's connections are. */
function objectHome(): Context {
  const context = currentContext();
  return context.cacheOwner
    ? { session: context.session?.shared, owner: context.cacheOwner }
    : context;
}

function bind(fn: AnyFunction, home = currentContext()): AnyFunction {
  const bound = new Proxy(fn, {
    apply: (_, self, args) => (isAway(home) ? call(home, fn, self, args) : fn.apply(self, args)),
  });
  originals.set(bound, fn);
  return bound;
}

/** A constructor is left alone, since code compares it with an object's `constructor`. */
function isBindable(fn: AnyFunction): boolean {
  const text = compiledText(fn);
  const isOwn = !originals.has(fn) && text.includes(BINDABLE) && !text.startsWith("class");
  return isOwn && !/^\p{Lu}/u.test(fn.name);
}

/** A name gives the same function each time, so that `off(listener)` finds what `on` added. */
function named(value: unknown): unknown {
  const session = typeof value === "function" && currentContext().session;
  if (!session) return value;
  if (!boundBySession.has(session)) boundBySession.set(session, new WeakMap());
  const [known, fn] = [
    boundBySession.get(session) as WeakMap<object, unknown>,
    value as AnyFunction,
  ];
  if (!known.has(fn)) known.set(fn, isBindable(fn) ? bind(fn) : fn);
  return known.get(fn);
}

function members(object: Record<string, unknown>, keys: string[]): object {
  for (const key of keys) {
    const { value } = Object.getOwnPropertyDescriptor(object, key) ?? {};
    if (typeof value === "function" && !originals.has(value))
      object[key] = bind(value, objectHome());
  }
  return object;
}

export function installBinding(): void {
  setGlobal(BINDING, { bind, named, members, isAway, call, home: objectHome });
}
