import { html } from "hono/html";

/** The same markup as the browser runtime shows beside an element whose request failed. */
export function problemHtml(message: string, detail: string): ReturnType<typeof html> {
  if (!detail) return html`<cellwire-error role="alert">${message}</cellwire-error>`;
  const details = html`<details><summary>${message}</summary><pre>${detail}</pre></details>`;
  return html`<cellwire-error role="alert">${details}</cellwire-error>`;
}
