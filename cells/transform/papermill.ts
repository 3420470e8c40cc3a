/** papermill has no translator for TypeScript, so the kernel converts the Python cell that it injects. */

const HEADER = /^# Parameters\r?\n/;
const TOKEN = /"(?:[^"\\\n]|\\.)*":?|float\('[^']*'\)|^[^\s=]+ = |[\w.+-]+/gm;
const WORDS = new Map([
  ["True", "true"],
  ["False", "false"],
  ["None", "null"],
  ["float('nan')", "NaN"],
  ["float('inf')", "Infinity"],
  ["float('-inf')", "-Infinity"],
  ['"__proto__":', '["__proto__"]:'],
]);

function translate(token: string): string {
  const word = WORDS.get(token);
  if (word) return word;
  if (token.startsWith('"')) {
    return token.replace(/\\(?:U(\w{8})|.)/g, (whole, code?: string) =>
      code ? `\\u{${code}}` : whole,
    );
  }
  if (token.endsWith(" = ")) return `let ${token}`;
  return /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `${token}n` : token;
}

/** Converts the cell that `papermill --language python` injects. Other cells are not changed. */
export function fromPapermill(source: string): string {
  return HEADER.test(source) ? `//${source.slice(1).replace(TOKEN, translate)}` : source;
}
