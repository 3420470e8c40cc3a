import { createRequire } from "node:module";
import type * as TypeScript from "typescript-service";

// `import` would first scan all nine megabytes for their exports.
export const ts: typeof TypeScript = createRequire(import.meta.url)("typescript-service");
