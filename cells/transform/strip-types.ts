import type { Loader, TransformFailure, TransformOptions } from "esbuild";
import { transform, transformSync } from "../esbuild-service.js";
import { withOperand, withoutOperand } from "./folded-result.js";
import { beforeInsertions, type Position } from "./positions.js";
import { type Reading, readings } from "./readings.js";

export interface Stripped {
  code: string;
  mappings: string;
  inserted: Position[];
}

export class CompileError extends Error {
  readonly position: Position;

  constructor(message: string, position: Position) {
    super(message);
    this.position = position;
  }

  /** The error to show. `label` names the cell or file in its stack. */
  at(label: string): SyntaxError {
    const error = new SyntaxError(this.message);
    error.stack = `SyntaxError: ${this.message}\n    at ${label}:${this.position.line}:${this.position.column + 1}`;
    return error;
  }
}

function withDefaults(loader: Loader, options: TransformOptions): TransformOptions {
  return {
    loader,
    target: `node${process.versions.node}`,
    supported: { decorators: false, using: false, "import-attributes": true },
    jsx: "automatic",
    jsxImportSource: "cellwire",
    jsxSideEffects: true,
    charset: "utf8",
    sourcemap: "external",
    sourcesContent: false,
    logLevel: "silent",
    ...options,
  };
}

function asCompileError(error: unknown, inserted: Position[]): unknown {
  const [first] = (error as TransformFailure).errors ?? [];
  if (!first?.location) return error;
  const { line, column: bytes, lineText } = first.location;
  const column = Buffer.from(lineText).subarray(0, bytes).toString().length;
  return new CompileError(first.text, beforeInsertions({ line, column }, inserted));
}

/** Turns TypeScript, JSX and decorators into JavaScript that this Node runs. */
export async function strip(
  { text, inserted }: Reading,
  loader: Loader,
  options: TransformOptions,
): Promise<Stripped> {
  try {
    const { code, map } = await transform(text, withDefaults(loader, options));
    return { code, mappings: JSON.parse(map).mappings, inserted };
  } catch (error) {
    throw asCompileError(error, inserted);
  }
}

export function stripSync(
  { text, inserted }: Reading,
  loader: Loader,
  options: TransformOptions,
): Stripped {
  try {
    const { code, map } = transformSync(text, withDefaults(loader, options));
    return { code, mappings: JSON.parse(map).mappings, inserted };
  } catch (error) {
    throw asCompileError(error, inserted);
  }
}

async function stripKeepingResult(
  reading: Reading,
  loader: Loader,
  options: TransformOptions,
): Promise<Stripped> {
  const text = withOperand(reading.text);
  const kept = await strip({ ...reading, text }, loader, options).catch(() => undefined);
  const code = kept && withoutOperand(kept.code);
  return kept && code ? { ...kept, code } : strip(reading, loader, options);
}

/** Compiles the first reading of a cell that is valid, as TSX or else as plain TypeScript. */
export async function stripCell(source: string): Promise<Stripped> {
  const options: TransformOptions = {
    // Statements are hoisted to just after this, so there must be something to come after.
    banner: ";",
    // Unused imports are kept, because a later cell may use them.
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
  };
  let furthest: CompileError | undefined;
  for (const reading of readings(source)) {
    for (const loader of reading.needsJsx ? (["tsx"] as const) : (["tsx", "ts"] as const)) {
      try {
        return await stripKeepingResult(reading, loader, options);
      } catch (error) {
        if (!(error instanceof CompileError)) throw error;
        if (reading.isGuess) continue;
        // The reading that got furthest is most likely the one the writer had in mind.
        if (!furthest || isFurther(error.position, furthest.position, loader)) furthest = error;
      }
    }
  }
  throw furthest;
}

/** Within a line the TSX error is preferred, since plain TypeScript reads a tag as a cast. */
function isFurther(a: Position, b: Position, loader: Loader): boolean {
  return a.line > b.line || (loader === "tsx" && a.line === b.line && a.column > b.column);
}
