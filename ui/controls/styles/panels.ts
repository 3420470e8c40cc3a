export const PANEL_STYLES = `
.cw-layout > .cw-button { margin-right: 0 }
.cw-column > .cw-button { align-self: start }
.cw-layout > * { min-width: 0 }

.cw-tabs, .cw-accordion { margin: 4px 0 }
.cw-tabs > [role=tablist] { display: flex; flex-wrap: wrap; margin-bottom: -1px }
.cw-tabs > * > [role=tab] {
  padding: 5px 16px; cursor: pointer; font: var(--cw-font); color: var(--cw-text); margin-right: -1px;
  border: 1px solid var(--cw-line); border-radius: 0; background: var(--cw-raised);
}
.cw-tabs > * > [aria-selected=true] {
  position: relative; background: var(--cw-paper); border-bottom-color: var(--cw-paper);
  box-shadow: inset 0 2px var(--cw-accent);
}
.cw-tabs > * > [role=tab] > b { font-weight: inherit }
.cw-tabs > * > [role=tab]:disabled { opacity: .5; cursor: not-allowed }
.cw-tabs > [role=tabpanel], .cw-accordion > details {
  border: 1px solid var(--cw-line); background: var(--cw-paper);
}
.cw-tabs > [role=tabpanel], .cw-accordion > details > div { padding: 10px 12px }
.cw-accordion > details + details { margin-top: -1px }
.cw-accordion > details > summary {
  display: list-item; padding: 5px 10px; cursor: pointer; font: var(--cw-font); color: var(--cw-text);
  background: var(--cw-raised);
}

.cellwire .cw-output > pre { margin: 0; padding: 2px 0; background: none; white-space: pre-wrap }
.cellwire .cw-output > .cw-stderr { background: var(--cellwire-error-background, #fdd) }
.cw-output > img { display: block; max-width: 100% }

.cw-table { font: var(--cw-font); color: var(--cw-text); margin: 4px 0; width: fit-content; max-width: 100% }
.cw-table > div { display: flex; align-items: center; gap: 4px; margin: 4px 0; overflow-x: auto }
.cw-table > div:not([tabindex]) { overflow: visible; flex-wrap: wrap }
.cw-table > div > :is(b, [role=status]) { margin-right: auto; padding-right: 12px }
.cw-table .cw-button { margin: 0; padding: 0; width: 28px }
.cellwire .cw-table table { margin: 0; width: 100%; table-layout: auto; border-collapse: collapse; font: inherit }
.cellwire .cw-table :is(th, td) { padding: 4px 10px; text-align: left; white-space: nowrap; max-width: none }
.cellwire .cw-table .cw-number { text-align: right; font-variant-numeric: tabular-nums }
.cw-table th > button {
  padding: 0; min-height: 24px; border: 0; background: none; color: inherit; font: inherit; font-weight: 600;
  cursor: pointer;
}
`;
