/// <reference types="node" preserve="true" />
export { type PrettyOptions, pretty } from "../display/pretty/index.js";
export type { Printer } from "../display/pretty/printer.js";
export { printers } from "../display/pretty/printers.js";
