import { NOTICE_CLASS } from "../widget/protocol/markup.js";

/** Plain buttons get a look that any rule of the user's overrides: JupyterLab leaves them half styled. */
export const STYLES = `
cellwire-error {
  display: block;
  flex-basis: 100%;
  margin: 4px 0;
  padding: 4px 8px;
  border-left: 3px solid var(--jp-error-color1, #d32f2f);
  background: var(--jp-rendermime-error-background, #fdd);
  color: var(--jp-content-font-color1, #000);
  text-align: left;
  overflow-wrap: anywhere;
}
:where(.cellwire) button:where(:not([class]), [class^="htmx-"], [class=""]) {
  padding: 3px 10px;
  border: 1px solid var(--jp-border-color1, #bbb);
  background: var(--jp-layout-color2, #eee);
}
cellwire-error summary { cursor: pointer }
.cellwire cellwire-error details > pre { margin: 4px 0; background: none; white-space: pre-wrap }
.${NOTICE_CLASS} { font-size: .85em; font-style: italic }
.cellwire:has(> .${NOTICE_CLASS}[role]) > :not(.${NOTICE_CLASS}, cellwire-error) { opacity: .6 }
.cellwire { color-scheme: light }
[data-jp-theme-light="false"] .cellwire, .vscode-dark .cellwire { color-scheme: dark }
`;
