/** The display names that the package's root exports. */
export { html } from "hono/html";
export { type DisplayHandle, type DisplayOptions, display } from "./display.js";
