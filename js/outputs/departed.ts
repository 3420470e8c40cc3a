const MAX_TOTAL_LENGTH = 16 * 1024 * 1024;

/**
 * The content of changed outputs that have left the document, for when an undo brings one back with
 * its first HTML. Most never return, as their cell ran again, so the oldest make room.
 */
export class DepartedOutputs {
  #htmlById = new Map<string, string>();
  #length = 0;

  keep(id: string, html: string): void {
    this.take(id);
    this.#htmlById.set(id, html);
    this.#length += html.length;
    for (const oldest of this.#htmlById.keys()) {
      if (this.#length <= MAX_TOTAL_LENGTH || oldest === id) break;
      this.take(oldest);
    }
  }

  take(id: string): string | undefined {
    const html = this.#htmlById.get(id);
    this.#htmlById.delete(id);
    this.#length -= html?.length ?? 0;
    return html;
  }
}
