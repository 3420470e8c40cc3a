import { app, ORIGIN, router } from "./app.js";
import type { CookieJar } from "./cookies.js";
import { failure, failureFrom } from "./failure.js";
import { isRequest, isResponse } from "./fetch-types.js";
import type { SocketEnv, SocketRequest } from "./websocket.js";

const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
/** Above this, encoding a form only to parse it again would cost several copies of its files. */
const LARGE_FORM_BYTES = 1 << 20;

export interface Visit {
  method: string;
  url: string;
  headers: Headers;
  body?: string | Blob | FormData;
  signal?: AbortSignal;
  socket?: SocketRequest;
}

export interface VisitEnv extends SocketEnv {
  largeForm?: FormData;
}

export interface Arrival {
  response: Response;
  /** The path and query that answered, after redirects. */
  url: string;
}

router.pin("first", () =>
  app.use((c, next) => {
    const form = (c.env as VisitEnv | undefined)?.largeForm;
    // The cache is undocumented; without it Hono parses the body. Its readers expect a promise.
    if (form && c.req.bodyCache)
      c.req.bodyCache.formData = Promise.resolve(form) as unknown as FormData;
    return next();
  }),
);

export async function visitOf(input: string | URL | Request): Promise<Visit> {
  if (!isRequest(input)) {
    return { method: "GET", url: String(input), headers: new Headers() };
  }
  const { method, url, signal } = input;
  const body = input.body ? await input.blob() : undefined;
  return { method, url, headers: new Headers(input.headers), body, signal };
}

/** Asks the app as a browser would: with cookies, and following redirects. It never throws. */
export async function visit(first: Visit, jar: CookieJar): Promise<Arrival> {
  let step = first;
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const url = new URL(step.url, ORIGIN);
    const response = await ask(step, url, jar);
    const location = REDIRECTS.includes(response.status) && response.headers.get("location");
    if (!location) return { response, url: url.pathname + url.search };
    await response.body?.cancel();
    const next = URL.canParse(location, url.href) ? new URL(location, url) : undefined;
    if (next?.origin !== url.origin) {
      const reason = `${url.pathname} redirects to ${location}, which is outside the kernel`;
      return { response: failure(502, reason), url: first.url };
    }
    step = redirected(step, response.status, next.href);
  }
  const reason = `${first.url} redirects more than ${MAX_REDIRECTS} times`;
  return { response: failure(508, reason), url: first.url };
}

function redirected(step: Visit, status: number, url: string): Visit {
  const becomesGet = status === 303 || (status < 303 && step.method === "POST");
  if (!becomesGet) return { ...step, url };
  const headers = new Headers(step.headers);
  headers.delete("content-type");
  headers.delete("content-length");
  return { ...step, url, headers, method: "GET", body: undefined };
}

async function ask(step: Visit, url: URL, jar: CookieJar): Promise<Response> {
  const { method, headers, body, signal, socket } = step;
  const request = new Request(url, { method, headers, body });
  // Node's Request follows a signal only while the Request is alive, and streams outlive it.
  if (signal) Object.defineProperty(request, "signal", { value: signal });
  const cookies = jar.headerFor(url.pathname);
  if (cookies && !headers.has("cookie")) request.headers.set("cookie", cookies);
  const env: VisitEnv = { socket, largeForm: isLargeForm(body) ? body : undefined };
  try {
    const response: unknown = await app.fetch(request, env);
    if (!isResponse(response)) {
      throw new TypeError("The handler returned no Response. Return c.html(…) or the like");
    }
    jar.store(response, url.pathname);
    return response;
  } catch (error) {
    return failureFrom(error, request);
  }
}

function isLargeForm(body: Visit["body"]): body is FormData {
  if (!(body instanceof FormData)) return false;
  let bytes = 0;
  for (const value of body.values()) bytes += typeof value === "string" ? 0 : value.size;
  return bytes > LARGE_FORM_BYTES;
}
