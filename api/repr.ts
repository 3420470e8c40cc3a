/// <reference types="node" preserve="true" />
import "./index.js";

export { type Repr, repr } from "../display/repr/index.js";
export type { Renderer, ReprHandler, ReprOptions } from "../display/repr/options.js";
export { explore } from "../ui/explore/explore.js";
