/** An escaped backslash is matched too, so that the text after it is not taken for an escape. */
const ESCAPES = /\\\\|\\ud[89a-f][\da-f]{2}/g;

/**
 * Puts U+FFFD for each half of a surrogate pair in what `JSON.stringify` wrote, keys included.
 * Python cannot write such a half as UTF-8, so one of them makes a notebook unsaveable.
 */
export function wellFormedJson(json: string): string {
  // JSON.stringify escapes lone halves, and never whole pairs.
  if (!json.includes("\\ud")) return json;
  return json.replace(ESCAPES, (found) => (found.length === 2 ? found : "\ufffd"));
}
