/** Leads what some code publishes away from its cell. */
import { AsyncLocalStorage } from "node:async_hooks";
import { getHost, type Output } from "../../cells/host.js";

type Sink = (output: Output | Promise<Output | undefined>) => void;

const sinks = new AsyncLocalStorage<Sink>();

/** An update is meant for a display that may be anywhere, so it takes its usual way. */
function isUpdate(output: Output | undefined): boolean {
  return output?.type === "update_display_data";
}

export function isCaptured(output: Output): boolean {
  return !isUpdate(output) && sinks.getStore() !== undefined;
}

function divert(output: Output | Promise<Output | undefined>): boolean {
  const sink = sinks.getStore();
  if (!sink) return false;
  if (output instanceof Promise) {
    sink(output.then((late) => (late && isUpdate(late) ? void getHost().publish(late) : late)));
  } else if (isUpdate(output)) return false;
  else sink(output);
  return true;
}

/** Gives `sink` the outputs of `task`, and of whatever it starts. */
export function capturing<T>(sink: Sink, task: () => T): T {
  getHost().divert = divert;
  return sinks.run(sink, task);
}
