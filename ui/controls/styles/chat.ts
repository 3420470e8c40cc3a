import { SUBMIT_URL } from "../../../widget/protocol/controls.js";

const COMPOSER = `.cw-chat > [${SUBMIT_URL}]`;

export const CHAT_STYLES = `
.cw-chat {
  display: flex; flex-direction: column; box-sizing: border-box; width: 720px; max-width: 100%; height: 420px;
  margin: 4px 0; border: 1px solid var(--cw-line); border-radius: 8px; background: var(--cw-paper);
  color: var(--cw-text); font: var(--cw-font); line-height: 1.5;
}
.cw-chat > header { padding: 8px 14px; border-bottom: 1px solid var(--cw-line); font-weight: 600 }
.cw-chat > [role=log] { flex: 1; min-height: 0; overflow-y: auto }
.cw-chat > [role=log] > div { padding: 2px 14px }
.cw-chat > [role=log]:focus-visible { outline: 2px solid var(--cw-accent); outline-offset: -2px }
.cw-chat > cellwire-error { flex: none; margin: 0 8px 8px }
.cw-message { margin: 12px 0; overflow-wrap: anywhere }
.cw-message.cw-user {
  width: fit-content; max-width: 80%; margin-left: auto; padding: 6px 12px; white-space: pre-wrap;
  border-radius: 14px 14px 4px; background: color-mix(in srgb, var(--cw-accent) 18%, var(--cw-paper));
}
.cw-message > small { display: block; margin-top: 4px; color: var(--cw-faint); font-style: italic }
.cellwire .cw-message :is(h1, h2, h3, h4) { margin: .8em 0 .4em; font-size: 1.15em; font-weight: 600 }
.cw-message[aria-busy]::after {
  content: ""; display: block; width: 8px; height: 8px; margin: 6px 0; border-radius: 50%;
  background: var(--cw-accent); animation: cw-pulse .7s infinite alternate;
}
@keyframes cw-pulse { to { opacity: .2 } }
@media (prefers-reduced-motion) { .cw-message[aria-busy]::after { animation: none } }
${COMPOSER} { display: flex; align-items: end; gap: 8px; padding: 8px; border-top: 1px solid var(--cw-line) }
${COMPOSER} > textarea {
  flex: 1; box-sizing: border-box; min-width: 0; max-height: 9em; padding: 5px 10px; resize: none; field-sizing: content;
  border: 1px solid var(--cw-line); border-radius: 6px; background: none; color: inherit; font: inherit;
}
${COMPOSER} > textarea:focus-visible { outline: 2px solid var(--cw-accent); outline-offset: -1px }
${COMPOSER} > textarea:disabled { opacity: .5; cursor: not-allowed }
${COMPOSER} > .cw-button { flex: none; width: 64px; min-height: 32px; margin: 0; padding: 0; border-radius: 6px }
`;
