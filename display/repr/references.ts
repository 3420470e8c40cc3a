import { token } from "./parts.js";

/** Values are escaped, so none can forge one of these. */
const PLACES = /<!--repr (\d+)-->/g;

/** Numbers the objects that are met more than once. */
export class References {
  #ids = new Map<unknown, number>();
  #numbers = new Map<number, number>();

  has(value: unknown): boolean {
    return this.#ids.has(value);
  }

  /** Returns a place for the object's number, as it is not yet known whether it needs one. */
  add(value: unknown): string {
    const id = this.#ids.get(value) ?? this.#ids.size;
    this.#ids.set(value, id);
    return `<!--repr ${id}-->`;
  }

  pointTo(value: unknown, relation: "Circular" | "Shared"): string {
    const id = this.#ids.get(value) as number;
    const number = this.#numbers.get(id) ?? this.#numbers.size + 1;
    this.#numbers.set(id, number);
    return token("reference", `${relation} #${number}`);
  }

  fillPlaces(markup: string): string {
    return markup.replace(PLACES, (_, id: string) => {
      const number = this.#numbers.get(Number(id));
      return number ? `${token("reference", `#${number}`)} ` : "";
    });
  }
}
