import { LONG_LIST_CSS } from "../../../widget/output/long-lists.js";
import { ENTER_URL } from "../../../widget/protocol/controls.js";

/** Browsers drop a whole rule for one unknown selector, so each gets its own. */
const thumb = (selector: string, css: string): string =>
  `${selector}::-webkit-slider-thumb { ${css} } ${selector}::-moz-range-thumb { ${css} }`;

/** Given a width, a field stretches its input. A readout that grew would move it under the hand. */
const SIZED = '.cw-field:is([style^=width], [style*=";width"], [style*=" width"])';
const BOX =
  ".cw-box :is(input, select, textarea), .cw-table input[type=search], .cw-entry, .cw-tags > [role]";

export const FIELD_STYLES = `
.cellwire {
  --cw-text: var(--cellwire-text, CanvasText);
  --cw-faint: color-mix(in srgb, var(--cw-text) 78%, transparent);
  --cw-paper: var(--cellwire-background, Canvas);
  --cw-raised: color-mix(in srgb, var(--cw-text) 9%, var(--cw-paper));
  --cw-line: var(--cellwire-border, #bdbdbd);
  --cw-track: color-mix(in srgb, var(--cw-text) 28%, var(--cw-paper));
  --cw-accent: var(--cellwire-accent, #1976d2);
  --cw-font: var(--cellwire-font-size, 13px) / 1.4 var(--cellwire-font-family, system-ui, sans-serif);
}
.cw-primary { --cw-fill: #1565c0 }
.cw-success { --cw-fill: #2e7d32 }
.cw-warning { --cw-fill: #b45309 }
.cw-danger { --cw-fill: #c62828 }

.cw-field {
  display: flex; flex-wrap: wrap; align-items: center; gap: 0 8px; min-height: 28px; margin: 2px 0;
  color: var(--cw-text); font: var(--cw-font); accent-color: var(--cw-accent);
}
.cw-field > label { display: contents }
.cw-field > span:first-child:not(:only-child, [role]), .cw-field > label > span:first-child {
  flex: none; width: var(--cellwire-label-width, 96px); overflow-wrap: anywhere;
}
.cw-field > cellwire-error { order: 1 }
.cw-field output { font-variant-numeric: tabular-nums; min-width: 4ch; white-space: nowrap }
.cw-text { white-space: pre-wrap }
.cw-field :is(input, select, textarea):disabled, .cw-button:is(:disabled, [aria-disabled=true]) {
  opacity: .5; cursor: not-allowed;
}
.cellwire :is(.cw-field *, .cw-button, .cw-table *, .cw-tabs > * > *, .cw-accordion summary):focus-visible,
.cw-upload label:has(:focus-visible), .cw-buttons label:has(:focus-visible) {
  outline: 2px solid var(--cw-accent); outline-offset: 1px;
}

.cw-slider input:where([type=range]), .cw-range > [role], .cw-box :is(input, select, textarea), .cw-field progress {
  box-sizing: border-box; width: var(--cellwire-input-width, 200px); max-width: 100%; margin: 0;
}
${SIZED} > :is(input, select, textarea, progress, [role=group]), ${SIZED}:not(.cw-check, .cw-upload) > label > :last-child {
  flex: 1; width: 0;
}
${SIZED} > output { min-width: 7ch }
${SIZED}.cw-range > output { min-width: 14ch }
.cw-slider input:where([type=range]), .cw-range > [role] {
  appearance: none; height: 24px; cursor: pointer; border-radius: 2px;
  background: linear-gradient(var(--cw-track) 0 0) center / 100% 4px no-repeat;
}
${thumb(
  ".cw-slider input:where([type=range])",
  `appearance: none; box-sizing: border-box; width: 16px; height: 16px; border-radius: 50%;
  border: 2px solid var(--cw-paper); background: var(--cw-accent); pointer-events: auto`,
)}
.cw-range > [role] {
  position: relative; isolation: isolate; cursor: auto;
  background-image: linear-gradient(90deg, var(--cw-track) calc(8px + (100% - 16px) * var(--from)),
    var(--cw-accent) 0 calc(8px + (100% - 16px) * var(--to)), var(--cw-track) 0);
}
.cw-range input:where([type=range]) { position: absolute; inset: 0; width: 100%; background: none; pointer-events: none }
${LONG_LIST_CSS}
.cw-slider:not(.cw-vertical) :is(input[type=range], [role=group]):where(:not([role=group] > *)) { flex: 1 1 48px; min-width: 0 }
.cw-slider:not(${SIZED}) :is(input[type=range], [role=group]):where(:not([role=group] > *)) {
  max-width: var(--cellwire-input-width, 200px);
}
.cw-slider > [${ENTER_URL}] { cursor: text; padding: 3px; margin: -3px; border-radius: 2px }
.cw-slider > [${ENTER_URL}]:hover { box-shadow: inset 0 0 0 1px var(--cw-line) }
.cw-slider > output:has(+ .cw-entry) { display: none }
.cw-field > input.cw-entry.cw-entry { flex: none; width: 8ch; min-height: 24px; padding: 1px 4px }
.cw-field.cw-range > input.cw-entry.cw-entry { width: 14ch }
.cw-on-top { z-index: 1 }
.cw-vertical { display: inline-flex; flex-direction: column; gap: 4px; text-align: center }
.cw-field.cw-vertical > label > span:first-child { width: auto }
.cw-vertical input:where([type=range]) {
  writing-mode: vertical-lr; direction: rtl; width: 24px; height: 140px; background-size: 4px 100%;
}

${BOX} {
  box-sizing: border-box; min-height: 28px; padding: 3px 8px; font: inherit; color: inherit;
  border: 1px solid var(--cw-line); border-radius: 2px; background: var(--cw-paper);
}
.cw-box select { padding-inline: 4px }
.cw-box textarea { resize: both }
.cw-box:has(textarea, select[size]) { align-items: baseline }
:is(.cw-box, .cw-table, .cw-tags, .cw-chat) ::placeholder { color: var(--cw-faint); opacity: 1 }
.cw-box input[type=color] { width: 48px; height: 28px; padding: 1px 3px; cursor: pointer }
.cw-box:has(> cellwire-error) input { border-color: var(--cellwire-error, #d32f2f) }

.cw-tags { align-items: baseline }
.cw-tags > [role] {
  display: flex; flex-wrap: wrap; align-items: center; gap: 3px; flex: 1 1 120px; padding: 2px 3px; cursor: text;
  min-width: min(var(--cellwire-input-width, 200px), 100%);
}
.cw-tags:not(${SIZED}) > [role] { max-width: max-content }
.cw-tags > [role]:has(input:focus) { outline: 2px solid var(--cw-accent); outline-offset: 1px }
.cellwire .cw-field.cw-tags input {
  flex: 1; width: 72px; min-width: 72px; height: 22px; padding: 0 5px; border: 0; outline: 0; background: none;
  color: inherit; font: inherit;
}
.cw-tag {
  display: inline-flex; align-items: center; min-width: 0; padding-left: 8px; border-radius: 11px;
  overflow-wrap: anywhere; background: color-mix(in srgb, var(--cw-accent) 20%, var(--cw-paper));
}
.cellwire .cw-tag > button {
  flex: none; width: 22px; height: 22px; padding: 0; border: 0; border-radius: 50%; background: none; color: inherit;
  font: inherit; cursor: pointer;
}
.cellwire .cw-tag > button:enabled:hover { background: #8884 }
.cw-tags:has(input:disabled) .cw-tag { opacity: .5 }

.cw-check > label, .cw-radio label { display: inline-flex; align-items: center; gap: 6px; min-height: 24px }
.cw-check input, .cw-radio input { margin: 0; width: 15px; height: 15px }
.cw-check input[role=switch] {
  appearance: none; width: 30px; height: 16px; border-radius: 8px; cursor: pointer;
  background: radial-gradient(circle, #fff 5.5px, #0000 6.5px) 0 / 16px 16px no-repeat #8a8a8a;
  transition: background .1s;
}
.cw-check input[role=switch]:checked { background-color: var(--cw-accent); background-position: 100% }
.cw-radio { align-items: baseline }
.cw-radio > [role] { display: flex; flex-wrap: wrap; gap: 0 14px }
.cw-radio.cw-stacked > [role] { flex-direction: column }
.cw-radio label { align-items: baseline; padding-block: 3px; box-sizing: border-box }
.cw-radio input { align-self: center }
.cw-radio.cw-buttons > [role] { gap: 2px }

.cw-button, .cw-buttons [role] > label, .cw-upload > label {
  display: inline-flex; align-items: center; justify-content: center; box-sizing: border-box;
  position: relative; min-height: 28px; padding: 0 14px; cursor: pointer; font: var(--cw-font);
  border: 1px solid var(--cw-line); border-radius: 2px; color: var(--cw-text); background: var(--cw-raised);
}
.cw-button { margin: 2px 4px 2px 0 }
.cw-button.cw-play { width: 28px; margin: 0; padding: 0; font-size: 10px }
.cw-button:is(.cw-primary, .cw-success, .cw-warning, .cw-danger), .cw-buttons [role] > label:has(:checked) {
  color: #fff; background: var(--cw-fill, #1565c0); border-color: transparent;
}
.cw-button:enabled:hover, :is(.cw-buttons, .cw-upload) label:hover { box-shadow: inset 0 0 0 99px #8882 }
.cw-button:enabled:active { box-shadow: inset 0 0 0 99px #8885 }
.cw-button.htmx-request { cursor: progress }
:is(.cw-buttons, .cw-upload) label:has(:disabled) { opacity: .5 }
.cellwire :is(.cw-buttons, .cw-upload) label > input {
  position: absolute; inset: 0; width: 100%; height: 100%; opacity: 0; cursor: pointer;
}
.cw-field.cw-upload > label > span:first-child { width: auto }
.cw-upload:not(:has(.htmx-request)) > progress { display: none }
.cw-upload:has(.htmx-request) > progress { display: block !important }

.cw-field progress:not(:indeterminate) {
  appearance: none; height: 8px; border: 0; border-radius: 4px; overflow: hidden; background: var(--cw-track);
}
.cw-field progress:not(:indeterminate)::-webkit-progress-bar { background: none }
.cw-field progress::-webkit-progress-value { background: var(--cw-fill, var(--cw-accent)) }
.cw-field progress::-moz-progress-bar { background: var(--cw-fill, var(--cw-accent)) }

@media (forced-colors: active) {
  .cw-slider input:where([type=range]), .cw-check input[role=switch] { appearance: auto }
  .cw-buttons [role] > label:has(:checked) { border: 3px solid Highlight }
}
`;
