import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Json } from "./messages.js";

export const PROTOCOL_VERSION = "5.4";

export function kernelInfo(): Json {
  const manifest = readFileSync(join(import.meta.filename, "../../package.json"), "utf8");
  const { version, dependencies } = JSON.parse(manifest);
  return {
    status: "ok",
    protocol_version: PROTOCOL_VERSION,
    implementation: "cellwire",
    implementation_version: version,
    language_info: {
      name: "typescript",
      version: /[\d.]+$/.exec(dependencies["typescript-service"])?.[0],
      mimetype: "text/typescript-jsx",
      file_extension: ".tsx",
      codemirror_mode: "tsx",
      pygments_lexer: "tsx",
    },
    banner: `Cellwire ${version}: TypeScript and JSX on Node ${process.versions.node}`,
    help_links: [],
    debugger: false,
    supported_features: [],
  };
}
