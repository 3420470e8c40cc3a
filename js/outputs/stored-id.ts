import { OUTPUT } from "../../widget/protocol/markup.js";

const ROOT_TAG = new RegExp(`^<div [^>]*?${OUTPUT}="(\\w+\\.[\\d.]+)"`);

/** The id of the output whose HTML this is, if it is one of Cellwire's. */
export function storedIdOf(html: string): string | undefined {
  return ROOT_TAG.exec(html)?.[1];
}
