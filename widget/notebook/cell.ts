import type { NotebookOutput } from "../../notebook/nbformat.js";

interface CellOfType<Type> {
  readonly cell_type: Type;
  readonly id: string;
  /** One string, never a list of lines. */
  readonly source: string;
  readonly metadata: { readonly tags?: readonly string[]; readonly [key: string]: unknown };
}

/** A cell of the document, as nbformat 4.5 has it. It is frozen. */
export type DocumentCell =
  | (CellOfType<"code"> & {
      readonly execution_count: number | null;
      readonly outputs: readonly NotebookOutput[];
    })
  | (CellOfType<"markdown"> & Attachments)
  | (CellOfType<"raw"> & Attachments);

interface Attachments {
  readonly attachments?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
}

/** A cell in the two parts that change apart. */
export interface CellParts {
  readonly id: string;
  readonly fields: object;
  readonly outputs: readonly object[];
}

export function frozenCopy<T>(value: T): T {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return Object.freeze(value.map(frozenCopy)) as T;
  const entries = Object.entries(value).map(([key, item]) => [key, frozenCopy(item)]);
  return Object.freeze(Object.fromEntries(entries));
}

/** `outputs` is a getter, so that only the views that read it follow it. */
export function documentCell(id: string, fields: object, outputs: () => unknown): DocumentCell {
  const { cell_type, source, metadata, execution_count = null, attachments } = Object(fields);
  const text = [source ?? ""].flat().join("");
  const cell = { cell_type, id, source: text, metadata: frozenCopy(metadata ?? {}) };
  if (cell_type !== "code")
    return Object.freeze(attachments ? { ...cell, attachments: frozenCopy(attachments) } : cell);
  const code = Object.defineProperties(
    { ...cell, execution_count },
    {
      outputs: { get: outputs, enumerable: true },
      [Symbol.for("nodejs.util.inspect.custom")]: { value: (): object => ({ ...code }) },
    },
  );
  return Object.freeze(code);
}
