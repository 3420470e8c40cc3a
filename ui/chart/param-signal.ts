import { isDeepStrictEqual } from "node:util";
import { computed, type ReadonlySignal, TrackedSignal } from "../../widget/component/signals.js";

/** A signal whose value is kept elsewhere. It stays the same object while it says the same. */
export class ParamSignal extends TrackedSignal<unknown> {
  #read: () => unknown;
  #write: (value: unknown) => void;
  #isReadBySpec: () => boolean;
  #settled: ReadonlySignal<unknown>;

  constructor(read: () => unknown, write: (value: unknown) => void, isReadBySpec: () => boolean) {
    super(undefined);
    this.#read = read;
    this.#write = write;
    this.#isReadBySpec = isReadBySpec;
    let last: unknown;
    this.#settled = computed(() => {
      const value = read();
      if (!isDeepStrictEqual(value, last)) last = value;
      return last;
    });
  }

  override get value(): unknown {
    // The computed depends on the spec, so the spec cannot depend on it.
    return this.#isReadBySpec() ? this.#read() : this.#settled.value;
  }

  override set value(value: unknown) {
    this.#write(value);
  }
}
