/** Variables as properties of one object, so that any of them can be declared again. */
export class Variables {
  readonly #holder: object;
  /** The names of a declaration that has not finished, and what they were before. */
  readonly #unfinished = new Map<string, PropertyDescriptor | undefined>();
  protected readonly liveImports = new Map<string, () => unknown>();

  constructor(holder: object) {
    this.#holder = holder;
  }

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

  /** Takes back a declaration whose value threw. */
  abandon(): void {
    for (const [name, before] of this.#unfinished) {
      if (this.own(name)?.value !== before?.value) continue;
      if (before) this.define(name, before);
      else Reflect.deleteProperty(this.#holder, name);
    }
    this.#unfinished.clear();
  }

  /** Binds an import. If `live`, it is read anew on each use, as an exported `let` may change. */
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
    return Object.getOwnPropertyDescriptor(this.#holder, name);
  }

  protected define(name: string, descriptor: PropertyDescriptor): void {
    Object.defineProperty(this.#holder, name, {
      configurable: true,
      enumerable: true,
      ...descriptor,
    });
  }
}
