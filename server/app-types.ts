// These are interfaces, with their variance stated, since TypeScript works them out anew for each
// completion, and intersections with Hono's overloads take it several times as long.
import type { Context, Hono, Next } from "hono";
import type { BlankEnv, BlankSchema, HandlerInterface } from "hono/types";
import type { ContentfulStatusCode } from "hono/utils/http-status";

type Headers = Record<string, string | string[]>;

interface RespondWithContent {
  (content: unknown, status?: ContentfulStatusCode, headers?: Headers): Promise<Response>;
  (content: unknown, init: ResponseInit): Promise<Response>;
}

/** Hono's context, whose `html` also takes any value that a cell can display. */
interface ContentContext<in out Path extends string> extends Context<BlankEnv, Path> {
  html: Context["html"] & RespondWithContent;
}

interface Route<Method extends string> extends HandlerInterface<BlankEnv, Method, BlankSchema> {
  <Path extends string>(path: Path, handler: (c: ContentContext<Path>, next: Next) => unknown): App;
}

/** A Hono app whose handlers may answer with any value. */
export interface App extends Hono {
  get: Route<"get">;
  post: Route<"post">;
  put: Route<"put">;
  patch: Route<"patch">;
  delete: Route<"delete">;
  all: Route<"all">;
}
