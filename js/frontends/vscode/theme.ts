/** Our variables, from VS Code's. High-contrast themes have no fills, and a border of their own. */
export const THEME = `
body {
  --cellwire-text: var(--vscode-editor-foreground);
  --cellwire-background: var(--vscode-editor-background);
  --cellwire-button: color-mix(in srgb, var(--cellwire-text) 12%, var(--cellwire-background));
  --cellwire-border: var(--vscode-contrastBorder,
    color-mix(in srgb, var(--cellwire-text) 40%, var(--cellwire-background)));
  --cellwire-accent: var(--vscode-textLink-foreground);
  --cellwire-error: var(--vscode-errorForeground);
  --cellwire-error-background: color-mix(in srgb, var(--cellwire-error) 12%, var(--cellwire-background));
  --cellwire-font-family: var(--vscode-font-family);
  --cellwire-font-size: var(--vscode-font-size);
  --cellwire-code-font-family: var(--vscode-editor-font-family);
  --cellwire-code-font-size: var(--vscode-editor-font-size);
  --cellwire-color-scheme: light;
}
body.vscode-dark, body.vscode-high-contrast:not(.vscode-high-contrast-light) {
  --cellwire-color-scheme: dark;
}
body.vscode-high-contrast { --cellwire-button: var(--cellwire-background) }
/* VS Code's colours for code come as a pair, and a style of ours or the user's may set only one. */
:where(.cellwire code) { color: inherit; background: none }
.cellwire { color-scheme: var(--cellwire-color-scheme) }
`;
