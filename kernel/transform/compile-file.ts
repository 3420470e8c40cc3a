import { extname } from "node:path";
import { parse } from "acorn";
import MagicString from "magic-string";
import { addGuards, NO_WATCH } from "./guards.js";
import { locator, type SourceMaps, sourceMaps } from "./positions.js";
import { CompileError, strip } from "./strip-types.js";
import { parseModule } from "./syntax.js";
import { nameFinder, restoreClassNames } from "./written-names.js";

/** Whether a .js file is CommonJS, going by its text: a notebook's folder seldom has a package.json. */
export function isCommonJs(source: string): boolean {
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

/** Compiles a local file to an ES module that can be interrupted as a cell can. */
export async function compileFile(
  source: string,
  path: string,
): Promise<{ code: string; maps: SourceMaps }> {
  const extension = extname(path);
  const loader = extension === ".tsx" ? "tsx" : extension.endsWith("ts") ? "ts" : "jsx";
  const { code, mappings } = await strip({ text: source, inserted: [] }, loader, {}).catch(
    (error) => {
      throw error instanceof CompileError ? error.at(path) : error;
    },
  );
  const output = new MagicString(code);
  const program = parseModule(code);
  restoreClassNames(program, output, nameFinder(source, locator(sourceMaps([mappings]))));
  addGuards(program, output);
  if (code.startsWith("#!")) output.prepend("//");
  // The module's own top level is not watched: it loads once, for every cell to come.
  output.prepend(NO_WATCH);
  return {
    code: output.toString(),
    maps: sourceMaps([output.generateMap({ hires: "boundary" }).mappings, mappings]),
  };
}
