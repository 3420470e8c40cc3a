/** The display names that the package's root exports. */
export type { MimeBundle } from "../cells/host.js";
export {
  type ClearOutputOptions,
  clearOutput,
  type DisplayHandle,
  type DisplayOptions,
  display,
  type UpdateOptions,
  updateDisplay,
} from "./display.js";
export { type ImageOptions, image } from "./formats/image.js";
export {
  html,
  type JsonOptions,
  json,
  latex,
  type MarkdownOptions,
  markdown,
  svg,
} from "./formats/text.js";
export { type Formatter, formatters } from "./formatters.js";
export type { RenderOptions } from "./mime.js";
export { render } from "./render.js";
export type { Displayable } from "./sources.js";
