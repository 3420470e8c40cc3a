import type { TransformOptions } from "esbuild";
import { tsconfigNear } from "../modules/tsconfig.js";

/** Whose JSX a file holds, if the nearest tsconfig.json says. A pragma in the file comes first. */
export function jsxSettings(path: string): TransformOptions {
  const { jsx, jsxImportSource, jsxFactory, jsxFragmentFactory } =
    tsconfigNear(path)?.config.compilerOptions ?? {};
  if (jsx === "react" && jsxFactory)
    return { jsx: "transform", jsxFactory, jsxFragment: jsxFragmentFactory };
  // Our default makes Hono's elements too, and takes more kinds of children.
  return jsxImportSource && jsxImportSource !== "hono/jsx" ? { jsxImportSource } : {};
}
