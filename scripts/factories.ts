import { readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import type { Plugin } from "esbuild";
import { applied, EDITS } from "./patch-htmx.js";

const EXTENSION = { globals: ["htmx", "fetch", "WebSocket"], makes: "" };

/** Of each script, the globals that its caller supplies, and the variable that it makes. */
const SCRIPTS: Record<string, { globals: string[]; makes: string }> = {
  "xhook.js": { globals: ["global"], makes: "xhook" },
  "htmx.js": { globals: ["$scope", "$dialogs", "$moveOutput", "$urlOfOutput"], makes: "htmx" },
  "hx-download.js": EXTENSION,
  "hx-sse.js": EXTENSION,
  "hx-ws.js": EXTENSION,
};

/** Loads "factory:<package>/<script>" as a function that runs the script with the globals given. */
export const factories: Plugin = {
  name: "factories",
  setup(build) {
    build.onResolve({ filter: /^factory:/ }, ({ path }) => ({
      path: path.slice("factory:".length),
      namespace: "factory",
    }));
    build.onLoad({ filter: /./, namespace: "factory" }, ({ path }) => {
      const name = basename(path);
      const script = SCRIPTS[name];
      if (!script) throw new Error(`${name} is not listed in scripts/factories.ts`);
      const source = (EDITS[name] ?? []).reduce(
        applied,
        readFileSync(resolve("node_modules", path), "utf8"),
      );
      return {
        contents: `export default function ({ ${script.globals} }) {\n${source}\n;return ${script.makes}; }`,
      };
    });
  },
};
