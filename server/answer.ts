/** Makes a Response of whatever a route or a provider's member returns. */
import type { Context, MiddlewareHandler, Next } from "hono";
import type { H } from "hono/types";
import { isPlainObject, jsonCopy } from "../display/bundle.js";
import { contentHtml, isDrawn, isOneValue } from "../display/content/content.js";
import { allOf, andThen, type Maybe } from "../display/maybe.js";
import { isResponse } from "./fetch-types.js";

function hasMethod(value: object): boolean {
  return Reflect.ownKeys(value).some((key) => typeof Reflect.get(value, key) === "function");
}

/** Data stays JSON, for code that fetches it. Records are a table only where htmx will show them. */
function isForShowing(c: Context, value: unknown): Maybe<boolean> {
  if (typeof value !== "object" || value === null) return false;
  if (isPlainObject(value) && !hasMethod(value)) return false;
  if (!Array.isArray(value)) return isDrawn(value);
  if (isOneValue(value)) return !!c.req.header("HX-Request") && isDrawn(value);
  return andThen(allOf(value.map((item) => isForShowing(c, item))), (all) => all.includes(true));
}

export function respond(c: Context, result: unknown): Maybe<Response> {
  if (result === undefined || result === null) return c.body(null, 204);
  if (isResponse(result)) return result;
  const page = (content: unknown): Maybe<Response> =>
    andThen(contentHtml(content), (text) => c.html(text));
  if (typeof result !== "object") return page(typeof result === "boolean" ? `${result}` : result);
  return andThen(isForShowing(c, result), (isShown) => {
    if (isShown) return page(result);
    // htmx swaps in any body as HTML, so markup inside the data must not survive as such.
    const json = JSON.stringify(jsonCopy(result)).replaceAll("<", "\\u003c");
    return c.body(json, 200, { "content-type": "application/json" });
  });
}

/** Lets a route's handler return any value, as a provider's method can. */
export function answering(handler: H): H {
  return (c: Context, next: Next) =>
    andThen(handler(c, next), (result: unknown) => {
      // Middleware returns nothing or the context, and once it has an answer Hono ignores the rest.
      const isAnswer = result !== undefined && result !== null && result !== c && !c.finalized;
      return isAnswer ? respond(c, result) : result;
    });
}

/** Lets `c.html` take any value. A string is still HTML there. */
export const drawContent: MiddlewareHandler = (c, next) => {
  const send = c.html as (html: unknown, ...rest: unknown[]) => Response;
  const textOf = (value: unknown): Maybe<string> =>
    typeof value === "string" ? value : contentHtml(value);
  c.html = ((content: unknown, ...rest: unknown[]) => {
    const text = andThen(content, textOf);
    return send(Object(content) === content ? Promise.resolve(text) : text, ...rest);
  }) as Context["html"];
  return next();
};
