/**
 * The timers, watchers, streams, sockets and children that a notebook's own code opens are closed
 * with its session. Those of packages are left alone: a pool or a queue may serve every visitor.
 */
import { EventEmitter } from "node:events";
import { unwatchFile } from "node:fs";
import { presentOwner } from "./context.js";

// biome-ignore lint/suspicious/noExplicitAny: these stand in for functions of every signature.
type AnyFunction = (...parameters: any[]) => any;
type Wrapper = (original: AnyFunction, self: unknown, parameters: unknown[]) => unknown;

const releases = new WeakMap<object, () => void>();

function timer(clear: AnyFunction, repeats: boolean): Wrapper {
  return (start, _, [callback, ...rest]) => {
    const owner = presentOwner();
    if (!owner || typeof callback !== "function") return start(callback, ...rest);
    // A timeout that has fired can be refreshed, so it checks for itself.
    const handle = start(
      function (this: unknown, ...values: unknown[]): void {
        if (!repeats) release();
        if (!owner.hasEnded) callback.apply(this, values);
      },
      ...rest,
    );
    const release = owner.onEnd(() => clear(handle));
    releases.set(handle, release);
    return handle;
  };
}

const cleared: Wrapper = (clear, _, [handle]) => {
  releases.get(Object(handle))?.();
  return clear(handle);
};

/** For what says "close" when it is done. */
function own<T>(resource: T): T {
  const stop = ["kill", "terminate", "destroy", "close"]
    .map((name) => Object(resource)[name])
    .find(Boolean);
  const release = presentOwner()?.onEnd(() => {
    // Being closed early is an error to some, and nobody is left to hear it.
    if (resource instanceof EventEmitter) resource.on("error", () => {});
    stop.call(resource);
  });
  if (release && resource instanceof EventEmitter)
    resource.once("close", release).once("exit", release);
  else if (release && resource instanceof EventTarget) resource.addEventListener("close", release);
  return resource;
}

const opened: Wrapper = (open, self, parameters) => own(open.apply(self, parameters));

const spawned: Wrapper = (spawn, self, parameters) => {
  const isDetached = parameters.some((options) => Object(options).detached);
  return isDetached ? spawn.apply(self, parameters) : opened(spawn, self, parameters);
};

/** For what takes a `signal` among the options at `place`. */
function signalled(place: number): Wrapper {
  return (start, self, parameters) => {
    const owner = presentOwner();
    if (!owner) return start.apply(self, parameters);
    const given = parameters[place];
    const options = typeof given === "string" ? { encoding: given } : Object(given);
    const ending = new AbortController();
    const release = owner.onEnd(() => ending.abort());
    const signal = options.signal
      ? AbortSignal.any([options.signal, ending.signal])
      : ending.signal;
    const result = start.apply(
      self,
      Object.assign([...parameters], { [place]: { ...options, signal } }),
    );
    if (result instanceof Promise) result.then(release, release);
    return result;
  };
}

const watchedFile: Wrapper = (watch, self, parameters) => {
  presentOwner()?.onEnd(() =>
    unwatchFile(parameters[0] as string, parameters.at(-1) as AnyFunction),
  );
  return watch.apply(self, parameters);
};

const TIMERS = {
  setTimeout: timer(clearTimeout, false),
  setInterval: timer(clearInterval, true),
  setImmediate: timer(clearImmediate, false),
  clearTimeout: cleared,
  clearInterval: cleared,
  clearImmediate: cleared,
};
const CLIENTS = { createServer: opened, request: opened, get: opened };
const SOCKETS = { createServer: opened, connect: opened, createConnection: opened };
const BY_MODULE: Record<string, Record<string, Wrapper>> = {
  timers: TIMERS,
  "timers/promises": { setTimeout: signalled(2), setInterval: signalled(2) },
  fs: {
    watch: opened,
    watchFile: watchedFile,
    createReadStream: opened,
    createWriteStream: opened,
  },
  "fs/promises": { watch: signalled(1) },
  child_process: { spawn: spawned, fork: spawned, exec: opened, execFile: opened },
  dgram: { createSocket: opened },
  http: CLIENTS,
  https: CLIENTS,
  net: SOCKETS,
  tls: SOCKETS,
};

function wrapped(holder: object, wrappers: Record<string, Wrapper>): Record<string, unknown> {
  const entries = Object.entries(wrappers).flatMap(([name, apply]) => {
    const original = Reflect.get(holder, name);
    return original ? [[name, new Proxy(original, { apply })]] : [];
  });
  return Object.fromEntries(entries);
}

function connections(names: string[]): Record<string, unknown> {
  const construct = (target: AnyFunction, parameters: unknown[], subclass: AnyFunction): object =>
    own(Reflect.construct(target, parameters, subclass));
  const present = names.filter((name) => name in globalThis);
  return Object.fromEntries(
    present.map((name) => [
      name,
      new Proxy(Reflect.get(globalThis, name), { construct } as ProxyHandler<AnyFunction>),
    ]),
  );
}

/** What the notebook's code gets in the place of these globals. */
export const ownedGlobals: Record<string, unknown> = {
  ...wrapped(globalThis, TIMERS),
  ...connections(["WebSocket", "EventSource", "BroadcastChannel"]),
};
export const OWNED_GLOBALS: string[] = Object.keys(ownedGlobals);

/** What the notebook's code gets in the place of a module, or of its namespace. */
export function withOwnedResources<T>(specifier: string, module: T): T {
  const name = specifier.replace(/^node:/, "");
  if (!Object.hasOwn(BY_MODULE, name)) return module;
  const members = wrapped(module as object, BY_MODULE[name] ?? {});
  const whole = Reflect.get(module as object, "default");
  if (whole) return { ...module, ...members, default: withOwnedResources(name, whole) };
  return new Proxy(module as object, {
    get: (target, key) =>
      Object.hasOwn(members, key) ? members[key as string] : Reflect.get(target, key),
  }) as T;
}
