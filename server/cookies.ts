interface Cookie {
  name: string;
  value: string;
  path: string;
  expires: number;
}

/** Cookies stay in the kernel: they outlive a reload, and never mix with Jupyter's own. */
export class CookieJar {
  #cookies = new Map<string, Cookie>();

  store(response: Response, requestPath: string): void {
    for (const header of response.headers.getSetCookie()) {
      const cookie = parseCookie(header, requestPath);
      this.#cookies.set(`${cookie.name};${cookie.path}`, cookie);
    }
  }

  /** The Cookie header for a path, longest paths first, as RFC 6265 orders them. */
  headerFor(path: string): string {
    const sent: Cookie[] = [];
    for (const [key, cookie] of this.#cookies) {
      if (cookie.expires <= Date.now()) this.#cookies.delete(key);
      else if (`${path}/`.startsWith(cookie.path.replace(/\/?$/, "/"))) sent.push(cookie);
    }
    sent.sort((a, b) => b.path.length - a.path.length);
    return sent.map(({ name, value }) => `${name}=${value}`).join("; ");
  }
}

function splitPair(text: string): [string, string] {
  const [name = "", ...value] = text.split("=");
  return [name.trim(), value.join("=").trim()];
}

function parseCookie(header: string, requestPath: string): Cookie {
  const [[name, value] = ["", ""], ...rest] = header.split(";").map(splitPair);
  const attributes = new Map(rest.map(([key, text]) => [key.toLowerCase(), text]));
  const path = attributes.get("path");
  const byAge = Date.now() + 1000 * Number.parseInt(attributes.get("max-age") ?? "", 10);
  const byDate = Date.parse(attributes.get("expires") ?? "");
  return {
    name,
    value,
    path: path?.startsWith("/") ? path : requestPath.slice(0, requestPath.lastIndexOf("/")) || "/",
    expires: [byAge, byDate].find((time) => !Number.isNaN(time)) ?? Number.POSITIVE_INFINITY,
  };
}
