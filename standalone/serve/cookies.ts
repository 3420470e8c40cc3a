import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { parse, serialize } from "cookie";
import { isHttps } from "./addresses.js";

const OURS = /^\s*cellwire-\d+=/;

export function unguessable(): string {
  return randomBytes(18).toString("base64url");
}

/** Whoever has our cookie is that visitor, and has passed the password. No notebook is shown it. */
export function withoutOurCookies(given: Headers): Headers {
  const headers = new Headers(given);
  const others = (headers.get("cookie")?.split(";") ?? []).filter((one) => !OURS.test(one));
  if (others.length > 0) headers.set("cookie", others.join(";").trim());
  else headers.delete("cookie");
  return headers;
}

/** Tells browsers apart. It is signed, so nobody can choose an id, and it ends with the server. */
export class BrowserCookie {
  #secret = randomBytes(32);
  #path: string;

  constructor(path: string) {
    this.#path = path;
  }

  #signed(id: string): Buffer {
    return Buffer.from(
      `${id}.${createHmac("sha256", this.#secret).update(id).digest("base64url")}`,
    );
  }

  /** A browser sends a host's cookies to all its ports, so each server needs a name of its own. */
  #nameFor({ socket }: IncomingMessage): string {
    return `cellwire-${socket.localPort}`;
  }

  read(request: IncomingMessage): string | undefined {
    const name = this.#nameFor(request);
    const value = parse(request.headers.cookie ?? "")[name] ?? "";
    const [id = ""] = value.split(".");
    const [given, right] = [Buffer.from(value), this.#signed(id)];
    return given.length === right.length && timingSafeEqual(given, right) ? id : undefined;
  }

  /** The Set-Cookie header that gives a browser this id. */
  header(id: string, request: IncomingMessage): string {
    return serialize(this.#nameFor(request), String(this.#signed(id)), {
      path: this.#path,
      httpOnly: true,
      sameSite: "lax",
      secure: isHttps(request),
    });
  }
}
