/** Libraries test for these globals to learn whether they are in a browser, a worker or a bundle. */
export const ENVIRONMENT_NAMES =
  /^(window|document|self|navigator|location|localStorage|importScripts|define|module|exports|Deno|Bun)$/;

/** The variables that cells share. They are properties of one object, so any can be declared again. */
export abstract class Scope {
  readonly holder: object;
  /** The names of the declaration that is being evaluated, with their previous descriptors. */
  readonly #unfinished = new Map<string, PropertyDescriptor | undefined>();
  protected readonly liveImports = new Map<string, () => unknown>();

  constructor(holder: object) {
    this.holder = holder;
  }

  /** Whether Node defines `name`. Libraries keep Node's value, whatever a cell declares. */
  abstract isBuiltIn(name: string): boolean;

  /** Makes `names` assignable. They keep their values, so `const n = n + 1` works. */
  declare(names: string[]): void {
    for (const name of names) {
      const before = this.own(name);
      this.#unfinished.set(name, before);
      if (!before?.writable) this.define(name, { value: before?.value, writable: true });
    }
  }

  /** Ends the declarations begun with `declare`. */
  finish(constant: boolean): void {
    for (const name of this.#unfinished.keys()) {
      this.liveImports.delete(name);
      if (constant) this.define(name, { writable: false });
    }
    this.#unfinished.clear();
  }

  /** Restores the previous values of a declaration whose initialiser threw. */
  abandon(): void {
    for (const [name, before] of this.#unfinished) {
      if (this.own(name)?.value !== before?.value) continue;
      if (before) this.define(name, before);
      else Reflect.deleteProperty(this.holder, name);
    }
    this.#unfinished.clear();
  }

  /** Binds an import. If `live`, it is read again on each use, since an exported `let` may change. */
  bind(name: string, read: () => unknown, live: boolean): void {
    this.liveImports.delete(name);
    if (live) {
      this.liveImports.set(name, read);
      this.define(name, { get: read, set: undefined });
    } else this.define(name, { value: read(), writable: false });
  }

  /** Gives `name` a changing value, until the user declares or assigns that name. */
  offer(name: string, read: () => unknown): void {
    const take = (value: unknown): void => {
      this.liveImports.delete(name);
      this.define(name, { value, writable: true });
    };
    this.liveImports.set(name, read);
    this.define(name, { get: read, set: take, enumerable: false });
  }

  protected own(name: string): PropertyDescriptor | undefined {
    return Object.getOwnPropertyDescriptor(this.holder, name);
  }

  protected define(name: string, descriptor: PropertyDescriptor): void {
    Object.defineProperty(this.holder, name, {
      configurable: true,
      enumerable: true,
      ...descriptor,
    });
  }
}
