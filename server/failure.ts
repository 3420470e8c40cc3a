import { findSession } from "../cells/host.js";

/** Marks an answer as a failure to be shown beside the element that asked, not swapped in. */
export const FAILURE_HEADER = "cellwire-failure";

/** The body is plain text: one line of message, then any detail. */
export function failure(status: number, message: string, detail = ""): Response {
  return new Response(`${message.replaceAll("\n", " ")}\n${detail}`.trimEnd(), {
    status,
    headers: { "content-type": "text/plain; charset=UTF-8", [FAILURE_HEADER]: "true" },
  });
}

let stackOf = (error: unknown): string => (error instanceof Error ? (error.stack ?? "") : "");

/** Lets a kernel that knows its cells' lines write the stacks. */
export function describeStacksWith(describe: (error: unknown) => string): void {
  stackOf = describe;
}

export function failureFrom(error: unknown, request: Request): Response {
  const redacted = findSession()?.redact?.(error);
  if (redacted) return failure(500, redacted);
  const cause = error instanceof Error ? `${error.name}: ${error.message}` : String(error);
  const where = `${request.method} ${new URL(request.url).pathname}`;
  return failure(500, `${cause} (${where})`, stackOf(error));
}
