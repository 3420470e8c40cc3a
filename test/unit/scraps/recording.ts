/** A host for one test file, and ways to read back what is glued in it. */
import { glue, readNotebook } from "cellwire/scraps";
import { createTestHost } from "cellwire/testing";
import { afterAll } from "vitest";
import { fileOf, withOutputs } from "./notebooks.js";

export const host = createTestHost();
afterAll(() => host.close());

export async function saved(code) {
  return readNotebook(fileOf(withOutputs(...(await host.run(code)))));
}

export async function roundTrip(value, options?) {
  return (await saved(() => glue("x", value, options))).scraps.get("x");
}
