import { html, raw } from "hono/html";
import { post } from "../../server/decorators.js";
import { Component } from "../../widget/component/component.js";
import { type ReadonlySignal, type Signal, signal } from "../../widget/component/signals.js";

/** Some consecutive lines. A new line is then sent with its block, and not with all history. */
export class Block extends Component {
  readonly lines: Signal<string> = signal("");

  render(): unknown {
    return raw(this.lines.value);
  }
}

/** What a panel shows and controls. */
export interface PanelOwner {
  paused: boolean;
  hidden: boolean;
  clear(): void;
  close(): void;
}

// Inline, so that a saved log needs no style sheet. Translucent grey suits light and dark.
const FRAME = "border:1px solid #8885;border-radius:3px";
const BAR =
  "display:flex;gap:2px;align-items:center;padding:2px 4px 2px 8px;" +
  "background:#8883;font:var(--cellwire-font-size,13px) var(--cellwire-font-family,system-ui,sans-serif)";
const BUTTON = "border:0;background:none;color:inherit;font:inherit;cursor:pointer;padding:2px 6px";
/** A reversed column stays scrolled to its end as it grows, until the user scrolls up. */
const LINES =
  "display:flex;flex-direction:column-reverse;overflow:auto;padding:4px 8px;white-space:pre-wrap;" +
  "overflow-wrap:anywhere;font:var(--cellwire-code-font-size,13px)/1.4 var(--cellwire-code-font-family,menlo,consolas,monospace)";

/** One showing of a logger. It is retired when the logger is shown again. */
export class Panel extends Component {
  readonly isRetired: Signal<boolean> = signal(false);
  #owner: PanelOwner;
  #blocks: ReadonlySignal<Block[]>;
  #height: number;

  constructor(owner: PanelOwner, blocks: ReadonlySignal<Block[]>, height: number) {
    super();
    this.#owner = owner;
    this.#blocks = blocks;
    this.#height = height;
  }

  @post() pause(): void {
    this.#owner.paused = !this.#owner.paused;
  }

  @post() hide(): void {
    this.#owner.hidden = !this.#owner.hidden;
  }

  @post() clear(): void {
    this.#owner.clear();
  }

  @post() close(): void {
    this.#owner.close();
  }

  render(): unknown {
    if (this.isRetired.value) return "";
    const { paused, hidden } = this.#owner;
    const button = (route: "pause" | "hide" | "clear" | "close", label: string): unknown =>
      html`<button type="button" style="${BUTTON}" hx-post="${this.url(route)}">${label}</button>`;
    const buttons = [
      button("pause", paused ? "Resume" : "Pause"),
      button("clear", "Clear"),
      button("hide", hidden ? "Show" : "Hide"),
      button("close", "Close"),
    ];
    const style = `${LINES};max-height:${this.#height}px`;
    const lines = hidden
      ? ""
      : html`<div role="log" aria-label="Log" aria-live="off" tabindex="0" style="${style}"><div>${this.#blocks.value}</div></div>`;
    return html`<div style="${FRAME}"><div style="${BAR}"><b style="flex:1">Log</b>${buttons}</div>${lines}</div>`;
  }
}
