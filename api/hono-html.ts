/** What "hono/html" is to cells and local files: Hono's module, with an `html` that draws any value. */
import "./index.js";

export * from "hono/html";
export { template as html } from "../display/content/template.js";
