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
`;
