import Module, { type LoadFnOutput, type ResolveFnOutput } from "node:module";
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import { addScript, collectScriptsFrom } from "../errors/scripts.js";
import { compileFileSync } from "../transform/compile-file.js";
import { ModuleHooks, type Next } from "./module-hooks.js";
import type { CompiledFile, HooksData } from "./protocol.js";
import { runSync } from "./steps.js";

/** From this version on, `register` warns that it is deprecated. */
const FIRST_IN_THREAD = 26;

interface Context {
  conditions?: Iterable<string>;
  parentURL?: string | undefined;
}

type Hook<Output> = (name: string, context: Context, next: Next<Context, Output>) => unknown;

/** The types of Node 20, which we compile against, lack this function. */
type RegisterHooks = (hooks: { resolve: Hook<ResolveFnOutput>; load: Hook<LoadFnOutput> }) => void;

function addFile({ url, path, source, maps }: CompiledFile): void {
  addScript(url, path, source, maps);
}

/** Node also calls in-thread hooks for `require`. Those calls are passed on unchanged. */
function forImports<Output>(hook: Hook<Output>): Hook<Output> {
  return (name, context, next) =>
    [...(context.conditions ?? [])].includes("import")
      ? hook(name, context, next)
      : next(name, context);
}

function registerInThread(register: RegisterHooks): void {
  const hooks = new ModuleHooks({ compile: compileFileSync, compiled: addFile });
  register({
    resolve: forImports((...args) => runSync(hooks.resolve(...args))),
    load: forImports((...args) => runSync(hooks.load(...args))),
  });
}

function registerOffThread(): void {
  const { port1, port2 } = new MessageChannel();
  const data: HooksData = { port: port2 };
  Module.register(new URL("./kernel-hooks.js", import.meta.url), { data, transferList: [port2] });
  port1.on("message", addFile).unref();
  // A module may throw before the event loop has delivered its source map.
  collectScriptsFrom(() => {
    for (let next = receiveMessageOnPort(port1); next; next = receiveMessageOnPort(port1))
      addFile(next.message);
  });
}

/** Registers `ModuleHooks` for every later import. */
export function registerHooks(): void {
  const inThread = (Module as { registerHooks?: RegisterHooks }).registerHooks;
  if (inThread && Number.parseInt(process.versions.node, 10) >= FIRST_IN_THREAD)
    registerInThread(inThread);
  else if (typeof Module.register === "function") registerOffThread();
  else
    throw new Error(
      `[cellwire] Node ${process.versions.node} has no module hooks, so cells cannot import packages or files. require() still works.`,
    );
}
