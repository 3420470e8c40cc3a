import { readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import type { Plugin } from "esbuild";
import { applyEdit, EDITS, type Edit } from "./htmx-edits.js";

const EXTENSION = { globals: ["htmx", "fetch", "WebSocket", "window"], makes: "" };

/** Of each script, the globals that its caller supplies, and the variable that it makes. */
const SCRIPTS: Record<string, { globals: string[]; makes: string }> = {
  "xhook.js": { globals: ["global"], makes: "xhook" },
  "htmx.js": { globals: ["location", "history", "$page"], makes: "htmx" },
  "hx-download.js": EXTENSION,
  "hx-sse.js": EXTENSION,
  "hx-ws.js": EXTENSION,
};

function factoryOf(path: string, edits: Edit[]): string {
  const name = basename(path);
  const script = SCRIPTS[name];
  if (!script) throw new Error(`${name} is not listed in scripts/factories.ts`);
  const source = edits
    .filter((edit) => edit.script === name)
    .reduce(applyEdit, readFileSync(resolve("node_modules", path), "utf8"));
  return `export default function ({ ${script.globals} }) {\n${source}\n;return ${script.makes}; }`;
}

/** Loads "factory:<package>/<script>" as a function that runs the script with the globals given. */
export function factories(edits: Edit[] = Object.values(EDITS)): Plugin {
  return {
    name: "factories",
    setup(build) {
      build.onResolve({ filter: /^factory:/ }, ({ path }) => ({
        path: path.slice("factory:".length),
        namespace: "factory",
      }));
      build.onLoad({ filter: /./, namespace: "factory" }, ({ path }) => ({
        contents: factoryOf(path, edits),
      }));
    },
  };
}
