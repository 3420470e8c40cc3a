/** Tells the echo of what is being typed from a value that the kernel means to set. */
import { BOUND } from "../../widget/protocol/markup.js";
import type { Field } from "./fields.js";

/** Their editors have parts, and lose the one that is half typed when a value is set. */
const IN_PARTS = /^(date|time|month|week)/;
const MAX_REMEMBERED = 200;

/** "1.0" and "1" say the same, and so do "a " and "a". The first may be on its way to more. */
function saysTheSame(typed: string, value: string): boolean {
  const [a, b] = [typed.trim(), value.trim()];
  return a === b || (b !== "" && Number(a) === Number(b));
}

/** The user's stay in one field, from a first key until Enter, a submit, or leaving it. */
export class Typing {
  readonly field: Field;
  isComposing = false;
  /** Whether the value now in the markup came in answer to a key. */
  #isAnswer = false;
  #isOutrun = false;
  /** What keys have sent, and no render has shown yet. */
  #unechoed: string[] = [];

  constructor(field: Field) {
    this.field = field;
  }

  sent(): void {
    if (this.#unechoed.push(this.field.value) > MAX_REMEMBERED) this.#unechoed.shift();
  }

  /** A render has changed the value. It may come long after the answer to the key that caused it. */
  rendered(isRequestOpen: boolean): void {
    const value = this.#value.toLowerCase();
    const at = this.#unechoed.findIndex((text) => saysTheSame(text.toLowerCase(), value));
    this.#unechoed.splice(0, at + 1);
    this.#isAnswer = isRequestOpen || at >= 0;
    this.#isOutrun = at >= 0 && !isRequestOpen && this.#unechoed.length > 0;
  }

  /** A control has taken all that was typed. Its markup now answers that, changed or not. */
  answered(): void {
    this.#unechoed = [];
    this.#isAnswer = true;
    this.#isOutrun = false;
  }

  /** Whether the kernel's value has to wait until the user is done. */
  get holdsBack(): boolean {
    const { field } = this;
    const value = this.#value;
    if (this.isComposing || this.#isOutrun) return true;
    if (!this.#isAnswer) return false;
    if (IN_PARTS.test(field.type) || saysTheSame(field.value, value)) return true;
    // A control keeps what it is sent, so anything else is a listener's correction. What a route
    // makes of half a text is anyone's guess, and only a change of case cannot get in the way.
    return !field.closest(`[${BOUND}]`) && field.value.toLowerCase() !== value.toLowerCase();
  }

  get #value(): string {
    return (this.field as HTMLInputElement).defaultValue;
  }
}
