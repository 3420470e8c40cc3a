/** The module hooks as `module.register` wants them. They run on a thread of their own. */
import type { LoadHook, ResolveHook } from "node:module";
import type { MessagePort } from "node:worker_threads";
import { ModuleHooks } from "./module-hooks.js";
import type { HooksData } from "./protocol.js";
import { runAsync } from "./steps.js";

let main: MessagePort;
const hooks = new ModuleHooks({
  compile: async (source, path) =>
    (await import("../transform/compile-file.js")).compileFile(source, path),
  compiled: (file) => main.postMessage(file),
});

export function initialize({ port }: HooksData): void {
  main = port;
}

export const resolve: ResolveHook = (specifier, context, next) =>
  runAsync(hooks.resolve(specifier, context, next));

export const load: LoadHook = (url, context, next) => runAsync(hooks.load(url, context, next));
