import { once } from "node:events";
import { createServer, type IncomingMessage, STATUS_CODES } from "node:http";
import type { AddressInfo } from "node:net";
import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { getRequestListener } from "@hono/node-server";
import { WebSocketServer } from "ws";
import { CLOSE, OWN_PATH } from "../../widget/protocol/web.js";
import { stopLoopsAfter } from "../engine/index.js";
import { Addresses, bracketed } from "./addresses.js";
import { Assets } from "./assets.js";
import { Catalog } from "./catalog.js";
import { BrowserCookie } from "./cookies.js";
import { DRAIN_MS, readLimits } from "./limits.js";
import { PageSocket } from "./page-socket.js";
import { Password } from "./password.js";
import { createRoutes, refusalOf, type ServerParts } from "./routes.js";
import { Visits } from "./visits.js";

const IDLE_CONNECTION_MS = 60_000;
const CLOSING_MS = 1000;

export interface ServeOptions {
  /** A notebook or a folder. */
  path: string;
  host: string;
  /** The first of these that is free is taken. */
  ports: number[];
  /** Begins and ends with a slash. */
  base: string;
  password: string | undefined;
  isShared: boolean;
  watches: boolean;
}

export interface RunningServer {
  url: string;
  /** Takes no more visitors, lets requests under way finish, and ends every session. */
  stop(): Promise<void>;
}

function upgrade(
  sockets: WebSocketServer,
  parts: ServerParts,
  request: IncomingMessage,
  socket: Duplex,
  head: Buffer,
): void {
  const { addresses, base, cookie, visits } = parts;
  const [path = "", query] = (request.url ?? "").split("?");
  const prefix = `${base}${OWN_PATH}/visits/`;
  const id = path.startsWith(prefix) ? path.slice(prefix.length) : undefined;
  const visit = visits.find(id, cookie.read(request));
  const isOurs = addresses.allowsHost(request) && addresses.allowsOrigin(request);
  const status = isOurs ? refusalOf(visit, parts) : 403;
  if (visit && !status) {
    const seen = Number(new URLSearchParams(query).get("revision")) || 0;
    sockets.handleUpgrade(
      request,
      socket,
      head,
      (opened) => new PageSocket(opened, socket, visit, visits, seen),
    );
    return;
  }
  socket.on("error", () => socket.destroy());
  const refusal = `HTTP/1.1 ${status} ${STATUS_CODES[status as number]}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`;
  socket.end(refusal, () => socket.destroy());
}

async function listen(
  server: ReturnType<typeof createServer>,
  host: string,
  ports: number[],
): Promise<number> {
  for (const port of ports) {
    try {
      await once(server.listen({ host, port, backlog: 4096 }), "listening");
      return (server.address() as AddressInfo).port;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== "EADDRINUSE")
        throw new Error(`Cannot listen on ${host}, port ${port}: ${message}`);
    }
  }
  throw new Error(`Port ${ports.at(-1)} is in use. Choose another with --port.`);
}

async function waitWhile(condition: () => boolean, patience: number): Promise<void> {
  const deadline = performance.now() + patience;
  while (condition() && performance.now() < deadline) await sleep(20);
}

export async function startServer(options: ServeOptions): Promise<RunningServer> {
  const { base, host } = options;
  const limits = readLimits(process.env);
  const addresses = new Addresses(host, process.env.CELLWIRE_HOSTS);
  const catalog = new Catalog(options.path, `${base}${OWN_PATH}/images/`, limits.graceMs);
  if (catalog.only) await catalog.open("");
  else if (catalog.list().length === 0 && !options.watches)
    throw new Error(`${catalog.folder} has no notebooks to serve.`);
  // As under Jupyter, a cell's relative paths start at its notebook.
  process.chdir(catalog.folder);
  stopLoopsAfter(limits.loopMs);

  const stopping = new AbortController();
  const visits = new Visits(limits, options.isShared);
  const parts: ServerParts = {
    addresses,
    assets: new Assets(),
    base,
    catalog,
    cookie: new BrowserCookie(base),
    hasIndex: !catalog.only,
    password: options.password === undefined ? undefined : new Password(options.password),
    stopping: stopping.signal,
    visits,
  };
  // Cells must find Node's own Request and Response.
  const server = createServer(
    getRequestListener(createRoutes(parts).fetch, { overrideGlobalObjects: false }),
  );
  // Frees the page of a reader who has stopped. A WebSocket has its pings instead.
  server.setTimeout(IDLE_CONNECTION_MS);
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: limits.messageBytes,
    autoPong: false,
    // A turn for each message, or a click could overtake the typed text that came just before it.
    allowSynchronousEvents: false,
  });
  server.on("upgrade", (request, socket, head) => upgrade(sockets, parts, request, socket, head));
  const port = await listen(server, host, options.ports);
  if (options.watches) catalog.watch((app) => visits.endAll(CLOSE.reload, app));

  const shownHost = /^(0\.0\.0\.0|::)$/.test(host) ? "localhost" : bracketed(host);
  return {
    url: `http://${shownHost}:${port}${base}`,
    async stop() {
      stopping.abort();
      await waitWhile(() => visits.isBusy, DRAIN_MS);
      visits.endAll(CLOSE.stopping);
      const cleanups = catalog.close();
      server.close();
      await waitWhile(() => sockets.clients.size > 0, CLOSING_MS);
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      await cleanups;
    },
  };
}
