import { inspect } from "node:util";
import { currentOwner } from "../../cells/host.js";
import { ownListener } from "../../cells/listener.js";
import { isPlainObject } from "../../display/bundle.js";
import { isSilent } from "../../display/display.js";
import { unlist } from "../../display/unlisted.js";
import { listenUntilRerun } from "../../widget/cells.js";
import { type Signal, signal, untracked } from "../../widget/component/signals.js";
import { rejectIfUnattended } from "../../widget/component/unattended.js";
import { BOUND } from "../../widget/protocol/markup.js";
import { holdAnswer, refusal, withHeldAnswer } from "./answer.js";
import { type CommonSetting, Configurable, type Settings } from "./configurable.js";
import { warnWhenAssigned } from "./listener-methods.js";
import { numberFrom } from "./numbers.js";
import { route } from "./route.js";
import { flag, type Rules, text, wrongValue } from "./rules.js";

export type Listener<T> = (value: T, previous: T) => unknown;

/** What every control's constructor takes. All but `onChange` are also properties. */
export interface ControlOptions<T>
  extends Partial<Pick<Control<T>, CommonSetting | "label" | "disabled">> {
  value?: T;
  onChange?: Listener<T>;
}

function isSame(a: unknown, b: unknown): boolean {
  if (a instanceof Date && b instanceof Date) return a.getTime() === b.getTime();
  if (!Array.isArray(a) || !Array.isArray(b)) return Object.is(a, b);
  return a.length === b.length && a.every((item, index) => Object.is(item, b[index]));
}

function withoutValue(options: object): object {
  if (!isPlainObject(options)) return options;
  const { value: _value, onChange: _onChange, ...settings } = options;
  return settings;
}

/** Apart from Control, because the build turns a decorated class's private fields into WeakMaps. */
abstract class Receiver extends Configurable {
  /** The route that takes what the user entered, as `value`. */
  @route
  protected change(sent: { value?: unknown }): Promise<void> | undefined {
    return this.receive(sent.value);
  }

  protected abstract receive(sent: unknown): Promise<void> | undefined;
}

/**
 * A component with a value that both the user and kernel code can change. Extend it to write a
 * control of your own.
 *
 * @example
 * class Stars extends Control<number> {
 *   render() {
 *     return [1, 2, 3].map((n) => <button {...this.bind({ value: n })}>{n > this.value ? "☆" : "★"}</button>);
 *   }
 * }
 * new Stars({ value: 2 })
 */
export abstract class Control<T> extends Receiver {
  protected static override rules: Rules = {
    ...Configurable.rules,
    label: text(),
    disabled: flag(),
  };

  declare label: string;
  declare disabled: boolean;

  readonly #value: Signal<T>;
  readonly #born = currentOwner();
  #listeners: Set<Listener<T>> | undefined;

