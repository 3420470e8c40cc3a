/// <reference types="node" preserve="true" />
export { type NotebookCollection, type ReadOptions, readNotebooks } from "../scraps/collection.js";
export { type Encoder, encoders } from "../scraps/encoders.js";
export type { Problem } from "../scraps/file.js";
export type { Scrap } from "../scraps/format.js";
export { type GlueOptions, glue } from "../scraps/glue.js";
export { type Notebook, readNotebook } from "../scraps/notebook.js";
