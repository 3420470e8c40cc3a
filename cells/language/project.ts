import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import type * as TypeScript from "typescript-service";
import { fileStamp } from "../modules/file-stamp.js";
import { isOurs, withoutNpmPrefix } from "../modules/protocol.js";
import { jsxSettings } from "../transform/jsx-settings.js";
import { type CellModule, HIDDEN } from "./cell-modules.js";
import { ts } from "./typescript.js";

const OUR_FILE = fileURLToPath(import.meta.url);
const OUR_FOLDER = `${dirname(OUR_FILE).replaceAll("\\", "/")}/`;
const NODE_TYPES = createRequire(import.meta.url).resolve("@types/node/package.json");
/** What a tsconfig.json may change. The rest describes how the kernel runs cells. */
const USERS_OPTIONS =
  /^(paths|pathsBasePath|baseUrl|strict\w*|noImplicit\w+|noUncheckedIndexedAccess|exactOptionalPropertyTypes|useUnknownInCatchVariables)$/;
const GLOBALS = `/**
 * Asks the user for a line of text. A string after the message is the default answer.
 * @example const token = await prompt("Token", { password: true });
 */
declare function prompt(message?: string, options?: string | { password?: boolean }): Promise<string>;
declare var _: any;
/** The results of earlier cells, by their numbers. */
declare var Out: Record<number, any>;`;

/** TypeScript reads these two members of a host, but its types do not declare them. */
interface Host extends TypeScript.LanguageServiceHost {
  hasInvalidatedResolutions(): boolean;
  getModuleResolutionCache(): TypeScript.ModuleResolutionCache;
}

function compilerOptions(folder: string): TypeScript.CompilerOptions {
  const path = ts.findConfigFile(folder, ts.sys.fileExists);
  const host = {
    ...ts.sys,
    readDirectory: () => [],
    onUnRecoverableConfigFileDiagnostic(): void {},
  };
  const users = path ? ts.getParsedCommandLineOfConfigFile(path, {}, host)?.options : {};
  return {
    strict: true,
    ...Object.fromEntries(Object.entries(users ?? {}).filter(([name]) => USERS_OPTIONS.test(name))),
    target: ts.ScriptTarget.ESNext,
    lib: ["lib.esnext.d.ts"],
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    moduleDetection: ts.ModuleDetectionKind.Force,
    customConditions: ["node"],
    jsx: ts.JsxEmit.ReactJSX,
    jsxImportSource: "cellwire",
    types: ["node"],
    typeRoots: [dirname(dirname(NODE_TYPES))],
    allowImportingTsExtensions: true,
    allowJs: true,
    resolveJsonModule: true,
    skipLibCheck: true,
    noEmit: true,
  };
}

/** The files that the language service sees: cells in memory, and the rest on disk. */
export class Project {
  readonly service: TypeScript.LanguageService;
  readonly #folder: string;
  readonly #cells = new Map<string, string>();
  readonly #packageStamps = new Map<string, string>();
  readonly #texts = new Map<string, { stamp: string; text: string | undefined }>();
  readonly #resolutions: TypeScript.ModuleResolutionCache;
  #options: TypeScript.CompilerOptions;
  #version = 0;
  #staleVersion = 0;

  constructor(folder: string) {
    this.#folder = folder;
    this.#options = compilerOptions(folder);
    this.#resolutions = ts.createModuleResolutionCache(folder, (name) => name);
    this.service = ts.createLanguageService(this.#host());
  }

  /** Call before `show` when packages or settings may have changed. */
  forgetDisk(): void {
    this.#options = compilerOptions(this.#folder);
    this.#resolutions.clear();
    this.#packageStamps.clear();
    this.#staleVersion = this.#version + 1;
  }

  show(modules: Iterable<CellModule>): void {
    this.#version++;
    this.#cells.clear();
    this.#cells.set(`${this.#folder}/${HIDDEN}-globals.d.ts`, GLOBALS);
    for (const { path, text } of modules) this.#cells.set(path, text);
  }

  #stamp(path: string): string {
    if (!path.includes("/node_modules/") && !path.startsWith(OUR_FOLDER)) return fileStamp(path);
    const stamp = this.#packageStamps.get(path) ?? fileStamp(path);
    this.#packageStamps.set(path, stamp);
    return stamp;
  }

  /** TypeScript asks for every file again at each keystroke. */
  #read(path: string): string | undefined {
    const stamp = this.#stamp(path);
    const known = this.#texts.get(path);
    if (known?.stamp === stamp) return known.text;
    const text = ts.sys.readFile(path);
    this.#texts.set(path, { stamp, text });
    return text;
  }

  /** TypeScript has one JSX runtime for a project, and a local file may have its own. */
  #moduleName(
    { text, pos }: TypeScript.StringLiteralLike,
    { fileName }: TypeScript.SourceFile,
  ): string {
    const isImplied = pos < 0 && text === `${this.#options.jsxImportSource}/jsx-runtime`;
    if (!isImplied || this.#cells.has(fileName) || !/\.[jt]sx$/.test(fileName))
      return withoutNpmPrefix(text);
    try {
      const { jsxImportSource } = jsxSettings(fileName);
      return jsxImportSource ? `${jsxImportSource}/jsx-runtime` : text;
    } catch {
      // Importing the file reports what is wrong with its tsconfig.json.
      return text;
    }
  }

  #resolve(
    literal: TypeScript.StringLiteralLike,
    file: TypeScript.SourceFile,
  ): TypeScript.ResolvedModuleWithFailedLookupLocations {
    const name = this.#moduleName(literal, file);
    if (this.#cells.has(name)) {
      return {
        resolvedModule: { resolvedFileName: name, extension: name.endsWith("x") ? ".tsx" : ".ts" },
      };
    }
    const from = isOurs(name) ? OUR_FILE : file.fileName;
    const mode = ts.getModeForUsageLocation(file, literal, this.#options);
    return ts.resolveModuleName(
      name,
      from,
      this.#options,
      ts.sys,
      this.#resolutions,
      undefined,
      mode,
    );
  }

  #host(): Host {
    const readFile = (path: string): string | undefined =>
      this.#cells.get(path) ?? this.#read(path);
    return {
      ...ts.sys,
      useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
      getCurrentDirectory: () => this.#folder,
      getCompilationSettings: () => this.#options,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      getProjectVersion: () => String(this.#version),
      getScriptFileNames: () => [...this.#cells.keys()],
      getScriptVersion: (path) => this.#cells.get(path) ?? this.#stamp(path),
      getScriptSnapshot: (path): TypeScript.IScriptSnapshot | undefined => {
        const text = readFile(path);
        return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
      },
      readFile,
      fileExists: (path) => this.#cells.has(path) || ts.sys.fileExists(path),
      // Without it, each file's package.json is parsed again at each keystroke.
      getModuleResolutionCache: () => this.#resolutions,
      hasInvalidatedResolutions: () => this.#staleVersion === this.#version,
      resolveModuleNameLiterals: (literals, _path, _reference, _options, file) =>
        literals.map((literal) => this.#resolve(literal, file)),
    };
  }
}
