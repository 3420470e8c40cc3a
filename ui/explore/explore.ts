import { raw } from "hono/html";
import { faint, ROOT_CLASS, TOKEN_RULES } from "../../display/repr/styles.js";
import { unlist } from "../../display/unlisted.js";
import { get } from "../../server/decorators.js";
import { failure } from "../../server/failure.js";
import { Component } from "../../widget/component/component.js";
import { openingTag } from "../../widget/output/edit-html.js";
import { Tree } from "./tree.js";

const RULES = [
  ...TOKEN_RULES,
  ".cellwire-repr.repr-tree ul{margin:0;padding:0;list-style:none}",
  `.cellwire-repr.repr-tree details:not(.repr-range)>ul{margin-left:.3em;padding-left:1em;border-left:1px solid ${faint(25)}}`,
  ".repr-tree li:not(:has(>details)){padding-left:1.06em}",
  ".repr-tree summary{white-space:nowrap;overflow:hidden;text-overflow:ellipsis;outline-offset:-1px}",
  `.repr-tree summary:hover{background:${faint(7)}}`,
  ".repr-tree li>.repr-text{white-space:pre-wrap}",
];

/** Tab, Enter and Space come with <details>. This adds the other keys of a tree. */
const ON_KEY = `
const row = event.target, fold = row.parentElement;
if (row.localName !== "summary" || event.altKey || event.ctrlKey || event.metaKey) return;
const rows = [...this.querySelectorAll("summary")].filter(
  (other) => !other.parentElement.parentElement.closest("details:not([open])"));
const at = rows.indexOf(row);
const act = {
  ArrowDown: () => rows[at + 1]?.focus(),
  ArrowUp: () => rows[at - 1]?.focus(),
  Home: () => rows[0].focus(),
  End: () => rows.at(-1).focus(),
  ArrowRight: () => fold.open ? fold.querySelector("ul summary:not(:scope>*)")?.focus() : row.click(),
  ArrowLeft: () => fold.open ? row.click()
    : rows.findLast((other) => other !== row && other.parentElement.contains(row))?.focus(),
}[event.key];
if (act) { act(); event.preventDefault(); event.stopPropagation(); }`;

/** A row that opens below the window's edge loads too. One opened too early loads on sight. */
const ON_CLICK = `
const fold = event.target.closest("summary")?.parentElement;
if (fold && !fold.open) fold.querySelector(":scope>ul>[hx-get]")?.dispatchEvent(new Event("opened"));`;

const ROOT = openingTag("div", {
  class: `${ROOT_CLASS} repr-tree`,
  onkeydown: ON_KEY.replace(/\s+/g, " "),
  onclick: ON_CLICK.replace(/\s+/g, " "),
});

class Explorer extends Component {
  readonly #tree = new Tree((branch) => this.url("rows", { branch }));
  readonly #value: unknown;

  constructor(value: unknown) {
    super();
    this.#value = value;
  }

  @get("/:branch") rows({ branch }: { branch: string }): unknown {
    const rows = this.#tree.open(Number(branch));
    return rows === undefined ? failure(404, "This explorer has no such row") : raw(rows);
  }

  render(): unknown {
    const rows = this.#tree.root(this.#value);
    return raw(`${ROOT}<style>${RULES.join("")}</style><ul>${rows}</ul></div>`);
  }
}

unlist(Explorer.prototype, "rows");

/**
 * A tree of a value of any size. The kernel sends each level when it is opened.
 *
 * @example
 * explore(globalThis)
 */
export function explore(value: unknown): Component {
  return new Explorer(value);
}
