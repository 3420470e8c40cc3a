/**
 * The least that a served app can do: a slider whose value comes back over a WebSocket. At /htmx, htmx
 * as shipped makes the request and the swap, and a Hono route the answer.
 */
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { Hono } from "hono";
import { WebSocketServer } from "ws";

const [port, htmxFile] = process.argv.slice(2);
const SOCKET = `const [slider, text] = document.body.children;
const socket = new WebSocket(location.href.replace("http", "ws"));
const open = new Promise((resolve) => { socket.onopen = resolve; });
const ask = (body) => new Promise((answer) => {
  socket.onmessage = ({ data }) => answer(data);
  open.then(() => socket.send(body));
});`;

const PAGES: Record<string, string> = {
  "/": `<input type="range" value="0"><p>Value: 0</p><script>${SOCKET}
slider.oninput = async () => { text.textContent = await ask(slider.value); };</script>`,
  "/htmx": `<input type="range" value="0" name="value" hx-post="/" hx-trigger="input" hx-target="next p">
<p>Value: 0</p><script>${readFileSync(htmxFile, "utf8")}</script><script>${SOCKET}
const fetch = async (_, { body }) => {
  const html = await ask(String(body));
  return Object.assign(new Response(), { text: () => html });
};
slider.addEventListener("htmx:config:request", ({ detail }) => { detail.ctx.fetch = fetch; });
htmx.process(slider);</script>`,
};

const app = new Hono().post("/", async (c) =>
  c.html(`Value: ${new URLSearchParams(await c.req.text()).get("value")}`),
);

const server = createServer(({ url = "" }, response) => {
  response.setHeader("content-type", "text/html").end(`<!doctype html>${PAGES[url] ?? ""}`);
}).listen(Number(port), "127.0.0.1");

new WebSocketServer({ server }).on("connection", (socket, { url }) => {
  socket.on("message", async (data) => {
    const body = String(data);
    if (url === "/") socket.send(`Value: ${body}`);
    else socket.send(await (await app.request("/", { method: "POST", body })).text());
  });
});
