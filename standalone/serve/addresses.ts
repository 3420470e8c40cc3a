/** Which names the server answers to, and which pages may speak to it. */
import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";

function urlOf(host: string | undefined): URL | undefined {
  return host && /^[\w.:[\]-]+$/.test(host) && URL.canParse(`http://${host}`)
    ? new URL(`http://${host}`)
    : undefined;
}

/** An IPv6 address as a URL has it. */
export function bracketed(host: string): string {
  return isIP(host) === 6 ? `[${host}]` : host;
}

export function isLoopback(host: string): boolean {
  const name = urlOf(bracketed(host))?.hostname ?? "";
  return /^(localhost|127(\.\d+){3}|\[::1\]|\[::ffff:7f[\da-f]{2}:[\da-f]+\])$/.test(name);
}

function headerOf({ headers }: IncomingMessage, name: string): string[] {
  return String(headers[name] ?? "")
    .split(",")
    .map((value) => value.trim());
}

export function isHttps(request: IncomingMessage): boolean {
  return headerOf(request, "x-forwarded-proto")[0] === "https";
}

export class Addresses {
  /** From CELLWIRE_HOSTS: the names by which a proxy or DNS brings visitors here. */
  #listed: string[];
  #own: string[];

  constructor(host: string, listed = "") {
    this.#listed = listed
      .toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean);
    const wrong = this.#listed.find((name) => name !== "*" && urlOf(name)?.hostname !== name);
    if (wrong) {
      throw new Error(`CELLWIRE_HOSTS has "${wrong}". Give names alone, such as apps.example.org.`);
    }
    this.#own = isLoopback(host) ? [] : [host.toLowerCase(), hostname().toLowerCase()];
  }

  /** Another site can point a name of its own at this machine, but never an address or localhost. */
  allowsHost({ headers }: IncomingMessage): boolean {
    const name = urlOf(headers.host)?.hostname;
    if (!name) return false;
    if (/(^|\.)localhost$|^\[/.test(name) || isIP(name) || this.#own.includes(name)) return true;
    return this.#listed.includes(name) || this.#listed.includes("*");
  }

  /** A browser always names the page that opens a socket or posts a form. */
  allowsOrigin(request: IncomingMessage): boolean {
    const { origin, host } = request.headers;
    if (origin === undefined) return true;
    if (!/^https?:/.test(origin) || !URL.canParse(origin)) return false;
    const page = new URL(origin);
    // No page can add this header to a socket or a form, so it is the proxy's.
    const hosts = [host, headerOf(request, "x-forwarded-host")[0]];
    if (hosts.some((given) => urlOf(given)?.host === page.host)) return true;
    return this.#listed.includes(page.hostname) && page.port === "";
  }

  /** Who sent a request. Only a server that is told of a proxy believes what one says. */
  senderOf(request: IncomingMessage): string {
    const peer = request.socket.remoteAddress ?? "";
    const isProxy = this.#listed.length > 0 && isLoopback(peer);
    return (isProxy && headerOf(request, "x-forwarded-for").at(-1)) || peer;
  }
}
