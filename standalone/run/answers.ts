/** Answers the command's queries in the runner, once the cells are done. */

import type { MimeBundle } from "../../cells/host.js";
import { bundleHtml } from "../../display/content/bundle-html.js";
import { live } from "../../display/content/live.js";
import { visit } from "../../server/visit.js";
import { cookies, forOutput } from "../../widget/bridge/context.js";
import { withViewsRendered } from "../../widget/component/live-view.js";
import type { Query, Resource } from "./messages.js";

async function routeAnswer(url: string): Promise<Resource> {
  const request = { method: "GET", url, headers: new Headers() };
  const { response } = await forOutput(undefined, () => visit(request, cookies()));
  if (!response.ok) throw new Error(`its route answered ${response.status}`);
  const type = response.headers.get("content-type") ?? "application/octet-stream";
  return { type, bytes: new Uint8Array(await response.arrayBuffer()) };
}

async function picture(vega: MimeBundle): Promise<Resource> {
  const data = { ...vega, ...(await live.drawVega?.(vega)) };
  return { type: "text/html", bytes: Buffer.from(await withViewsRendered(bundleHtml({ data }))) };
}

export function answerTo(query: Query): Promise<Resource> {
  return "url" in query ? routeAnswer(query.url) : picture(query.vega);
}
