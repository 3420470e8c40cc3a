/** Gives the watchers, servers, streams, children and workers of the notebook's code to their owner. */
import { EventEmitter } from "node:events";
import { unwatchFile } from "node:fs";
import { promisify } from "node:util";
import { currentContext } from "../context.js";
import { currentOwner } from "../host.js";
import { Ended, type Owner } from "../owner.js";
import { type AnyFunction, TIMERS, type Wrapper } from "./timers.js";

/** When a resource is stopped. Returns a function that cancels that. */
type Policy = (stop: () => void) => (() => void) | undefined;

/** A pool in `cache` opens its connections and workers while some visitor is calling it. */
function keeper(): Owner | undefined {
  return currentContext().cacheOwner ?? currentOwner();
}

const atEnd: Policy = (stop) => currentOwner()?.onEnd(stop);
const afterGrace: Policy = (stop) => keeper()?.afterGrace(stop);
/** Under `serve` only. One that a `finally` block or a cleanup starts is work under way. */
const withSession: Policy = (stop) => {
  const owner = keeper();
  return owner?.hasEnded || owner?.graceMs === Infinity ? afterGrace(stop) : owner?.onEnd(stop);
};

function stopResource(resource: Record<string, AnyFunction | undefined>): void {
  const error = new Ended("The run that opened this has ended");
  // Code that waits for the resource gets the error, so that its `finally` blocks run.
  if (resource instanceof EventEmitter) resource.on("error", () => {});
  if (resource.destroy) resource.destroy(error);
  else (resource.kill ?? resource.terminate ?? resource.close)?.call(resource);
  if (resource.postMessage && resource.terminate) resource.emit?.("error", error);
}

export function own<T>(resource: T, policy: Policy = atEnd): T {
  const release = policy(() => stopResource(Object(resource)));
  if (release && resource instanceof EventEmitter)
    resource.once("close", release).once("exit", release);
  else if (release && resource instanceof EventTarget) resource.addEventListener("close", release);
  return resource;
}

function opens(policy: Policy): Wrapper {
  return (open, self, parameters) => {
    const opened = open.apply(self, parameters);
    // A promisified `exec` returns a promise, which has the child.
    if (!parameters.some((options) => Object(options).detached))
      own(opened.child ?? opened, policy);
    return opened;
  };
}

/** For `listen` on any object, so that it covers Express as well as Node's own servers. */
export const listens: Wrapper = (listen, self, parameters) => {
  const server = listen.apply(self, parameters);
  if (!(server instanceof EventEmitter && "listening" in server)) return server;
  const release = afterGrace(() => Object(server).closeAllConnections?.());
  return own(release ? server.once("close", release) : server);
};

/** For a function whose options, at index `place`, can have a `signal`. */
function signalled(place: number, policy: Policy): Wrapper {
  return (start, self, parameters) => {
    const given = parameters[place];
    const options = typeof given === "string" ? { encoding: given } : Object(given);
    const ending = new AbortController();
    const release = policy(() => ending.abort(new Ended("The run that began this has ended")));
    const signal = options.signal
      ? AbortSignal.any([options.signal, ending.signal])
      : ending.signal;
    const result = start.apply(
      self,
      Object.assign(parameters, { [place]: { ...options, signal } }),
    );
    if (result instanceof Promise) result.then(release, release);
    return result;
  };
}

const watchesFile: Wrapper = (watch, self, parameters) => {
  atEnd(() => unwatchFile(parameters[0] as string, parameters.at(-1) as AnyFunction));
  return watch.apply(self, parameters);
};

/** Has a worker or a forked child load our module hooks first, if its file needs compiling. */
function withCompiler(file: unknown, options: { eval?: boolean; execArgv?: string[] }): object {
  if (options.eval || !/\.(m?ts|[jt]sx)($|[?#])/.test(String(file))) return options;
  const setup = new URL("./worker-setup.js", import.meta.url).href;
  return { ...options, execArgv: [...(options.execArgv ?? []), "--import", setup] };
}

const forks: Wrapper = (fork, self, [file, ...rest]) => {
  const [args, options] = Array.isArray(rest[0]) || rest.length > 1 ? rest : [[], rest[0]];
  return opens(withSession)(fork, self, [file, args, withCompiler(file, Object(options))]);
};

const startsWorker: Wrapper = (construct, _, [file, options]) =>
  own(construct(file, withCompiler(file, Object(options))), withSession);

const [listener, work] = [opens(atEnd), opens(afterGrace)];
const BY_MODULE: Record<string, Record<string, Wrapper>> = {
  child_process: { spawn: opens(withSession), fork: forks, exec: work, execFile: work },
  dgram: { createSocket: listener },
  events: { on: signalled(2, atEnd) },
  fs: { watch: listener, watchFile: watchesFile, createReadStream: work, createWriteStream: work },
  "fs/promises": { watch: signalled(1, atEnd) },
  http: { request: work, get: work },
  https: { request: work, get: work },
  net: { connect: work, createConnection: work },
  timers: TIMERS,
  "timers/promises": { setTimeout: signalled(2, afterGrace), setInterval: signalled(2, atEnd) },
  tls: { connect: work },
  worker_threads: { Worker: startsWorker },
};

/** One replacement for each function and module, so that it is the same wherever it is imported. */
const replacements = new WeakMap<object, object>();

function replacementOf<T extends object>(original: T, create: () => T): T {
  if (!replacements.has(original)) replacements.set(original, create());
  return replacements.get(original) as T;
}

function wrapped(original: AnyFunction, wrapper: Wrapper): AnyFunction {
  const promisified = Reflect.get(original, promisify.custom);
  // A proxy may not replace this read-only property of `exec`, so it stands for a bound copy.
  if (promisified && wrapper === work) {
    const custom = { [promisify.custom]: wrapped(promisified.bind(null), work) };
    return new Proxy(Object.assign(original.bind(null), custom), { apply: work });
  }
  return new Proxy(original, {
    apply: wrapper,
    construct: (target, parameters, subclass) =>
      wrapper((...all) => Reflect.construct(target, all, subclass), null, parameters) as object,
  });
}

function wrappersOf(specifier: string): Record<string, Wrapper> | undefined {
  const name = specifier.replace(/^node:/, "");
  return Object.hasOwn(BY_MODULE, name) ? BY_MODULE[name] : undefined;
}

/** The names of the functions that are wrapped in one of Node's modules. */
export function wrappedNames(specifier: string): string[] {
  return Object.keys(wrappersOf(specifier) ?? {});
}

/** A view of one of Node's modules, in which the functions that open a resource are wrapped. */
export function wrappedModule<T extends object>(specifier: string, module: T): T {
  const wrappers = wrappersOf(specifier) ?? {};
  function get(target: T, key: string | symbol): unknown {
    const member = Reflect.get(target, key) as AnyFunction;
    const wrapper = Object.hasOwn(wrappers, key) && wrappers[key as string];
    return wrapper ? replacementOf(member, () => wrapped(member, wrapper)) : member;
  }
  return replacementOf(module, () => new Proxy(module, { get }));
}

/** What the notebook's code gets from `require`, or as a default import. */
export function ownedExports(specifier: string, exports: unknown): unknown {
  // "node:events" exports a class, which must stay the same as everyone else's.
  const isWrapped = wrappersOf(specifier) && typeof exports === "object";
  return isWrapped ? wrappedModule(specifier, exports as object) : exports;
}
