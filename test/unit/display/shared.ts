import { createTestHost, type TestHost } from "cellwire/testing";
import { afterEach, beforeEach } from "vitest";

export const JUPYTER = Symbol.for("Jupyter.display");

export const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==",
  "base64",
);
export const JPEG = Buffer.from("ffd8ffe000104a46494600", "hex");
export const PDF = Buffer.from("%PDF-1.4\n%%EOF");

export let host: TestHost;

export function useHost() {
  beforeEach(() => {
    host = createTestHost();
  });
  afterEach(() => host.close());
}

/** The one output of a cell. */
export async function outputOf(code: () => unknown) {
  const outputs = await host.run(code);
  if (outputs.length !== 1) throw new Error(`Expected one output: ${JSON.stringify(outputs)}`);
  return outputs[0];
}

export const typesOf = (bundle: object) => Object.keys(bundle).sort();

export const warnings = () => host.outputs.flatMap((o) => (o.type === "stream" ? [o.text] : []));

export function deferred() {
  let resolve: (value?: unknown) => void = () => {};
  const promise = new Promise((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}
