/** htmx's download extension would save an error as the file, and keep quiet when one breaks off. */
import type { Problems } from "../outputs/problems.js";
import type { Hooks, Htmx } from "./types.js";

export function downloadHooks({ htmx, problems }: { htmx: Htmx; problems: Problems }): Hooks {
  return {
    htmx_before_response(element, { ctx }) {
      if (!ctx.response) return;
      const { headers, raw } = ctx.response;
      const url = headers.get("hx-download");
      if (url) {
        headers.delete("hx-download");
        htmx
          .ajax("GET", url, { source: ctx.request.root, swap: "download" })
          .catch((error: unknown) => problems.showError(element, error));
      } else if (raw.ok) return;
      headers.delete("content-disposition");
      if (ctx.swap === "download") ctx.swap = "none";
    },

    htmx_finally_request(element, { ctx }) {
      ctx.extensionPromise?.catch((error: Error) => {
        if (error.name !== "AbortError") problems.showError(element, error);
      });
    },
  };
}
