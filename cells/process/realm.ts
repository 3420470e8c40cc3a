import { mapStackTraces } from "../errors/stack-traces.js";
import { installOwnership } from "../ownership/install.js";
import { installGuards } from "../run/guards.js";
import { hideAddedText } from "../transform/added-text.js";
import { printPromisesPlainly } from "./promise-text.js";

/** Sets up the globals that compiled code needs. Call it once on each thread that runs such code. */
export function prepareRealm(): void {
  // Lowered decorators look for this symbol, which Node lacks so far.
  (Symbol as { metadata?: symbol }).metadata ??= Symbol.for("Symbol.metadata");
  hideAddedText();
  printPromisesPlainly();
  mapStackTraces();
  installGuards();
  installOwnership();
}
