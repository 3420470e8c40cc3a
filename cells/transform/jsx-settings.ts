import type { TransformOptions } from "esbuild";
import { tsconfigNear } from "../modules/tsconfig.js";

/** A file's JSX settings, from the nearest tsconfig.json. A pragma in the file overrides them. */
export function jsxSettings(path: string): TransformOptions {
  const { jsx, jsxImportSource, jsxFactory, jsxFragmentFactory } =
    tsconfigNear(path)?.config.compilerOptions ?? {};
  if (jsx === "react" && jsxFactory)
    return { jsx: "transform", jsxFactory, jsxFragment: jsxFragmentFactory };
  // Our default makes Hono's elements too, and takes more kinds of children.
  return jsxImportSource && jsxImportSource !== "hono/jsx" ? { jsxImportSource } : {};
}
