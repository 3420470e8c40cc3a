import { createTestHost } from "cellwire/testing";
import { parseHTML } from "linkedom";
import { afterEach, beforeEach } from "vitest";

export let host: ReturnType<typeof createTestHost>;
beforeEach(() => {
  host = createTestHost();
});
afterEach(() => host.close());

/** Sends what a user entered. Resolves to the message at the control, or to undefined. */
export async function enter(control, value?) {
  const values = value === undefined ? {} : { value };
  const response = await host.request("POST", control.url("change"), values);
  return response.ok ? undefined : `${response.status} ${await response.text()}`;
}

export async function dom(content) {
  return parseHTML(`<html><body>${await host.html(content)}</body></html>`).document.body;
}

export async function texts(content, selector: string) {
  return [...(await dom(content)).querySelectorAll(selector)].map((found) => found.textContent);
}

export const turn = () => new Promise(setImmediate);

export function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { open, opened };
}
