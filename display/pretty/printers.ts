import { inspect } from "node:util";
import { perSession } from "../../cells/host.js";
import {
  type Class,
  classOfPrototype,
  functionName,
  isError,
  isObject,
  isPlain,
  lineageOf,
  ownData,
  redacted,
} from "../values/reflect.js";
import { isJsx, printJsx } from "./jsx.js";
import type { Printer } from "./printer.js";

export const CUSTOM: unique symbol = Symbol.for("cellwire.pretty");

// biome-ignore lint/suspicious/noExplicitAny: a class name says nothing of its instances' type.
export type Print<T = any> = (value: T, printer: Printer) => void;

type NodeInspect = (depth: number, options: object, inspector: typeof inspect) => unknown;

type Found = { print: Print } | { node: NodeInspect };

/** Keyed by a class or its name. */
const byClass = perSession(() => new Map<unknown, Print>());
const byValue = perSession(() => new Map<unknown, Print>());

function lookUp(tables: Map<unknown, Print>[], key: unknown): Print | undefined {
  for (const table of tables) if (hasPrinters(table) && table.has(key)) return table.get(key);
  return undefined;
}

function hasPrinters(table: Map<unknown, Print>): boolean {
  return table.size > 0;
}

/** A quick test that most values pass. Those that fail it may still have no printer of their own. */
function saysNothing(value: unknown): boolean {
  if (!isObject(value)) return true;
  return isPlain(value) && !(CUSTOM in value || inspect.custom in value || "isEscaped" in value);
}

function replace(table: Map<unknown, Print>, key: unknown, print: unknown): Print | undefined {
  if (print !== undefined && typeof print !== "function") {
    throw new TypeError("[cellwire] A printer is a function (value, printer), or undefined.");
  }
  const replaced = table.get(key);
  if (print) table.set(key, print as Print);
  else table.delete(key);
  return replaced;
}

/**
 * Printers for values whose classes you cannot change. Each method returns the printer that it
 * replaced, and giving that back, even if it is `undefined`, undoes the change.
 *
 * @example
 * printers.register(Date, (date, p) => p.text(date.toDateString()));
 * printers.registerValue(Math.PI, (_, p) => p.text("π"));
 */
export const printers = {
  /** For a class and its subclasses. A name serves for a class that is not yet imported. */
  // biome-ignore lint/suspicious/noExplicitAny: as for Print.
  register<T = any>(
    type: Class<T> | BigIntConstructor | SymbolConstructor | string,
    print: Print<T> | undefined,
  ): Print<T> | undefined {
    if (typeof type !== "function" && (typeof type !== "string" || type === "")) {
      throw new TypeError("[cellwire] printers.register() takes a class, or the name of one.");
    }
    return replace(byClass(), type, print);
  },
  /** For one object or primitive. */
  registerValue<T>(value: T, print: Print<T> | undefined): Print<T> | undefined {
    return replace(byValue(), value, print);
  },
};

/** Says how values ask to be printed, with the printers that the running code can see. */
export class PrinterFinder {
  readonly #byValue = byValue.layers();
  readonly #byClass = byClass.layers();

  /** False if no registered printer can be this value's. */
  mayClaim(value: unknown): boolean {
    return this.#byClass.some(hasPrinters) || lookUp(this.#byValue, value) !== undefined;
  }

  /** The nearest class that says anything decides. */
  find(value: unknown): Found | undefined {
    const single = lookUp(this.#byValue, value);
    if (single) return { print: single };
    const found = this.#ofClass(value);
    // A prototype has its instances' methods, but none of their state.
    return found && isObject(value) && classOfPrototype(value) ? undefined : found;
  }

  #ofClass(value: unknown): Found | undefined {
    const classes = this.#byClass;
    const hasClasses = classes.some(hasPrinters);
    if (!hasClasses && saysNothing(value)) return undefined;
    for (const link of lineageOf(value)) {
      const type = hasClasses && classOfPrototype(link);
      const print = type && (lookUp(classes, type) ?? lookUp(classes, functionName(type)));
      if (print) return { print };
      const method = ownData(link, CUSTOM);
      if (typeof method === "function") return { print: (self, p) => method.call(self, p) };
      const node = ownData(link, inspect.custom);
      if (typeof node === "function" && isError(value as object) && redacted(value))
        return undefined;
      if (typeof node === "function" && node !== inspect) return { node: node as NodeInspect };
    }
    return isObject(value) && isJsx(value) ? { print: printJsx } : undefined;
  }
}

export function hasPrinter(value: unknown): boolean {
  return new PrinterFinder().find(value) !== undefined;
}
