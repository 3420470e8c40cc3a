/** Markdown as HTML, with GitHub's tables, task lists and links, and with formulas. */
import { createRequire } from "node:module";
import type { MarkdownIt, default as Parser, StateCore, Token } from "markdown-it";
import { addMath } from "./markdown-math.js";

/** Without the last two classes, MathJax would typeset what is left between two dollar signs. */
const CLASSES = 'class="cellwire-markdown mathjax_ignore tex2jax_ignore"';
const ONE_PARAGRAPH = new RegExp(`^<div ${CLASSES}><p>(.*)</p></div>$`, "s");
const TASK = /^\[([ xX])\] /;
const EMBEDDED_IMAGE = /^data:image\/(png|jpeg|gif|webp);base64,/;
const THIS_MACHINE = /^((.*\.)?localhost\.?|127(\.\d+){3}|0\.0\.0\.0|\[::(1|ffff:7f.*)?\])$/;

const parsers = new Map<boolean, MarkdownIt>();

function markTasks(state: StateCore): void {
  state.tokens.forEach((token, at) => {
    const item = state.tokens[at - 2];
    const [first] = token.children ?? [];
    const [box, tick] = (item?.type === "list_item_open" && TASK.exec(token.content)) || [];
    if (!box || !first?.content.startsWith(box)) return;
    first.content = first.content.slice(box.length - 1);
    const checkbox = new state.Token("html_inline", "", 0);
    checkbox.content = `<input type="checkbox" disabled${tick === " " ? "" : " checked"}>`;
    token.children?.unshift(checkbox);
    item?.attrSet("class", "cellwire-task");
  });
}

/** Any other address is a script, a file, or one of the kernel's routes. */
function leadsElsewhere(url: string): boolean {
  if (/^mailto:/i.test(url)) return true;
  return (
    /^https?:\/\//i.test(url) && URL.canParse(url) && !THIS_MACHINE.test(new URL(url).hostname)
  );
}

function openInNewTab(link: Token): void {
  link.attrSet("target", "_blank");
  link.attrSet("rel", "noopener noreferrer nofollow");
}

/** An image is fetched without a click, and its address can carry a secret away. */
function imageAsLink(image: Token, state: StateCore, isInLink: boolean): Token[] {
  const url = String(image.attrGet("src"));
  if (EMBEDDED_IMAGE.test(url)) return [image];
  const text = Object.assign(new state.Token("text", "", 0), { content: image.content || url });
  if (isInLink || !leadsElsewhere(url)) return [text];
  const link = new state.Token("link_open", "a", 1);
  link.attrSet("href", url);
  openInNewTab(link);
  return [link, text, new state.Token("link_close", "a", -1)];
}

function disarm(state: StateCore): void {
  for (const block of state.tokens) {
    /** For each link that is open, whether it stays one. */
    const links: boolean[] = [];
    block.children &&= block.children.flatMap((token) => {
      if (token.type === "image") return imageAsLink(token, state, links.length > 0);
      if (token.type === "link_close") return links.pop() ? token : [];
      if (token.type !== "link_open") return token;
      links.push(leadsElsewhere(String(token.attrGet("href"))));
      openInNewTab(token);
      return links.at(-1) ? token : [];
    });
  }
}

function parserFor(isTrusted: boolean): MarkdownIt {
  let parser = parsers.get(isTrusted);
  if (parser) return parser;
  const MarkdownParser = createRequire(import.meta.url)("markdown-it") as typeof Parser;
  parser = new MarkdownParser({ html: isTrusted, linkify: true });
  // File names such as "main.py" and "README.md" look like hosts.
  parser.linkify.set({ fuzzyLink: false });
  addMath(parser, isTrusted);
  parser.core.ruler.push("tasks", markTasks);
  if (!isTrusted) parser.core.ruler.push("disarm", disarm);
  parsers.set(isTrusted, parser);
  return parser;
}

/** Text that is not trusted gives no markup of its own, and nothing that asks the kernel. */
export function markdownHtml(source: string, isTrusted = true): string {
  const body = parserFor(isTrusted).render(source).trimEnd();
  // Inside other Markdown, a blank line would end this HTML, and the rest would be parsed again.
  return `<div ${CLASSES}>${isTrusted ? body : body.replace(/\n(?=[ \t]*\n)/g, "&#10;")}</div>`;
}

/** Markdown's HTML for a place within a line: one paragraph is only its words. */
export function withinLine(markup: string): string {
  const words = ONE_PARAGRAPH.exec(markup)?.[1];
  return words === undefined || words.includes("</p>")
    ? markup
    : `<span ${CLASSES}>${words}</span>`;
}
