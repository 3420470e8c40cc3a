/** What the kernel loads before its first cell: the parts of the library that watch every cell. */
import "../api/index.js";

export { displayResult } from "../display/display.js";
