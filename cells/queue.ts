/** A first-in, first-out list whose `shift` stays cheap however long it gets. */
export class Queue<T> {
  #items: (T | undefined)[] = [];
  #head = 0;

  get length(): number {
    return this.#items.length - this.#head;
  }

  /** As `Array.prototype.at`. */
  at(index: number): T | undefined {
    return this.#items[index < 0 ? this.#items.length + index : this.#head + index];
  }

  push(item: T): void {
    this.#items.push(item);
  }

  pop(): T | undefined {
    return this.length > 0 ? this.#items.pop() : undefined;
  }

  shift(): T | undefined {
    if (this.length === 0) return undefined;
    const item = this.#items[this.#head];
    this.#items[this.#head++] = undefined;
    if (this.#head >= this.length) this.#items = this.#items.slice(this.#head);
    else return item;
    this.#head = 0;
    return item;
  }
}
