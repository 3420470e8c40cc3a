/** Refuses options that are no object, and names that would be ignored without a word. */
export function checkOptions(caller: string, options: unknown, names: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new TypeError(
      `[cellwire] ${caller}() takes its options as an object, with any of: ${names.join(", ")}.`,
    );
  }
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new TypeError(
    `[cellwire] ${caller}() has no option "${unknown}". It has: ${names.join(", ")}.`,
  );
}
