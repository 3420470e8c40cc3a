/**
 * `button.onClick = listener` looks right to anyone who knows the DOM, but only hides the method.
 * It is not refused, since a subclass may keep a callback of its own under that name.
 */
export function warnWhenAssigned<T extends object>(prototype: T, name: keyof T & string): void {
  const method = prototype[name];
  Object.defineProperty(prototype, name, {
    configurable: true,
    get: (): unknown => method,
    set(this: T, value: unknown): void {
      console.warn(
        `[cellwire] Assigning to a ${this.constructor.name}'s ${name} adds no listener. Call ${name}(listener).`,
      );
      const ordinary = { writable: true, enumerable: true, configurable: true };
      Object.defineProperty(this, name, { value, ...ordinary });
    },
  });
}
