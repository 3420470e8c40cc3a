/** Editable content is a field whose value is its children, so a patch to them waits for the user. */
export class Editable {
  #element: Element | undefined;
  #resume: (() => void) | undefined;

  typedIn(element: Element): void {
    this.#element = element;
  }

  awaitTyping(element: Element, resume: () => void): boolean {
    if (element === this.#element) this.#resume = resume;
    return element === this.#element;
  }

  done(): void {
    // Not at once: a patch that takes the focus away may be under way.
    if (this.#resume) queueMicrotask(this.#resume);
    this.#element = this.#resume = undefined;
  }
}
