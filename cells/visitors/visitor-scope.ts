import { VARIABLES } from "../runtime-names.js";
import { ENVIRONMENT_NAMES, Scope } from "../scope/scope.js";

/** Variables that cells see without declaring them. */
type Extras = Record<"require" | "__dirname" | "prompt", unknown>;

export function isBuiltIn(name: string): boolean {
  const isExtra = ["require", "__dirname", "prompt"].includes(name);
  return isExtra || Object.hasOwn(globalThis, name) || ENVIRONMENT_NAMES.test(name);
}

function check(name: string | symbol): void {
  if (typeof name === "string" && !(name in globalThis))
    throw new ReferenceError(`${name} is not defined`);
}

/** A name that the visitor's cells have not declared is a global, or else an error. */
const undeclared = new Proxy(Object.create(null), {
  has: (_, name) => name in globalThis,
  get(_, name) {
    check(name);
    return Reflect.get(globalThis, name);
  },
  set(_, name, value) {
    check(name);
    return Reflect.set(globalThis, name, value);
  },
});

/** V8 puts the tag in its error messages, so describe-error.ts can word them as the kernel's. */
const inherited = Object.create(undeclared, { [Symbol.toStringTag]: { value: VARIABLES } });

export function newVariables(): object {
  return Object.create(inherited);
}

/** The variables that one visitor's cells share. */
export class VisitorScope extends Scope {
  readonly isBuiltIn = isBuiltIn;

  constructor(extras: Extras) {
    super(newVariables());
    for (const [name, value] of Object.entries(extras))
      this.define(name, { value, writable: true });
  }

  /** A global keeps its value too, so `const fetch = logged(fetch)` works. */
  override declare(names: string[]): void {
    for (const name of names) {
      if (!this.own(name) && name in this.holder)
        this.define(name, { value: Reflect.get(this.holder, name), writable: true });
    }
    super.declare(names);
  }
}
