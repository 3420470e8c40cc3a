/** Finds formulas in Markdown before its own rules take their underscores and asterisks. */
import type { MarkdownIt, StateBlock, StateInline } from "markdown-it";
import { mathHtml } from "./math.js";
import { refusalOf } from "./tex-limits.js";

/** Bounds the search for a closing delimiter, so that many unclosed ones cost little. */
const MAX_LINES = 200;
const INLINE =
  /\$\$((?:\\.|[^$\\])+)\$\$|\$((?:\\.|[^$\\`])+)\$(?!\d)|\\\(((?:\\[^()]|[^\\])+)\\\)/sy;
const OPENING = /^(\$\$|\\\[)|^\\begin\{([\w*]+)\}/;

/** In "$5 or $ 6" and "5 $ or 6 $", the signs are money. */
function isMoney(tex: string, before: string): boolean {
  const isSpaced = /^\s/.test(tex);
  return isSpaced !== /\s/.test(tex.at(-1) as string) || (isSpaced && /\d ?$/.test(before));
}

function inlineMath(state: StateInline, isSilent: boolean): boolean {
  const { src, pos } = state;
  INLINE.lastIndex = pos;
  const match = INLINE.exec(src);
  if (!match || INLINE.lastIndex > state.posMax) return false;
  const [whole, block, inline, parentheses] = match;
  if (inline && isMoney(inline, src.slice(Math.max(pos - 2, 0), pos))) return false;
  if (!isSilent) {
    const token = state.push(block ? "math_block" : "math", "math", 0);
    token.content = block ?? inline ?? parentheses ?? "";
  }
  state.pos += whole.length;
  return true;
}

function blockMath(state: StateBlock, start: number, end: number, isSilent: boolean): boolean {
  const lineAt = (line: number): string =>
    state.src.slice(Number(state.bMarks[line]) + Number(state.tShift[line]), state.eMarks[line]);
  const [, opening = "", environment] = OPENING.exec(lineAt(start)) ?? [];
  if (!opening && !environment) return false;
  const closing = environment ? `\\end{${environment}}` : opening === "$$" ? "$$" : "\\]";
  const lines: string[] = [];
  for (let line = start; line < Math.min(end, start + MAX_LINES) && !state.isEmpty(line); line++) {
    const text = lineAt(line)
      .slice(line === start ? opening.length : 0)
      .trimEnd();
    const at = text.indexOf(closing);
    lines.push(at < 0 || environment ? text : text.slice(0, at));
    if (at < 0) continue;
    // With words after it, the formula is part of a paragraph.
    if (at + closing.length < text.length) return false;
    if (isSilent) return true;
    state.push("math_block", "math", 0).content = lines.join("\n");
    state.line = line + 1;
    return true;
  }
  return false;
}

export function addMath(parser: MarkdownIt, isTrusted: boolean): void {
  parser.inline.ruler.before("escape", "math", inlineMath);
  parser.block.ruler.before("fence", "math_block", blockMath, {
    alt: ["paragraph", "blockquote", "list"],
  });
  const { rules } = parser.renderer;
  const draw = (tex = "", isBlock: boolean): string => {
    const refusal = isTrusted ? undefined : refusalOf(tex);
    if (!refusal) return mathHtml(tex, isBlock, isTrusted);
    return `<code>${parser.utils.escapeHtml(tex)}</code> (${refusal})`;
  };
  rules.math = (tokens, at) => draw(tokens[at]?.content, false);
  rules.math_block = (tokens, at) => draw(tokens[at]?.content, true);
}
