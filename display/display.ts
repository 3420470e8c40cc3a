import { inspect } from "node:util";
import { getHost, type RichOutput } from "../host.js";

function publish(type: RichOutput["type"], value: unknown): void {
  getHost().publish({ type, data: { "text/plain": inspect(value) }, metadata: {} });
}

export function display(value: unknown): void {
  publish("display_data", value);
}

/** Publishes the value of a cell's last expression. */
export function displayResult(value: unknown): void {
  if (value !== undefined) publish("execute_result", value);
}
