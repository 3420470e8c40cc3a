import { stripVTControlCharacters } from "node:util";
import { findHost, findSession } from "../cells/host.js";

/** Marks an answer as a failure to be shown beside the element that asked, not swapped in. */
export const FAILURE_HEADER = "cellwire-failure";

/** The body is plain text: one line of message, then any detail. */
export function failure(status: number, message: string, detail = ""): Response {
  return new Response(`${message.replaceAll("\n", " ")}\n${detail}`.trimEnd(), {
    status,
    headers: { "content-type": "text/plain; charset=UTF-8", [FAILURE_HEADER]: "true" },
  });
}

/** A thrown value's stack as plain text. In a kernel it names the cells' own lines. */
export function stackOf(error: unknown): string {
  const traceback = findHost()?.describeError(error).traceback.join("\n");
  return stripVTControlCharacters(traceback ?? String(Object(error).stack ?? ""));
}

export function failureFrom(error: unknown, request: Request): Response {
  const redacted = findSession()?.redact?.(error);
  if (redacted) return failure(500, redacted);
  const cause = error instanceof Error ? `${error.name}: ${error.message}` : String(error);
  const where = `${request.method} ${new URL(request.url).pathname}`;
  return failure(500, `${cause} (${where})`, stackOf(error));
}
