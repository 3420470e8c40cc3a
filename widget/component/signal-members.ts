/** Preact keeps a signal's state in ordinary fields, which completion would offer. */
import { Computed, Signal } from "@preact/signals-core";
import { unlist } from "../../display/unlisted.js";

const names = [new Computed(() => {}), Computed.prototype, Signal.prototype]
  .flatMap((holder) => Object.getOwnPropertyNames(holder))
  .filter((name) => name !== "value" && name !== "peek");

unlist(Signal.prototype, ...names, "sources");
