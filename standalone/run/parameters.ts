/** Parameters, read and injected as papermill does it. */
import { parse } from "acorn";
import { sourceOf, tagsOf } from "../../notebook/code-cells.js";
import type { NotebookJson } from "../../notebook/file.js";
import { parseJson } from "../../notebook/json/parse.js";
import { isRecord } from "../../notebook/values.js";

export type Parameters = Map<string, unknown>;

const INJECTED = "injected-parameters";
const NAME = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;
/** What Python's `int` and `float` take. */
const DIGITS = String.raw`\d+(?:_\d+)*`;
const INTEGER = new RegExp(`^[+-]?${DIGITS}$`);
const FLOAT = new RegExp(
  String.raw`^[+-]?(?:${DIGITS}(?:\.(?:${DIGITS})?)?|\.${DIGITS})(?:e[+-]?${DIGITS})?$`,
  "i",
);
const NOT_FINITE = /^[+-]?(?:nan|inf|infinity)$/i;
const WORDS = new Map<string, unknown>([
  ["True", true],
  ["true", true],
  ["False", false],
  ["false", false],
  ["None", null],
  ["null", null],
]);

function numberFrom(text: string): number | bigint | undefined {
  if (NOT_FINITE.test(text)) return Number(text.replace(/inf.*/i, "Infinity"));
  if (!FLOAT.test(text)) return undefined;
  const digits = text.replaceAll("_", "");
  const isRounded = INTEGER.test(text) && !Number.isSafeInteger(Number(digits));
  return isRounded ? BigInt(digits) : Number(digits);
}

function valueFrom(text: string): unknown {
  if (WORDS.has(text)) return WORDS.get(text);
  if (!/^["[{]/.test(text)) return numberFrom(text.trim()) ?? text;
  try {
    return parseJson(text);
  } catch {
    // Such as "[draft] Sales".
    return text;
  }
}

function canBeDeclared(name: string): boolean {
  try {
    return NAME.test(name) && !!parse(`let ${name}`, { ecmaVersion: 2022, sourceType: "module" });
  } catch {
    return false;
  }
}

/** From a list of `name=value`. The last of a name wins. */
export function readParameters(assignments: string[]): Parameters {
  return new Map(
    assignments.map((assignment) => {
      const at = assignment.indexOf("=");
      if (at < 0) throw new Error(`-p takes name=value, and "${assignment}" has no "=".`);
      const name = assignment.slice(0, at);
      if (!canBeDeclared(name)) throw new Error(`"${name}" cannot be the name of a variable.`);
      return [name, valueFrom(assignment.slice(at + 1))];
    }),
  );
}

export function literalOf(value: unknown): string {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "number") return Object.is(value, -0) ? "-0" : String(value);
  if (Array.isArray(value)) return `[${value.map(literalOf).join(", ")}]`;
  if (!isRecord(value)) return JSON.stringify(value);
  const fields = Object.entries(value).map(([key, field]) => {
    // Without brackets, this one key would set the prototype.
    const written = key === "__proto__" ? '["__proto__"]' : JSON.stringify(key);
    return `${written}: ${literalOf(field)}`;
  });
  return `{${fields.join(", ")}}`;
}

function warningsFor(names: string[], defaults: Record<string, unknown> | undefined): string[] {
  if (!defaults) {
    return [
      'No cell has the tag "parameters". The values are set first, so any cell may overwrite them.',
    ];
  }
  const words = new Set(sourceOf(defaults).split(/[^\p{ID_Continue}$]+/u));
  const unknown = names.filter((name) => !words.has(name));
  return unknown.map((name) => `The cell tagged "parameters" has no "${name}".`);
}

/** Puts a cell that declares them after the defaults, or in place of an earlier one. Returns warnings. */
export function injectParameters(notebook: NotebookJson, parameters: Parameters): string[] {
  if (parameters.size === 0) return [];
  const { cells, metadata } = notebook;
  const tagged = (tag: string): number => cells.findIndex((cell) => tagsOf(cell).includes(tag));
  const [defaults, earlier] = [tagged("parameters"), tagged(INJECTED)];
  const warnings = warningsFor([...parameters.keys()], cells[defaults]);
  const lines = [...parameters].map(([name, value]) => `let ${name} = ${literalOf(value)};\n`);
  const source = `// Parameters\n${lines.join("")}`;
  const cell = { cell_type: "code", metadata: { tags: [INJECTED] }, source };
  if (earlier >= 0) cells[earlier] = cell;
  else cells.splice(defaults + 1, 0, cell);
  metadata.papermill = {
    ...Object(metadata.papermill),
    parameters: Object.fromEntries(parameters),
  };
  return warnings;
}
