import { isDeepStrictEqual } from "node:util";
import { batch } from "@preact/signals-core";
import { type Signal, TrackedSignal } from "../component/signals.js";
import { type Encoded, encodeTrait } from "../protocol/widgets.js";

export interface TraitsDelegate {
  /** Throws if nothing may be set any more. */
  checkOpen(): void;
  /** Kernel code has set a trait to something that the pages lack. */
  send(encoded: Encoded): void;
  changed(name: string, value: unknown, previous: unknown): void;
}

class Trait extends TrackedSignal<unknown> {
  #write: (value: unknown) => void;

  constructor(write: (value: unknown) => void) {
    super(undefined);
    this.#write = write;
  }

  override get value(): unknown {
    return super.value;
  }

  override set value(value: unknown) {
    this.#write(value);
  }

  store(value: unknown): void {
    super.value = value;
  }
}

/** A widget's state: each trait as a signal, and as it travels. */
export class Traits {
  readonly encoded: Map<string, Encoded> = new Map();
  #signals = new Map<string, Trait>();
  #delegate: TraitsDelegate;

  constructor(state: object, delegate: TraitsDelegate) {
    this.#delegate = delegate;
    for (const [name, value] of Object.entries(state)) {
      this.encoded.set(name, encodeTrait(name, value));
      this.#trait(name).store(value);
    }
  }

  signal(name: string): Signal<unknown> {
    return this.#trait(name);
  }

  /** All traits change before any listener runs, since they often belong together. */
  accept(changes: [Encoded, unknown][]): void {
    const before = changes.map(([{ name }]) => this.#trait(name).peek());
    for (const [encoded] of changes) this.encoded.set(encoded.name, encoded);
    batch(() => {
      for (const [{ name }, value] of changes) this.#trait(name).store(value);
    });
    changes.forEach(([{ name }, value], index) => {
      if (!isDeepStrictEqual(before[index], value))
        this.#delegate.changed(name, value, before[index]);
    });
  }

  #trait(name: string): Trait {
    const trait = this.#signals.get(name) ?? new Trait((value) => this.#write(name, value));
    this.#signals.set(name, trait);
    return trait;
  }

  /** Compares what would travel, so that a value that was changed in place does. */
  #write(name: string, value: unknown): void {
    this.#delegate.checkOpen();
    const encoded = encodeTrait(name, value);
    if (!isDeepStrictEqual(encoded, this.encoded.get(name))) this.#delegate.send(encoded);
    this.accept([[encoded, value]]);
  }
}
