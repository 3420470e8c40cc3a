/// <reference types="node" preserve="true" />
import "./index.js";

export {
  type CellInfo,
  cells,
  currentCell,
  lastCell,
  type NotebookCell,
} from "../display/notebook/cells.js";
export { afterCell, beforeCell, type CellHook } from "../display/notebook/hooks.js";
export type { NotebookOutput } from "../notebook/nbformat.js";
export type { DocumentCell } from "../widget/notebook/cell.js";
export { type LiveNotebook, thisNotebook } from "../widget/notebook/this-notebook.js";
