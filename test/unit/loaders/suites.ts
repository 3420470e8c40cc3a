import { describe } from "vitest";

/** Declares the kernel's suites of cells and imports, for the engine with one of its two loaders. */
export function testLoader(loader: "node" | "visitor") {
  // The suites read it as they are declared.
  process.env.CELLWIRE_TEST_LOADER = loader;
  for (const name of ["cells", "function-text", "imports", "ownership", "transform", "workers"])
    describe(`${name}:`, () => import(`../../kernel/suites/${name}.ts`));
}
