/** A notebook's cells as an ordinary web site: stock Hono and stock htmx, with nothing of Cellwire. */
import { once } from "node:events";
import { readFileSync } from "node:fs";
import type { Server } from "node:http";
import { createRequire } from "node:module";
import { serve } from "@hono/node-server";
import { parse } from "acorn";
import { transformSync } from "esbuild";
import { Hono } from "hono";
import { html, raw } from "hono/html";
import { defineWebSocketHelper, WSContext } from "hono/ws";

const require = createRequire(import.meta.url);
const { wsServer: WebSocketServer } = require("playwright-core/lib/utilsBundle");
const SCRIPTS = ["htmx.js", "ext/hx-sse.js", "ext/hx-ws.js"];

/** Runs the cells as one module, and returns the value of each that ends in an expression. */
function run(cells, cellwire: object) {
  const sources = cells.map(({ id, source }) => {
    const { code } = transformSync(source.join(""), {
      loader: "tsx",
      jsxFactory: "jsx",
      tsconfigRaw: {
        compilerOptions: { verbatimModuleSyntax: true, jsxFragmentFactory: "Fragment" },
      },
    });
    const last = parse(code, { ecmaVersion: "latest", sourceType: "module" }).body.at(-1);
    if (last.type !== "ExpressionStatement") return code;
    return `${code.slice(0, last.start)} values["${id}"] = ${code.slice(last.start)}`;
  });
  const module = `import { Fragment, createElement as jsx } from "hono/jsx";${sources.join("")}`;
  const values = {};
  new Function("require", "values", transformSync(module, { format: "cjs" }).code)(
    (name) => (name === "cellwire" ? cellwire : require(name)),
    values,
  );
  return values;
}

const upgradeWebSocket = defineWebSocketHelper((c, events) => {
  c.env.accept((socket) => {
    const context = new WSContext({
      send: (data) => socket.send(data),
      close: () => socket.close(),
      readyState: 1,
    });
    socket.on("message", (data) => events.onMessage?.({ data: String(data) }, context));
    socket.on("close", (code) => events.onClose?.({ code }, context));
    events.onOpen?.(new Event("open"), context);
  });
  return new Response();
});

/** Serves each cell's value as a page of its own, at /cells/<id>. */
export async function serveCells(cells) {
  const app = new Hono();
  const values = run(cells, { app, html, upgradeWebSocket });
  const scripts = SCRIPTS.map((name) => readFileSync(`node_modules/htmx.org/dist/${name}`, "utf8"));
  app.get("/htmx.js", (c) =>
    c.body(scripts.join(";\n"), 200, { "content-type": "text/javascript" }),
  );
  app.get("/cells/:id", (c) =>
    c.html(
      html`<!doctype html><script src="/htmx.js"></script>${values.styles}${raw(values[c.req.param("id")].toString())}`,
    ),
  );

  const options = { hostname: "127.0.0.1", port: 0, overrideGlobalObjects: false };
  const server = serve({ fetch: app.fetch, ...options }) as Server;
  const sockets = new WebSocketServer({ noServer: true });
  server.on("upgrade", (request, socket, head) =>
    app.request(
      request.url,
      {},
      { accept: (open) => sockets.handleUpgrade(request, socket, head, open) },
    ),
  );
  await once(server, "listening");
  const stop = () => {
    for (const client of sockets.clients) client.terminate();
    server.close().closeAllConnections();
  };
  return { url: `http://127.0.0.1:${server.address().port}`, stop };
}
