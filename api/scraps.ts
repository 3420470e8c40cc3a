/// <reference types="node" preserve="true" />

export type { Problem } from "../notebook/file.js";
export {
  type NotebookCollection,
  type ReadOptions,
  readNotebooks,
} from "../notebook/scraps/collection.js";
export { type Encoder, encoders } from "../notebook/scraps/encoders.js";
export type { Scrap } from "../notebook/scraps/format.js";
export { type GlueOptions, glue } from "../notebook/scraps/glue.js";
export { type Notebook, readNotebook } from "../notebook/scraps/notebook.js";
