/** Bundles a widget's module for the browser, with its npm and CSS imports. */
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import type { BuildOptions, Loader, Message, Plugin } from "esbuild";
import { withEsbuild } from "../../cells/esbuild-service.js";
import { BROWSER_SPECIFIER, needsBundling } from "./imports.js";
import { type Build, textFile } from "./module.js";

/** `entry` is a file to bundle. The other two are bundled only if they import something. */
export type ModuleSource = { folder: string } & (
  | { entry: string }
  | { file: string }
  | { text: string }
);

export interface Bundled extends Build {
  /** The files that were read, as far as that is known. */
  inputs: string[];
}

const INLINED = "png jpg jpeg gif webp avif svg ico cur woff woff2 ttf otf eot wasm glb mp3 wav";
const MAX_ERRORS = 5;

function loaders(extensions: string, loader: Loader): Record<string, Loader> {
  return Object.fromEntries(extensions.split(" ").map((name) => [`.${name}`, loader]));
}

const leaveToBrowser: Plugin = {
  name: "cellwire",
  setup(build) {
    build.onResolve({ filter: BROWSER_SPECIFIER }, ({ path }) =>
      path.startsWith("data:") ? undefined : { external: true },
    );
    // Libraries name optional packages in an `import()` that may never run.
    build.onResolve({ filter: /^[^.]/ }, async ({ path, kind, resolveDir }) => {
      if (kind !== "dynamic-import") return undefined;
      const found = await build.resolve(path, { kind: "import-statement", resolveDir });
      return found.errors.length > 0 ? { external: true } : undefined;
    });
  },
};

function describe({ text, location }: Message): string {
  const name = /^Could not resolve "((?:@[\w.-]+\/)?\w[\w.-]*)["/]/.exec(text)?.[1];
  const advice = name ? `. If it is a package, install it: npm install ${name}` : "";
  if (!location) return text + advice;
  const { file, line, column, lineText } = location;
  const excerpt = lineText.slice(Math.max(column - 80, 0), column + 80).trim();
  return `${file}:${line}:${column + 1}: ${text}${advice}\n  ${excerpt}`;
}

async function runEsbuild(input: BuildOptions, folder: string): Promise<Bundled> {
  const { outputFiles, metafile } = await withEsbuild(({ build }) =>
    build({
      ...input,
      absWorkingDir: folder,
      outfile: "widget.js",
      write: false,
      metafile: true,
      bundle: true,
      minify: true,
      format: "esm",
      target: "es2022",
      jsx: "automatic",
      loader: {
        ...loaders(INLINED, "dataurl"),
        ...loaders("html glsl vert frag wgsl csv", "text"),
      },
      plugins: [leaveToBrowser],
      logLevel: "silent",
    }),
  );
  const [js, css] = [".js", ".css"].map((extension) => {
    const file = outputFiles.find(({ path }) => path.endsWith(extension));
    return file && textFile(file.text);
  });
  const inputs = Object.keys(metafile.inputs).map((path) => resolve(folder, path));
  return { js, css, isShared: true, inputs };
}

async function bundleOrThrow(source: ModuleSource): Promise<Bundled> {
  const { folder } = source;
  if ("entry" in source) return runEsbuild({ entryPoints: [source.entry] }, folder);
  const text = "text" in source ? source.text : await readFile(source.file, "utf8");
  if (!(await needsBundling(text))) return { js: textFile(text), isShared: false, inputs: [] };
  if ("file" in source) return runEsbuild({ entryPoints: [source.file] }, folder);
  const stdin = { contents: text, resolveDir: folder, sourcefile: "esm", loader: "ts" } as const;
  return runEsbuild({ stdin }, folder);
}

/** A failure is a result too, which names each error's file and line. */
export async function bundle(source: ModuleSource): Promise<Bundled> {
  try {
    return await bundleOrThrow(source);
  } catch (error) {
    const errors: Message[] | undefined = Object(error).errors;
    const problem = errors?.slice(0, MAX_ERRORS).map(describe).join("\n") ?? String(error);
    const inputs = (errors ?? []).flatMap(({ location }) =>
      location ? [resolve(source.folder, location.file)] : [],
    );
    return { isShared: true, problem, inputs };
  }
}