  constructor(options: ControlOptions<T> = {}) {
    super(withoutValue(options));
    const { value, onChange } = options;
    this.#value = signal(undefined as T);
    this.#value.value = untracked(() => {
      this.checkSettings();
      return value === undefined ? this.refit(undefined) : this.check(value);
    });
    if (onChange !== undefined) this.onChange(onChange);
  }

  /** Reading it in a view, computed or effect makes that follow the control. */
  get value(): T {
    return this.#value.value;
  }

  set value(value: T) {
    this.#assign(untracked(() => this.check(value)));
  }

  /**
   * Calls `listener` after each change, by the user or by code. Returns a function that stops it.
   * While an async listener works, the user's next change waits, and a drag keeps only its newest.
   *
   * @example
   * slider.onChange((value, previous) => console.log(value - previous));
   */
  onChange(listener: Listener<T>): () => void {
    if (typeof listener !== "function") throw wrongValue(this, "listener", "a function", listener);
    const own: Listener<T> = ownListener((value, previous) => listener(value, previous));
    this.#listeners ??= new Set();
    this.#listeners.add(own);
    const stop = listenUntilRerun(this.#born, () => this.#listeners?.delete(own));
    isSilent.add(stop);
    return stop;
  }

  /**
   * Resolves to the value after its next change. It rejects if it holds up a run with no browser.
   *
   * @example
   * const size = await slider.nextChange();
   */
  nextChange(): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      const ending =
        <Result>(settle: (result: Result) => void) =>
        (result: Result): void => {
          for (const stop of stops) stop();
          settle(result);
        };
      const stops = [
        this.onChange(ending(resolve)),
        rejectIfUnattended(`a ${this.constructor.name}`, ending(reject)),
      ];
    });
  }

  /**
   * The value after each change. Of those made while the loop's body runs, it gives the newest.
   *
   * @example
   * for await (const size of slider.changes()) if (size > 50) break;
   */
  async *changes(): AsyncGenerator<T, never> {
    for (let seen = this.#value.peek(); ; yield seen) {
      while (isSame(seen, this.#value.peek())) await this.nextChange();
      seen = this.#value.peek();
    }
  }

  protected receive(sent: unknown): Promise<void> | undefined {
    this.requireUsable();
    const all = [sent ?? []].flat() as (string | File)[];
    let value: T;
    try {
      value = this.check(this.parse(typeof all[0] === "string" ? all[0] : "", all));
    } catch (error) {
      throw refusal(error);
    }
    return this.respond(() => this.#assign(value));
  }

  /**
   * The attributes that make an element send its value, or those of the inputs inside it. With
   * `value` it sends that, as a button would. `trigger` is an `hx-trigger`, such as "input".
   */
  protected bind(
    options: { trigger?: string; value?: string | number | boolean } = {},
  ): Record<string, string | true | undefined> {
    return {
      "hx-post": this.url("change", { value: options.value }),
      "hx-trigger": options.trigger,
      [BOUND]: true,
      disabled: this.disabled || undefined,
    };
  }

  /**
   * Makes a value of what the browser sent, or throws to refuse it. By default the text becomes a
   * number or a boolean if the present value is one.
   */
  protected parse(text: string, _all: readonly (string | File)[]): T {
    if (typeof this.value === "number") return numberFrom(text) as T;
    if (typeof this.value !== "boolean") return text as T;
    if (text === "true" || text === "false") return (text === "true") as T;
    throw wrongValue(this, "value", "true or false", text);
  }

  /**
   * Sees each value, from the user or from code, and returns it, corrects it, or throws. The first
   * call comes from the constructor, before a subclass's own fields exist.
   */
  protected check(value: T): T {
    return value;
  }

  /** The value to hold after a change of settings, or at first when none was given. */
  protected refit(value: T | undefined): T {
    return value === undefined ? (value as T) : this.check(value);
  }

  /** Throws if the settings contradict each other. */
  protected checkSettings(): void {}

  /** Applies a user's change. The browser is answered when the result settles. */
  protected respond(apply: () => void): Promise<void> | undefined {
    return withHeldAnswer(apply);
  }

  /** Called after each change of the value, before the listeners. */
  protected changed(): void {}

  protected override reconcile(changes: Settings): () => void {
    this.checkSettings();
    const value = "value" in changes ? this.check(changes.value as T) : this.refit(this.value);
    return () => this.#assign(value);
  }

  [inspect.custom](): object {
    return untracked(() => ({ label: this.label, value: this.value }));
  }

  #assign(value: T): void {
    const previous = this.#value.peek();
    if (isSame(value, previous)) return;
    const failures: unknown[] = [];
    const attempt = (task: () => unknown): void => {
      try {
        const result = task();
        if (result instanceof Promise) holdAnswer(result);
      } catch (error) {
        failures.push(error);
      }
    };
    attempt(() => {
      this.#value.value = value;
      this.changed();
    });
    for (const listener of [...(this.#listeners ?? [])]) {
      // An effect or a listener has set another value, and all have been told of that one.
      if (!Object.is(this.#value.peek(), value)) break;
      attempt(() => untracked(() => listener(value, previous)));
    }
    if (failures.length > 0) throw failures[0];
  }
}

unlist(
  Control.prototype,
  "bind",
  "change",
  "changed",
  "check",
  "checkSettings",
  "parse",
  "receive",
  "refit",
  "respond",
);

warnWhenAssigned(Control.prototype, "onChange");
