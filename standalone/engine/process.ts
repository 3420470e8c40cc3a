/** Redirects `console`, stdio, uncaught errors and `process.exit` to the current visitor's session. */
import { Console } from "node:console";
import { syncBuiltinESMExports } from "node:module";
import { inspect } from "node:util";
import { currentContext, returnTo } from "../../cells/context.js";
import { Ended, isEnded } from "../../cells/owner.js";
import { captureChildOutput } from "../../cells/process/child-output.js";
import { prepareRealm } from "../../cells/process/realm.js";
import { Reaper } from "../../cells/process/reaper.js";
import { announceTerminal, replaceStream, terminalMembers } from "../../cells/process/streams.js";
import { installBinding, throwers } from "../../cells/visitors/binding.js";
import { currentSession } from "./session.js";

let sharing: Promise<unknown> | undefined;

/** In a session the stream looks like a terminal, as in a kernel. Text for the log stays plain. */
function shareStream(name: "stdout" | "stderr"): void {
  const real = process[name];
  const stream = replaceStream(name, (chunk, ...rest) => {
    const session = currentSession();
    if (session) session.write(name, chunk, ...rest);
    else Reflect.apply(real.write, real, [chunk, ...rest]);
    return true;
  });
  for (const [key, posed] of Object.entries(terminalMembers())) {
    Object.defineProperty(stream, key, {
      configurable: true,
      get() {
        const session = currentSession();
        return session && (name === "stdout" || !session.redact) ? posed : Reflect.get(real, key);
      },
      // One visitor's code must not change the terminal for the others.
      set(): void {},
    });
  }
}

/** Each session has its own console, since groups, counts, timers and replaced methods are state. */
function shareConsole(): void {
  const common = { ...console };
  for (const name of Object.keys(common)) {
    if (!Object.hasOwn(Console.prototype, name)) continue;
    Object.defineProperty(console, name, {
      get: () => Reflect.get(currentSession()?.host.console ?? common, name),
      set: (method) => Reflect.set(currentSession()?.host.console ?? common, name, method),
    });
  }
}

/** However deep inside a printed value an error is, Node asks this how to print it. */
function redactPrintedErrors(): void {
  Object.defineProperty(Error.prototype, inspect.custom, {
    configurable: true,
    get: () => {
      const redact = currentSession()?.redact;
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
    const session = currentSession();
    if (!session) return exit(code);
    session.exit(Number(code ?? 0));
    throw new Ended("process.exit() was called");
  };
}

function showUncaught(error: unknown): void {
  const context = throwers.get(Object(error)) ?? currentContext();
  const { session } = context;
  if (session) returnTo(context, () => session.host.showUncaught(error));
  // With nobody reading stderr, a message about that would fail in the same way.
  else if (!isEnded(error) && Object(error).code !== "EPIPE") console.error(error);
}

async function share(): Promise<void> {
  prepareRealm();
  installBinding();
  shareStream("stdout");
  shareStream("stderr");
  announceTerminal();
  captureChildOutput(new Reaper());
  shareConsole();
  redactPrintedErrors();
  shareExit();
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
