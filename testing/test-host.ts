import { findHost, type Output, setHost } from "../cells/host.js";
import { contentHtml } from "../display/content/content.js";
import { resetApp } from "../server/app.js";
import { visit } from "../server/visit.js";
import { cookies, forOutput } from "../widget/bridge/context.js";
import { withViewsRendered } from "../widget/component/live-view.js";
import { resetSettings } from "../widget/settings.js";
import { MemoryHost } from "./memory-host.js";

type FormValue = string | number | boolean | Blob;
type FormValues = Record<string, FormValue | readonly FormValue[]>;

export interface TestHost {
  /** Every output published so far, in order, updates included. */
  readonly outputs: readonly Output[];
  /**
   * Runs `code` as a cell, displays what it returns, and resolves to the outputs that it published.
   * It rejects if the code throws. Giving the same `id` again runs that cell again.
   */
  run(code: () => unknown, options?: { id?: string }): Promise<Output[]>;
  /** Asks a route as htmx would: the values go in a form or the query, with cookies and redirects. */
  request(method: string, url: string, values?: FormValues): Promise<Response>;
  /** The HTML of a component, of JSX or of any other content, as it stands now. */
  html(content: unknown): Promise<string>;
  /** Removes the host, with all routes and settings, and calls the functions given to `onCleanup`. */
  close(): void;
}

function formOf(values: FormValues): FormData {
  const form = new FormData();
  for (const [name, value] of Object.entries(values)) {
    for (const item of [value].flat()) form.append(name, item instanceof Blob ? item : `${item}`);
  }
  return form;
}

async function request(verb: string, path: string, values: FormValues = {}): Promise<Response> {
  const method = verb.toUpperCase();
  const form = formOf(values);
  const query = new URLSearchParams([...form] as [string, string][]);
  const inQuery = ["GET", "HEAD", "DELETE"].includes(method);
  const url = inQuery && query.size > 0 ? `${path}${path.includes("?") ? "&" : "?"}${query}` : path;
  const headers = new Headers({ "HX-Request": "true" });
  const hasFiles = [...form.values()].some((value) => value instanceof Blob);
  if (!inQuery && !hasFiles) headers.set("content-type", "application/x-www-form-urlencoded");
  const body = inQuery ? undefined : hasFiles ? form : String(query);
  const arrival = await forOutput(undefined, () =>
    visit({ method, url, headers, body }, cookies()),
  );
  return arrival.response;
}

/**
 * Stands in for a kernel, so that routes and components can be tested in any Node test runner.
 *
 * @example
 * const host = createTestHost();
 * const counter = new Counter();
 * await host.request("POST", counter.url("increment"));
 * expect(await host.html(counter)).toContain("Count: 1");
 * host.close();
 */
export function createTestHost(): TestHost {
  const earlier = findHost();
  if (earlier && !(earlier instanceof MemoryHost)) {
    throw new Error("[cellwire] createTestHost() is for test runners. A kernel is running here.");
  }
  const host = new MemoryHost();
  let count = 0;
  setHost(host);
  return {
    outputs: host.outputs,
    async run(code, { id = `cell-${count + 1}` } = {}): Promise<Output[]> {
      const first = host.outputs.length;
      const cell = { id, source: String(code), count: ++count, interactive: false };
      const outcome = await host.execute(cell, code);
      if (!outcome.ok) throw outcome.error;
      return host.outputs.slice(first);
    },
    request,
    html: async (content) => withViewsRendered(await contentHtml(content)),
    close(): void {
      if (findHost() !== host) return;
      void host.owners.endAll();
      resetSettings();
      resetApp();
      setHost(undefined);
    },
  };
}
