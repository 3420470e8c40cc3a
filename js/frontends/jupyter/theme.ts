/** Our variables, from JupyterLab's. VS Code's Jupyter extension also shows anywidgets. */
export const THEME = `
body {
  --cellwire-text: var(--jp-content-font-color1);
  --cellwire-background: var(--jp-layout-color1);
  --cellwire-button: var(--jp-layout-color2);
  --cellwire-border: var(--jp-border-color1);
  --cellwire-accent: var(--jp-brand-color1);
  --cellwire-error: var(--jp-error-color1);
  --cellwire-error-background: var(--jp-rendermime-error-background);
  --cellwire-font-family: var(--jp-ui-font-family);
  --cellwire-font-size: var(--jp-ui-font-size1);
  --cellwire-code-font-family: var(--jp-code-font-family);
  --cellwire-code-font-size: var(--jp-code-font-size);
  --cellwire-color-scheme: light;
}
[data-jp-theme-light="false"], .vscode-dark { --cellwire-color-scheme: dark }
.cellwire .cw-output .jp-RenderedJSON ul { list-style: none }
`;
