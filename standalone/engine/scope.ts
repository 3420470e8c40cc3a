import { VARIABLES } from "../../cells/runtime-names.js";
import { Variables } from "../../cells/scope/variables.js";
import { isBuiltIn } from "./compile/cells.js";
import { ownedGlobals } from "./resources.js";

function check(name: string | symbol): void {
  if (typeof name === "string" && !(name in globalThis))
    throw new ReferenceError(`${name} is not defined`);
}

/** Behind a session's variables: a name that it has not declared yet is a global, or an error. */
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

/** V8 puts the tag in its errors, by which they are known and worded as a kernel's are. */
const inherited = Object.setPrototypeOf(
  { ...ownedGlobals, [Symbol.toStringTag]: VARIABLES },
  undeclared,
);

export function newVariables(): object {
  return Object.create(inherited);
}

/** The variables that one session's cells share. */
export class SessionScope extends Variables {
  readonly isBuiltIn = isBuiltIn;
  readonly variables: object;

  constructor(extras: Record<string, unknown>) {
    const variables = newVariables();
    super(variables);
    this.variables = variables;
    for (const [name, value] of Object.entries(extras))
      this.define(name, { value, writable: true });
  }

  /** A global keeps its value too, so `const fetch = logged(fetch)` works. */
  override declare(names: string[]): void {
    for (const name of names) {
      if (!this.own(name) && name in this.variables)
        this.define(name, { value: Reflect.get(this.variables, name), writable: true });
    }
    super.declare(names);
  }
}
