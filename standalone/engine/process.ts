/** Leads what belongs to the whole process to the session whose code is running, if one's is. */
import { Console } from "node:console";
import { syncBuiltinESMExports } from "node:module";
import { inspect } from "node:util";
import { mapStackTraces } from "../../cells/errors/stack-traces.js";
import { followHosts } from "../../cells/host.js";
import { captureChildOutput } from "../../cells/process/child-output.js";
import { announceTerminal, terminalMembers } from "../../cells/process/streams.js";
import { prepareRealm } from "../../cells/run/prepare.js";
import { presentOwner } from "./context.js";
import { shareEmitters } from "./emitters.js";
import { Ended, installGuards } from "./guards.js";

let sharing: Promise<unknown> | undefined;

function shareStream(name: "stdout" | "stderr"): void {
  const stream = process[name];
  const { write } = stream;
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    const owner = presentOwner();
    if (!owner) return Reflect.apply(write, stream, [chunk, ...rest]);
    const [encoding] = rest;
    const isEncoded = typeof chunk === "string" && typeof encoding === "string";
    owner.write(name, isEncoded ? Buffer.from(chunk, encoding as BufferEncoding) : chunk);
    const done = rest.at(-1);
    if (typeof done === "function") process.nextTick(done);
    return true;
  };
}

/** As in a kernel, so that packages draw progress. What goes to the log stays plain. */
function poseAsTerminal(name: "stdout" | "stderr"): void {
  const stream = process[name];
  for (const [key, posed] of Object.entries(terminalMembers())) {
    let real: unknown = Reflect.get(stream, key);
    Object.defineProperty(stream, key, {
      configurable: true,
      get() {
        const owner = presentOwner();
        return owner && (name === "stdout" || !owner.redact) ? posed : real;
      },
      set(value) {
        if (!presentOwner()) real = value;
      },
    });
  }
}

/** A console has state: its groups, counts and timers, and the methods that were replaced. */
function shareConsole(): void {
  const common = { ...console };
  for (const name of Object.keys(common)) {
    if (!Object.hasOwn(Console.prototype, name)) continue;
    Object.defineProperty(console, name, {
      get: () => Reflect.get(presentOwner()?.console ?? common, name),
      set: (method) => Reflect.set(presentOwner()?.console ?? common, name, method),
    });
  }
}

/** However deep inside a printed value an error is, Node asks this how to print it. */
function redactPrintedErrors(): void {
  Object.defineProperty(Error.prototype, inspect.custom, {
    configurable: true,
    get: () => {
      const redact = presentOwner()?.redact;
      return (
        redact &&
        function (this: Error): string {
          return redact(this);
        }
      );
    },
    set(value) {
      Object.defineProperty(this, inspect.custom, { value, writable: true, configurable: true });
    },
  });
}

function shareExit(): void {
  const { exit } = process;
  process.exit = (code): never => {
    const owner = presentOwner();
    if (!owner) return exit(code);
    owner.exit(Number(code ?? 0));
    throw new Ended("process.exit() was called");
  };
}

function showUncaught(error: unknown): void {
  const owner = presentOwner();
  if (owner) owner.showUncaught(error);
  // With nobody reading, a complaint would only fail in the same way.
  else if (!(error instanceof Ended) && Object(error).code !== "EPIPE") console.error(error);
}

/** Each session that listens to the process would otherwise stay in memory with its listener. */
function shareListeners(): void {
  process.on("newListener", (event, listener) => {
    presentOwner()?.onEnd(() => process.off(event, listener));
  });
}

async function share(): Promise<void> {
  followHosts(() => presentOwner()?.host);
  prepareRealm();
  mapStackTraces();
  installGuards();
  for (const name of ["stdout", "stderr"] as const) {
    shareStream(name);
    poseAsTerminal(name);
  }
  announceTerminal();
  // Sessions end their own children, and no interrupt has to reach one.
  captureChildOutput({ during: (block) => block() }, { adopt(): void {} });
  shareConsole();
  redactPrintedErrors();
  shareExit();
  shareListeners();
  shareEmitters();
  process.on("uncaughtException", showUncaught);
  process.on("unhandledRejection", showUncaught);
  syncBuiltinESMExports();
  // The parts of the library that watch every cell must be there before the first session.
  await import(new URL("./index.js", import.meta.url).href);
}

export function shareProcess(): Promise<unknown> {
  sharing ??= share();
  return sharing;
}
