import { html } from "hono/html";
import {
  type DisplayHandle,
  type DisplayOptions,
  displayWhenReady,
} from "../../display/display.js";
import { FAILURE_HEADER } from "../../server/failure.js";
import { isRequest } from "../../server/fetch-types.js";
import { visit, visitOf } from "../../server/visit.js";
import { cookies, serving } from "../bridge/context.js";
import { shownUrls } from "./live.js";
import { problemHtml } from "./problem.js";

async function answerTo(input: string | URL | Request): Promise<unknown> {
  const request = await visitOf(input);
  const { response, url } = await serving.run({}, () => visit(request, cookies()));
  if (response.headers.has(FAILURE_HEADER)) {
    const [message = "", ...detail] = (await response.text()).split("\n");
    return problemHtml(message, detail.join("\n"));
  }
  if (response.headers.get("content-type")?.startsWith("text/event-stream")) {
    // It may never end, so the browser has to be the one that reads it.
    await response.body?.cancel();
    if (request.method !== "GET") {
      return problemHtml(
        `show() can follow an event stream only by GET, and ${url} was asked by ${request.method}`,
        "",
      );
    }
    return html`<div hx-get="${url}" hx-trigger="load"></div>`;
  }
  if (request.method === "GET") shownUrls.set(response, url);
  return response;
}

/**
 * Displays a route's answer as a live output. Of a whole page, it displays the body.
 *
 * @example
 * app.get("/hello", (c) => c.html(<p>Hello</p>));
 * await show("/hello");
 */
export async function show(
  pathOrRequest: string | URL | Request,
  options?: DisplayOptions,
): Promise<DisplayHandle> {
  if (
    typeof pathOrRequest !== "string" &&
    !(isRequest(pathOrRequest) || pathOrRequest instanceof URL)
  ) {
    throw new TypeError(
      "[cellwire] show() takes a path or a Request. For other values, use display().",
    );
  }
  const answer = answerTo(pathOrRequest);
  const handle = displayWhenReady(answer, options);
  await answer.catch(() => {});
  return handle;
}
