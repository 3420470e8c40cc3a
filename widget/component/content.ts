import { Signal } from "@preact/signals-core";
import { isMarkup } from "../../display/markup.js";
import { andThen } from "../../display/maybe.js";
import { Selection } from "../../display/mime.js";
import { renderValue } from "../../display/render.js";
import { richParts } from "../output/parts.js";

function isContent(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isContent);
  if (value instanceof Promise || value instanceof Signal) return true;
  return typeof value !== "object" || value === null || isMarkup(value);
}

/** What `render` returned, with any value that is no markup or text shown as a cell would show it. */
export function contentOf(result: unknown): unknown {
  if (result instanceof Promise) return result.then(contentOf);
  if (isContent(result)) return result;
  return andThen(renderValue(result, new Selection({})), ({ data, metadata = {} }) =>
    richParts({ data, metadata }),
  );
}
