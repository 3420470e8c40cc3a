/**
 * The answer to a user's change waits for the work that the change started. The browser sends one
 * change at a time, so a slow handler is given the newest value next, and never a backlog.
 */
import { HTTPException } from "hono/http-exception";
import { findHost, findSession } from "../../cells/host.js";
import { stackOf } from "../../server/failure.js";
import { publishError } from "../../widget/bridge/context.js";
import { Markup } from "../../widget/output/element.js";
import { problemHtml } from "../../widget/output/problem.js";
import { describe } from "./rules.js";

let started: Promise<unknown>[] | undefined;

/** Makes the answer wait, if a user's change is being applied. A failure is shown either way. */
export function holdAnswer(work: Promise<unknown>): void {
  if (started) started.push(work);
  else if (findHost()) work.catch(publishError);
}

export async function withHeldAnswer(change: () => void): Promise<void> {
  const work: Promise<unknown>[] = [];
  started = work;
  try {
    change();
  } catch (error) {
    work.push(Promise.reject(error));
  } finally {
    started = undefined;
  }
  for (const result of await Promise.allSettled(work)) {
    if (result.status === "rejected") throw result.reason;
  }
}

/** How V8 words the type errors of a program's own mistakes. */
const MISTAKE =
  /^Cannot (read|set|destructure|convert|assign) |is not (a function|a constructor|iterable)/;

/** Whether an error is a fault in the code or the machine, and so not written for the user. */
function isFault(error: unknown): boolean {
  if (error instanceof TypeError && MISTAKE.test(error.message)) return true;
  return error instanceof ReferenceError || (error instanceof Error && "code" in error);
}

/** Shows the reason at the control. */
export function refusal(reason: unknown): HTTPException {
  if (reason instanceof HTTPException) return reason;
  const redacted = isFault(reason) && findSession()?.redact?.(reason);
  if (redacted) return new HTTPException(500, { message: redacted });
  const message = reason instanceof Error ? reason.message : String(reason);
  return new HTTPException(422, { message: message.replace(/^\[cellwire\] /, "") });
}

/** For a control's own render: the failure of work that no request was waiting for. */
export function failureMarkup(error: unknown): Markup {
  const redacted = findSession()?.redact?.(error);
  const message = error instanceof Error ? String(error) : `Thrown: ${describe(error)}`;
  const problem = redacted ? problemHtml(redacted, "") : problemHtml(message, stackOf(error));
  return new Markup("cellwire-error", String(problem));
}
