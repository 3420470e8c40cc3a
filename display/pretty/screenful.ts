import { rememberingKeys } from "../values/keys.js";
import { clip } from "../values/reflect.js";
import { type PrettyOptions, pretty } from "./index.js";

/** Up to here a text is shown whole: a hundred items, or one string as long as `pretty` allows. */
const WHOLE = { lines: 120, characters: 10_500 };
const SCREEN = { lines: 50, characters: 4000 };
const MARKER = "... Shortened. explore(value) and console.log(pretty(value)) show more.";

/** From the fullest. */
const OUTLINES: PrettyOptions[] = [
  { maxDepth: 6, maxItems: 40 },
  { maxDepth: 4, maxItems: 20 },
  { maxDepth: 3, maxItems: 10 },
  { maxDepth: 2, maxItems: 20 },
  { maxDepth: 2, maxItems: 5 },
  { maxDepth: 1, maxItems: 40 },
];

function fits(text: string, { lines, characters }: typeof SCREEN): boolean {
  return text.length <= characters && text.split("\n").length <= lines;
}

/** A value prints at least three characters, so more values than this could not fit. */
function valuesIn({ characters }: typeof SCREEN): number {
  return Math.ceil(characters / 3);
}

/** A value's text for an output: `pretty`'s, or if that is long, an outline with a marker. */
export function screenful(value: unknown): string {
  return rememberingKeys(() => {
    let text = pretty(value, { maxValues: valuesIn(WHOLE) });
    if (fits(text, WHOLE)) return text;
    for (const outline of OUTLINES) {
      text = pretty(value, { ...outline, maxStringLength: 1000, maxValues: valuesIn(SCREEN) });
      if (fits(text, SCREEN)) break;
    }
    const start = clip(text, SCREEN.characters).split("\n", SCREEN.lines).join("\n");
    return `${start}\n${MARKER}`;
  });
}
