/**
 * Makes a function run as the visitor who passed it on, whichever shared object calls it. A function
 * that was made in `cache` belongs to no visitor, so it runs as its caller.
 */
import { isProxy } from "node:util/types";
import { type Context, currentContext, returnTo, within } from "../context.js";
import type { AnyFunction } from "../ownership/timers.js";
import { setGlobal } from "../run/guards.js";
import { BINDING } from "../runtime-names.js";
import { compiledText, ORIGINAL } from "../transform/added-text.js";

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

/** The handler of a bound function's proxy. It is a class, since code may make millions of them. */
class Bound implements ProxyHandler<AnyFunction> {
  readonly #home: Context;

  constructor(home: Context) {
    this.#home = home;
  }

  apply(fn: AnyFunction, self: unknown, args: unknown[]): unknown {
    return isAway(this.#home) ? call(this.#home, fn, self, args) : Reflect.apply(fn, self, args);
  }

  get(fn: AnyFunction, key: string | symbol): unknown {
    return key === ORIGINAL ? fn : Reflect.get(fn, key);
  }
}

function bind(fn: AnyFunction, home = currentContext()): AnyFunction {
  return new Proxy(fn, new Bound(home));
}

/** A constructor is left alone, since code compares it with an object's `constructor`. */
function isBindable(fn: AnyFunction): boolean {
  const text = isProxy(fn) ? "" : compiledText(fn);
  const isOwn = text.includes(BINDABLE) && !text.startsWith("class");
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
    if (typeof value === "function" && !isProxy(value)) object[key] = bind(value, objectHome());
  }
  return object;
}

/** Finds a method in the class of `instance`, or a superclass. `read` is false for other classes. */
function method(instance: object, read: (holder: object) => unknown): unknown {
  let holder = Object.getPrototypeOf(instance).constructor;
  while (!read(holder)) holder = Object.getPrototypeOf(holder);
  return read(holder);
}

export function installBinding(): void {
  setGlobal(BINDING, { bind, named, members, method, isAway, call, home: objectHome });
}
