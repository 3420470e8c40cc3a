import { isDeepStrictEqual } from "node:util";
import { isPlainObject } from "../../display/bundle.js";
import { unlist } from "../../display/unlisted.js";
import type { ControlOptions } from "./control.js";
import { Field } from "./field.js";
import { callback, describe, isIterable, type Rules, rule, wrongValue } from "./rules.js";

/** Values, `{ label, value }` pairs, or a Map or record from labels to values. */
export type Choices<T> =
  | ReadonlyMap<string, T>
  | readonly { label: string; value: T; disabled?: boolean }[]
  | readonly T[]
  | ReadonlySet<T>
  | Readonly<Record<string, T>>;

export interface ChoiceOptions<T, Value = T> extends ControlOptions<Value> {
  options?: Choices<T>;
  format?: (value: T) => string;
}

export interface Choice<T> {
  /** What the browser sends. Unlike a position, it cannot come to mean another option. */
  key: string;
  label: string;
  value: T;
  disabled?: boolean;
}

function isPair(item: unknown): item is Omit<Choice<unknown>, "key"> {
  if (!isPlainObject(item) || !("label" in item && "value" in item)) return false;
  return Object.keys(item).every((name) => ["label", "value", "disabled"].includes(name));
}

function labelOf(value: unknown): string {
  if (Object(value) !== value) return String(value);
  if (value instanceof Date) return JSON.stringify(value).replace(/"|T00:00:00.000Z/g, "");
  const { label, name, title, toString: write } = value as Record<string, unknown>;
  const own = [label, name, title].find((text) => typeof text === "string" && text !== "");
  const writesItself = typeof write === "function" && write !== Object.prototype.toString;
  return (own as string) ?? (writesItself && !Array.isArray(value) ? `${value}` : describe(value));
}

function listOf<T>(options: Choices<T>, format: (value: T) => string = labelOf): Choice<T>[] {
  const entries =
    options instanceof Map ? [...options] : !isIterable(options) && Object.entries(options);
  const pairs = entries
    ? entries.map(([label, value]) => ({ label, value }))
    : Array.from(options as Iterable<T>, (item) =>
        isPair(item) ? item : { label: format(item), value: item },
      );
  const uses = new Map<string, number>();
  return pairs.map((pair) => {
    const label = String(pair.label);
    // HTML and forms each rewrite line breaks, and a tab is then free to mark a repeated label.
    const name = label.replace(/[\s\0]/g, " ").replace(/\p{Surrogate}/gu, " ");
    const earlier = uses.get(name) ?? 0;
    uses.set(name, earlier + 1);
    return { ...pair, label, key: earlier > 0 || !name ? `${name}\t${earlier}` : name };
  });
}

interface Index<T> {
  list: Choice<T>[];
  byKey: Map<string, Choice<T>>;
  byValue: Map<unknown, Choice<T>>;
}

/** Beside the controls, since a constructor needs it before a subclass has fields. */
const indexes = new WeakMap<object, Index<unknown>>();

/** A control whose value is taken from a list. The values never leave the kernel. */
export abstract class Chooser<T, Value = T> extends Field<Value> {
  protected static override rules: Rules = {
    ...Field.rules,
    options: rule([], "an array, a Set, a Map or a record", (given) => {
      return (
        Array.isArray(given) || given instanceof Set || given instanceof Map || isPlainObject(given)
      );
    }),
    format: callback(),
  };

  /** When they change, the value stays if it is still among them. */
  declare options: Choices<T>;
  /** Writes the label of an option that has none. */
  declare format: ((value: T) => string) | undefined;

  /** By value, the keys that the user picked last, since several options may share one value. */
  #picks = new Map<unknown, Set<string>>();

  protected override checkSettings(): void {
    if (indexes.has(this)) return;
    const list = listOf(this.options, this.format);
    indexes.set(this, {
      list,
      byKey: new Map(list.map((choice) => [choice.key, choice])),
      byValue: new Map(list.toReversed().map((choice) => [choice.value, choice])),
    });
  }

  protected override reconcile(changes: Record<string, unknown>): () => void {
    const before = indexes.get(this) as Index<unknown>;
    if ("options" in changes || "format" in changes) indexes.delete(this);
    try {
      return super.reconcile(changes);
    } catch (error) {
      indexes.set(this, before);
      throw error;
    }
  }

  protected get choices(): readonly Choice<T>[] {
    void this.options;
    return (indexes.get(this) as Index<T>).list;
  }

  /** An equal object will do, so that a value need not be the option itself. */
  protected find(value: unknown): Choice<T> | undefined {
    const { list, byValue } = indexes.get(this) as Index<T>;
    if (byValue.has(value) || Object(value) !== value) return byValue.get(value);
    return list.find((choice) => isDeepStrictEqual(choice.value, value));
  }

  /** The options to show as chosen for a value. */
  protected chosenFor(value: unknown): Choice<T>[] {
    const first = this.find(value);
    if (!first) return [];
    const { byKey } = indexes.get(this) as Index<T>;
    const picks = [...(this.#picks.get(first.value) ?? [])].flatMap((key) => byKey.get(key) ?? []);
    const own = picks.filter((pick) => Object.is(pick.value, first.value));
    return own.length > 0 ? own : [first];
  }

  protected option(value: unknown): T {
    const choice = this.find(value);
    if (choice) return choice.value;
    const labels = describe(this.choices.map(({ label }) => label));
    throw wrongValue(this, "value", `the value of one of its options, ${labels}`, value);
  }

  protected picked(key: unknown): T {
    return this.allPicked([key])[0] as T;
  }

  protected allPicked(keys: readonly unknown[]): T[] {
    const values = keys.map((key) => {
      const choice = (indexes.get(this) as Index<T>).byKey.get(key as string);
      if (choice && !choice.disabled) return choice.value;
      throw new RangeError(`${describe(key)} is not on offer.`);
    });
    this.#picks = new Map(values.map((value) => [value, new Set()]));
    for (const [at, value] of values.entries()) this.#picks.get(value)?.add(keys[at] as string);
    return values;
  }

  protected override parse(text: string, _all?: readonly unknown[]): Value {
    return this.picked(text) as unknown as Value;
  }

  /** `null` chooses nothing. */
  protected override check(value: Value): Value {
    return value === null ? value : (this.option(value) as unknown as Value);
  }

  protected override refit(value: Value | undefined): Value {
    if (value === null) return value;
    const kept = this.find(value) ?? this.choices.find(({ disabled }) => !disabled);
    return kept?.value as Value;
  }
}

unlist(Chooser.prototype, "allPicked", "choices", "chosenFor", "find", "option", "picked");
