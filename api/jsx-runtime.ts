/// <reference types="node" preserve="true" />
import "./index.js";

export { Fragment } from "hono/jsx";
export { jsx, jsxs } from "../display/content/jsx.js";
export type { JSX } from "../display/content/jsx-types.js";
