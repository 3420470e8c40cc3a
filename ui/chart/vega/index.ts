/** All that needs Vega in the kernel. It is a bundle of its own, which `load-vega.ts` loads. */
export { compileSpec } from "./compile.js";
export { Dataflow } from "./dataflow.js";
export { drawPicture } from "./picture.js";
export { drawPlainVega } from "./plain-vega.js";
