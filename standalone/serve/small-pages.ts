/** The pages that are not a notebook. */
import { html } from "hono/html";
import { OWN_PATH, PROMPT_CLASS } from "../../widget/protocol/web.js";
import { pageEnd, pageStart } from "../page/document.js";
import type { Entry } from "./catalog.js";

function page(title: string, content: unknown): string {
  return `${pageStart(title)}${html`<h1>${title}</h1>${content}`}${pageEnd()}`;
}

export function messagePage(title: string, text: string): string {
  return page(title, html`<p>${text}</p>`);
}

export function indexPage(title: string, entries: Entry[], base: string): string {
  if (entries.length === 0) return messagePage(title, "There are no notebooks here.");
  const items = entries.map(
    ({ name, title, description }) =>
      html`<li><a href="${base}${encodeURIComponent(name)}">${title}</a><p>${description}</p></li>`,
  );
  return page(title, html`<ul class="cellwire-index">${items}</ul>`);
}

/** `next` is the address to go on to. */
export function passwordPage(base: string, next: string, problem?: string): string {
  return page(
    "Sign in",
    html`<form class="${PROMPT_CLASS}" method="post" action="${base}${OWN_PATH}/sign-in">
<input type="hidden" name="next" value="${next}">
<label>Password <input type="password" name="password" autocomplete="current-password" required autofocus></label>
<button>Sign in</button></form>${problem && html`<p role="alert">${problem}</p>`}`,
  );
}
