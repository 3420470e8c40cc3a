import { className } from "./values/reflect.js";

/** A second value in the place of options, such as `markdown("b")`, has no keys to give it away. */
function isOptions(given: unknown, names: readonly string[]): given is object {
  if (typeof given !== "object" || given === null || Array.isArray(given)) return false;
  const name = className(given);
  if (name === undefined || name === "Object") return true;
  return !("isEscaped" in given) && names.some((option) => option in given);
}

/** Refuses options that are no object, and names that would be ignored without a word. */
export function checkOptions(
  caller: string,
  options: unknown,
  names: readonly string[],
  advice = "",
): void {
  if (!isOptions(options, names)) {
    throw new TypeError(
      `[cellwire] ${caller}() takes its options as an object, with any of: ${names.join(", ")}.${advice}`,
    );
  }
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new TypeError(
    `[cellwire] ${caller}() has no option "${unknown}". It has: ${names.join(", ")}.${advice}`,
  );
}
