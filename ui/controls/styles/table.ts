const TICK = "M3 7.5l2.7 2.7L11 4.5";
const DASH = "M3.5 7h7";
const mark = (path: string): string =>
  `url("data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 14 14'%3E%3Cpath d='${path}' fill='none' stroke='white' stroke-width='2'/%3E%3C/svg%3E")`;

const ROW = ".cellwire .cw-table > div > table > * > tr";

export const TABLE_STYLES = `
.cw-table { font: var(--cw-font); color: var(--cw-text); margin: 4px 0; width: fit-content; max-width: 100% }
.cw-table > div { display: flex; align-items: center; gap: 4px; margin: 4px 0; overflow-x: auto }
.cw-table > div:not([role=group]) { overflow: visible; flex-wrap: wrap }
.cw-table > div > :is(b, [role=status]) { margin-right: auto; padding-right: 12px }
.cw-table > div > [role=status] { flex: 1 1 80px; color: var(--cw-faint) }
.cw-table > div > input[type=search] { flex: 1 1 80px; min-width: 0; width: 180px; max-width: 240px }
.cw-table > div > .cw-button { margin: 0; padding: 0 8px; min-width: 28px }
.cw-table > div > .cw-csv:not(b ~ *) { margin-left: auto }
.cw-table > div > cellwire-error { order: 1 }
.cw-table[aria-busy] tbody, .cw-table:has(.htmx-request:is(th > *, [type=search])) tbody {
  opacity: .5; transition: opacity .1s .2s;
}
.cellwire .cw-table table { margin: 0; width: 100%; table-layout: auto; border-collapse: collapse; font: inherit }
.cellwire .cw-table :is(th, td) { padding: 4px 10px; text-align: left; white-space: nowrap; max-width: none }
.cellwire .cw-table .cw-number { text-align: right; font-variant-numeric: tabular-nums }
.cw-table th > button {
  padding: 0; min-height: 24px; border: 0; background: none; color: inherit; font: inherit; font-weight: 600;
  cursor: pointer;
}
${ROW}:nth-child(n) { background: none; border-bottom: 1px solid color-mix(in srgb, var(--cw-text) 12%, transparent) }
.cellwire .cw-table > div > table > thead { border-bottom: 1px solid var(--cw-track) }
${ROW}:is(tbody > :hover) { background: color-mix(in srgb, var(--cw-text) 6%, transparent) }
${ROW}[aria-selected] { cursor: pointer }
${ROW}[aria-selected=true]:is(tbody > *) { background: color-mix(in srgb, var(--cw-accent) 20%, transparent) }
${ROW}:focus-visible { outline-offset: -2px }
.cellwire .cw-table .cw-pick { width: 15px; padding-right: 2px }
.cw-pick > input {
  appearance: none; display: block; box-sizing: border-box; width: 15px; height: 15px; margin: 0; cursor: pointer;
  border: 1px solid #8a8a8a; border-radius: 3px; background: var(--cw-paper);
}
.cw-pick > input:checked { border: 0; background: ${mark(TICK)} var(--cw-accent) }
.cw-pick > input.cw-mixed:not(:checked) { border: 0; background: ${mark(DASH)} var(--cw-accent) }
.cw-pick > input[type=radio] { border-radius: 50% }
.cw-pick > input[type=radio]:checked { border: 4.5px solid var(--cw-accent); background: #fff }
.cw-pick > input:disabled { opacity: .5; cursor: not-allowed }
@media (forced-colors: active) { .cw-pick > input { appearance: auto } }
`;
