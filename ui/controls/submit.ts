import { currentOwner } from "../../cells/host.js";
import { ownListener } from "../../cells/listener.js";
import { isPlainObject } from "../../display/bundle.js";
import { isSilent } from "../../display/display.js";
import { unlist } from "../../display/unlisted.js";
import { listenUntilRerun } from "../../widget/cells.js";
import { signal } from "../../widget/component/signals.js";
import type { Attributes, Markup } from "../../widget/output/element.js";
import { SUBMIT_URL } from "../../widget/protocol/controls.js";
import { BOUND } from "../../widget/protocol/markup.js";
import { failureMarkup } from "./answer.js";
import type { ControlOptions } from "./control.js";
import { Field } from "./field.js";
import { warnWhenAssigned } from "./listener-methods.js";
import { route } from "./route.js";
import { wrongValue } from "./rules.js";

type SubmitListener = (text: string) => unknown;

export interface SubmittableOptions extends ControlOptions<string> {
  onSubmit?: SubmitListener;
}

/** A field whose text the user can hand in with Enter. */
export abstract class Submittable extends Field<string> {
  readonly #born = currentOwner();
  readonly #listeners = signal<readonly SubmitListener[]>([]);
  readonly #failure = signal<Markup | false>(false);

  constructor(options: SubmittableOptions) {
    const { onSubmit, ...rest } = Object(options) as SubmittableOptions;
    super(isPlainObject(options) ? rest : options);
    if (onSubmit !== undefined) this.onSubmit(onSubmit);
  }

  /**
   * Calls `listener` at each Enter, or Ctrl+Enter in a `TextArea`, also if the text is unchanged.
   * Returns a function that stops it.
   *
   * @example
   * item.onSubmit((text) => { todo.push(text); item.value = ""; });
   */
  onSubmit(listener: SubmitListener): () => void {
    if (typeof listener !== "function") throw wrongValue(this, "listener", "a function", listener);
    const own: SubmitListener = ownListener(listener);
    this.#listeners.value = [...this.#listeners.peek(), own];
    const stop = listenUntilRerun(this.#born, () => {
      this.#listeners.value = this.#listeners.peek().filter((other) => other !== own);
    });
    isSilent.add(stop);
    return stop;
  }

  /** The route of Enter. It does not wait for listeners, so a field that one empties is empty at once. */
  @route
  protected submit({ value }: { value?: unknown }): Promise<void> | undefined {
    const changing = this.receive(value);
    const text = this.value;
    this.#failure.value = false;
    for (const listener of this.#listeners.value) void this.#tell(listener, text);
    return changing;
  }

  protected override rootAttributes(names: string): Attributes {
    const attributes = super.rootAttributes(names);
    if (this.#listeners.value.length === 0) return attributes;
    return { ...attributes, [SUBMIT_URL]: this.url("submit"), [BOUND]: true };
  }

  protected override field(kind: string, input: Markup, ...after: (Markup | false)[]): Markup {
    return super.field(kind, input, ...after, this.#failure.value);
  }

  async #tell(listener: SubmitListener, text: string): Promise<void> {
    try {
      await listener(text);
    } catch (error) {
      this.#failure.value = failureMarkup(error);
    }
  }
}

unlist(Submittable.prototype, "submit");

warnWhenAssigned(Submittable.prototype, "onSubmit");
