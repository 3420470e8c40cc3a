/** A click must not overtake what the user has just typed or dragged, though that is still queued. */
import { BOUND } from "../../widget/protocol/markup.js";
import type { Connection } from "../link/connection.js";
import type { KernelFetch } from "../link/fetch.js";
import type { Hooks, RequestContext } from "./types.js";

const DELIBERATE = /^(click|submit|key)/;

/** Sends the value that waits behind a control's request. Says whether there was one. */
function hurry({ sourceElement }: RequestContext): boolean {
  return !!Reflect.get(sourceElement, "_htmx_state")?.rq?.hurry();
}

export function overtakingHooks(connection: Connection): Hooks {
  const unanswered = new Set<RequestContext>();
  return {
    htmx_before_request(element, { ctx }) {
      if (
        DELIBERATE.test(ctx.sourceEvent?.type ?? "") &&
        [...unanswered].filter(hurry).length > 0
      ) {
        // In a frame of its own: of two requests in one, the kernel would first serve the simpler.
        const fetch = ctx.fetch as KernelFetch;
        ctx.fetch = (...request: Parameters<typeof fetch>) =>
          connection.room().then(() => fetch(...request));
      }
      if (element.hasAttribute(BOUND)) unanswered.add(ctx);
    },

    htmx_finally_request(_element, { ctx }) {
      unanswered.delete(ctx);
    },
  };
}
