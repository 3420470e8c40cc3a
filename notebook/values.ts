/** Checks that all encoders make on a value. Their errors give the path to the invalid part. */

export type Path = (string | number)[];

/** Python's notebook libraries are recursive. A few hundred levels make the whole file unreadable. */
const MAX_DEPTH = 100;
const MAX_VALUES = 10_000_000;

/** Thrown for a part of a value that an encoder cannot store. */
export class EncodingError extends Error {
  constructor(path: Path, problem: string) {
    const steps = path.map((step) =>
      typeof step === "string" && /^[\p{L}_$][\p{L}\d_$]*$/u.test(step)
        ? `.${step}`
        : `[${JSON.stringify(step)}]`,
    );
    super(`value${steps.join("")} ${problem}`);
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: object | null = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Plain assignment to `__proto__` would change the prototype instead. */
export function setField(record: object, key: string | number, value: unknown): void {
  if (key !== "__proto__") (record as Record<string, unknown>)[key] = value;
  else Object.defineProperty(record, key, { value, ...ORDINARY });
}

const ORDINARY = { enumerable: true, writable: true, configurable: true };

export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (typeof value === "number" && !Number.isFinite(value)) return String(value);
  const name: string =
    typeof value !== "object" || isRecord(value)
      ? typeof value
      : Object.getPrototypeOf(value).constructor?.name || "object";
  return `${/^[aeio]/i.test(name) ? "an" : "a"} ${name}`;
}

export function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace("[cellwire] ", "");
}

/** Traverses a value and tracks the current path. It throws at a cycle or a limit. */
export class Walk {
  readonly #path: Path = [];
  readonly #ancestors = new Set<object>();
  #count = 0;

  refuse(problem: string, ...further: Path): never {
    throw new EncodingError([...this.#path, ...further], problem);
  }

  /** A lone surrogate cannot be encoded as UTF-8, so Jupyter could not save the notebook. */
  text(text: string): string {
    return /\p{Surrogate}/u.test(text) ? this.refuse("has half of a surrogate pair") : text;
  }

  list<T>(list: readonly unknown[], visit: (item: unknown) => T): T[] {
    this.#enter(list, list.length);
    const copy: T[] = [];
    for (let index = 0; index < list.length; index++) {
      this.#path.push(index);
      copy.push(visit(list[index]));
      this.#path.pop();
    }
    const extra = Object.keys(list)[list.length];
    if (extra !== undefined) this.refuse("is a named property of an array", extra);
    this.#ancestors.delete(list);
    return copy;
  }

  record(
    record: Record<string, unknown>,
    visit: (item: unknown, key: string) => unknown,
  ): Record<string, unknown> {
    const keys = Object.keys(record);
    this.#enter(record, keys.length);
    for (const symbol of Object.getOwnPropertySymbols(record)) {
      if (Object.getOwnPropertyDescriptor(record, symbol)?.enumerable) {
        this.refuse(`has the symbol key ${String(symbol)}`);
      }
    }
    const copy: Record<string, unknown> = {};
    for (const key of keys) {
      this.#path.push(key);
      setField(copy, this.text(key), visit(record[key], key));
      this.#path.pop();
    }
    this.#ancestors.delete(record);
    return copy;
  }

  #enter(container: object, size: number): void {
    if (this.#ancestors.has(container)) this.refuse("is a cycle: it contains itself");
    if (this.#ancestors.size >= MAX_DEPTH) {
      throw new EncodingError(
        this.#path.slice(0, 3),
        `is nested more than ${MAX_DEPTH} levels deep`,
      );
    }
    this.#count += size;
    if (this.#count > MAX_VALUES) throw new EncodingError([], "holds more than 10 million values");
    this.#ancestors.add(container);
  }
}
