import type { Context, Env, Hono, Next } from "hono";
import type { BlankEnv } from "hono/types";
import type { ContentfulStatusCode } from "hono/utils/http-status";

type Headers = Record<string, string | string[]>;

/** Hono's context, whose `html` also takes any value that a cell can display. */
type ContentContext<E extends Env, Path extends string> = Context<E, Path> & {
  html(content: unknown, status?: ContentfulStatusCode, headers?: Headers): Promise<Response>;
  html(content: unknown, init: ResponseInit): Promise<Response>;
};

type ContentRoute = <Path extends string>(
  path: Path,
  handler: (c: ContentContext<BlankEnv, Path>, next: Next) => unknown,
) => App;

type Verb = "get" | "post" | "put" | "patch" | "delete" | "all";

/** A Hono app whose handlers may answer with any value. */
export type App = { [Name in Verb]: ContentRoute } & Hono;
