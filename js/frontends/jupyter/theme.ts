/** Our variables, from JupyterLab's. VS Code's Jupyter extension also shows anywidgets. */
export const THEME = `
body {
  --cw-text: var(--jp-content-font-color1);
  --cw-border: var(--jp-border-color1);
  --cw-button: var(--jp-layout-color2);
  --cw-error: var(--jp-error-color1);
  --cw-error-background: var(--jp-rendermime-error-background);
}
[data-jp-theme-light="false"], .vscode-dark { --cw-color-scheme: dark }
`;
