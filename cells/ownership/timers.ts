/** Timers of the notebook's code. An interval stops when its owner ends, and a timeout still fires. */
import { currentContext, within } from "../context.js";
import { currentOwner } from "../host.js";
import { compiledText } from "../transform/added-text.js";

// biome-ignore lint/suspicious/noExplicitAny: these wrap functions of every signature.
export type AnyFunction = (...parameters: any[]) => any;
export type Wrapper = (original: AnyFunction, self: unknown, parameters: unknown[]) => unknown;

const releases = new WeakMap<object, () => void>();

/** A promise's `resolve` or `reject`. Code awaits whatever calls it, so that must not be stopped. */
export function settlesPromise(callback: AnyFunction): boolean {
  return compiledText(callback) === "function () { [native code] }" && callback.name === "";
}

const interval: Wrapper = (start, _, parameters) => {
  const handle = start(...parameters);
  const release = currentOwner()?.onEnd(() => clearInterval(handle));
  if (release) releases.set(handle, release);
  return handle;
};

/** A callback that schedules itself again is an interval in effect, so it stops like one. */
function oneShot(clear: AnyFunction): Wrapper {
  return (start, _, [given, ...rest]) => {
    const [owner, callback] = [currentOwner(), given as AnyFunction];
    if (!owner || typeof given !== "function" || settlesPromise(callback))
      return start(given, ...rest);
    const context = currentContext();
    const { timers = [] } = context;
    const identity = callback.name + compiledText(callback);
    let repeats = timers.includes(identity);
    const inner = repeats ? context : { ...context, timers: [...timers, identity] };
    const handle = start(
      function (this: unknown, ...values: unknown[]): void {
        release();
        if (repeats && owner.hasEnded) return;
        // It fires again only if it is refreshed.
        repeats = true;
        within(inner, () => callback.apply(this, values));
      },
      ...rest,
    );
    const stop = (): void => clear(handle);
    const release = repeats ? owner.onEnd(stop) : owner.afterGrace(stop);
    releases.set(handle, release);
    return handle;
  };
}

const cleared: Wrapper = (clear, _, [handle]) => {
  releases.get(Object(handle))?.();
  return clear(handle);
};

export const TIMERS: Record<string, Wrapper> = {
  setTimeout: oneShot(clearTimeout),
  setInterval: interval,
  setImmediate: oneShot(clearImmediate),
  clearTimeout: cleared,
  clearInterval: cleared,
  clearImmediate: cleared,
};
