import { extname } from "node:path";
import { parse } from "acorn";
import MagicString from "magic-string";
import { addGuards, NO_WATCH } from "./guards.js";
import { jsxSettings } from "./jsx-settings.js";
import { addOwnership } from "./ownership.js";
import { locator, type SourceMaps, sourceMaps } from "./positions.js";
import { CompileError, type Stripped, strip, stripSync } from "./strip-types.js";
import { parseModule } from "./syntax.js";
import { nameFinder, restoreNames } from "./written-names.js";

export interface CompiledModule {
  code: string;
  maps: SourceMaps;
}

/** Whether a .js file is CommonJS, going by its text: a notebook's folder seldom has a package.json. */
function isCommonJs(source: string): boolean {
  try {
    parse(source, {
      ecmaVersion: "latest",
      sourceType: "script",
      allowReturnOutsideFunction: true,
    });
    return /\b(require|module|exports)\b/.test(source);
  } catch {
    return false;
  }
}

/** The arguments for `strip`, or undefined for a CommonJS file. */
function stripArguments(source: string, path: string): Parameters<typeof strip> | undefined {
  const extension = extname(path);
  if (extension === ".js" && isCommonJs(source)) return undefined;
  const loader = extension === ".tsx" ? "tsx" : extension.endsWith("ts") ? "ts" : "jsx";
  const mayHoldJsx = loader !== "ts" && /<\/|\/>/.test(source);
  return [{ text: source, inserted: [] }, loader, mayHoldJsx ? jsxSettings(path) : {}];
}

function finish({ code, mappings }: Stripped, source: string): CompiledModule {
  const output = new MagicString(code);
  const program = parseModule(code);
  restoreNames(program, output, nameFinder(source, locator(sourceMaps([mappings]))));
  addOwnership(program, output);
  addGuards(program, output);
  if (code.startsWith("#!")) output.prepend("//");
  // An interrupt does not end the module's top level, since later cells need the module too.
  output.prepend(NO_WATCH);
  return {
    code: output.toString(),
    maps: sourceMaps([output.generateMap({ hires: "boundary" }).mappings, mappings]),
  };
}

/** Compiles a local file to an ES module that can be interrupted as a cell can, unless it is CommonJS. */
export async function compileFile(
  source: string,
  path: string,
): Promise<CompiledModule | undefined> {
  try {
    const args = stripArguments(source, path);
    return args && finish(await strip(...args), source);
  } catch (error) {
    throw error instanceof CompileError ? error.at(path) : error;
  }
}

export function compileFileSync(source: string, path: string): CompiledModule | undefined {
  try {
    const args = stripArguments(source, path);
    return args && finish(stripSync(...args), source);
  } catch (error) {
    throw error instanceof CompileError ? error.at(path) : error;
  }
}
