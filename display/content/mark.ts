/** A set of objects that holds none of them alive. */
export interface Mark {
  add(value: object): void;
  has(value: object): boolean;
}

/** A subclass's fields go on whatever its base's constructor returns. */
class Given {
  constructor(value: object) {
    // biome-ignore lint/correctness/noConstructorReturn: see above.
    return value;
  }
}

/**
 * As a `WeakSet`, for the thousands of short-lived objects of a render, where a real one would keep
 * the garbage collector busy. The mark is a private field, which nothing else can see.
 */
export function newMark(): Mark {
  class Marked extends Given {
    readonly #mark = true;

    static has(value: object): boolean {
      return #mark in value;
    }

    static add(value: object): void {
      if (!(#mark in value)) new Marked(value);
    }
  }
  return Marked;
}
