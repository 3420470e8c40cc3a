import { perSession } from "../cells/host.js";
import { mimeTypeOf } from "./mime.js";

/** Returns content, or a promise of it. With null or undefined it passes the value on. */
export type Formatter<T> = (value: T) => unknown;

/** A class, the name of a class, or a predicate. */
export type FormatterTarget<T> =
  | (abstract new (
      ...parameters: never[]
    ) => T)
  | string
  | ((value: unknown) => value is T)
  | ((value: T) => unknown);

export interface RegisteredFormatter {
  target: FormatterTarget<unknown>;
  /** A MIME type. The formatter of the whole value has none. */
  type: string | undefined;
  formatter: Formatter<unknown>;
}

export interface Formatters {
  /**
   * Gives the target's values one MIME type. Returns the formatter that it replaced; registering
   * that again, even if it is undefined, undoes the change.
   */
  register<T>(
    target: FormatterTarget<T>,
    type: string,
    formatter: Formatter<T> | undefined,
  ): Formatter<T> | undefined;
  /** Displays the target's values as what the formatter returns: JSX, a bundle, or any value. */
  register<T>(
    target: FormatterTarget<T>,
    formatter: Formatter<T> | undefined,
  ): Formatter<T> | undefined;
  /** Removes the formatter that was registered with this target and type, and returns it. */
  unregister<T>(target: FormatterTarget<T>, type?: string): Formatter<T> | undefined;
  /** What is registered: for predicates, then classes, then names. */
  list(): RegisteredFormatter[];
}

/** By MIME type. The formatter of the whole value has none. */
type Table = Map<string | undefined, Formatter<unknown>>;
type Predicate = (value: unknown) => unknown;

export interface Match {
  type: string | undefined;
  formatter: Formatter<unknown>;
}

/** A proxy can make up a chain of prototypes that never ends. */
const MAX_ANCESTORS = 1000;

const registries = perSession(() => ({
  byPrototype: new WeakMap<object, Table>(),
  /** The keys of `byPrototype`, held weakly, since each run of a cell makes its classes anew. */
  classes: new Set<WeakRef<{ prototype: object }>>(),
  byName: new Map<string, Table>(),
  byPredicate: new Map<Predicate, Table>(),
}));

type Registry = ReturnType<typeof registries>;

/** A `function` has a prototype too, but only one meant for `new` has members or a capital. */
function isClass(target: { name: string }): target is { name: string; prototype: object } {
  const { value, writable } = Object.getOwnPropertyDescriptor(target, "prototype") ?? {};
  return !!value && (!writable || /^[A-Z]/.test(target.name) || Reflect.ownKeys(value).length > 1);
}

function placeOf(target: unknown): [Pick<Map<unknown, Table>, "get" | "delete">, unknown] {
  const { byPrototype, byName, byPredicate } = registries();
  if (typeof target === "string" && target) return [byName, target];
  if (typeof target !== "function") {
    throw new TypeError("[cellwire] A formatter is for a class, a class's name or a predicate.");
  }
  return isClass(target) ? [byPrototype, target.prototype] : [byPredicate, target];
}

function replace(target: unknown, name: unknown, formatter: unknown): unknown {
  const { byPrototype, classes } = registries();
  const [tables, key] = placeOf(target);
  const type = name === undefined ? undefined : mimeTypeOf(name);
  if (formatter !== undefined && typeof formatter !== "function") {
    throw new TypeError(`[cellwire] A formatter is a function, not of type ${typeof formatter}.`);
  }
  const table: Table = tables.get(key) ?? new Map();
  const replaced = table.get(type);
  if (formatter) table.set(type, formatter as Formatter<unknown>);
  else table.delete(type);
  if (tables === byPrototype && !tables.get(key) && formatter) {
    classes.add(new WeakRef(target as { prototype: object }));
  }
  tables.delete(key);
  if (table.size > 0) (tables as Map<unknown, Table>).set(key, table);
  if (tables === byPrototype) {
    for (const reference of classes) {
      if (!byPrototype.has(reference.deref()?.prototype as object)) classes.delete(reference);
    }
  }
  return replaced;
}

function listOf({ byPrototype, classes, byName, byPredicate }: Registry): RegisteredFormatter[] {
  const byClass = [...classes].map((reference): [unknown, Table | undefined] => {
    const target = reference.deref();
    return [target, target && byPrototype.get(target.prototype)];
  });
  return [...byPredicate, ...byClass, ...byName].flatMap(([target, table]) =>
    [...(table ?? [])].map(
      ([type, formatter]) => ({ target, type, formatter }) as RegisteredFormatter,
    ),
  );
}

/**
 * Says how to display values whose class you cannot change.
 *
 * @example
 * formatters.register(URL, "text/html", (url) => html`<a href="${url}">${url.host}</a>`);
 * formatters.register("Decimal", (number) => latex(number.toFixed(2)));
 * formatters.unregister(URL, "text/html");
 */
export const formatters: Formatters = {
  register(target: unknown, ...rest: unknown[]): never {
    const hasType = rest.length > 1 || typeof rest[0] === "string";
    if (rest.length < (hasType ? 2 : 1)) {
      throw new TypeError("[cellwire] formatters.register() needs a formatter after its target.");
    }
    return replace(target, hasType ? rest[0] : undefined, rest.at(-1)) as never;
  },
  unregister: (target, type) => replace(target, type, undefined) as never,
  list: () => registries.layers().flatMap(listOf),
};

/** A predicate meets every value, and one that throws on a stranger has said no. */
function holds(predicate: Predicate, value: unknown): boolean {
  try {
    return !!predicate(value);
  } catch {
    return false;
  }
}

/** Predicates come first, the newest before the rest. Then classes, the nearest first. */
export function formattersOf(value: unknown): Match[] {
  return registries.layers().flatMap((registry) => matchesIn(registry, value));
}

function matchesIn({ byPrototype, byName, byPredicate }: Registry, value: unknown): Match[] {
  const tables: (Table | undefined)[] = [];
  for (const [predicate, table] of byPredicate) if (holds(predicate, value)) tables.unshift(table);
  let prototype: object | null = value == null ? null : Object.getPrototypeOf(value);
  for (let depth = 0; prototype && depth < MAX_ANCESTORS; depth++) {
    tables.push(byPrototype.get(prototype));
    if (byName.size > 0) {
      const owner = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
      tables.push(byName.get(owner?.name));
    }
    prototype = Object.getPrototypeOf(prototype);
  }
  return tables.flatMap((table) =>
    [...(table ?? [])]
      .map(([type, formatter]) => ({ type, formatter }))
      .sort((a, b) => Number(!a.type) - Number(!b.type)),
  );
}
