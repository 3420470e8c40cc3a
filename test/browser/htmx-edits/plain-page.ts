/** Runs in the browser: a second front end, whose kernel is a Hono app in the same page. */
import { Hono } from "hono";
import type { ChannelListener } from "../../../js/front-end.js";
import { Runtime } from "../../../js/runtime.js";
import { Link } from "../../../widget/protocol/link.js";
import { PROTOCOL_VERSION } from "../../../widget/protocol/messages.js";

export function nextTask() {
  return new Promise((resolve) => setTimeout(resolve));
}

export function heard(type: string, on: EventTarget = document) {
  return new Promise<CustomEvent>((resolve) =>
    on.addEventListener(type, resolve, { once: true, capture: true }),
  );
}

/** Resolves once the requests that `action` starts, and those that they start, are over. */
export async function settled(action: () => unknown = () => {}) {
  let open = 0;
  const done = new AbortController();
  const options = { capture: true, signal: done.signal };
  document.addEventListener("htmx:before:request", () => open++, options);
  document.addEventListener("htmx:finally:request", () => open--, options);
  action();
  do await nextTask();
  while (open > 0);
  done.abort();
}

function serve(app: Hono, link: Link<object>, asked: string[], settings: object) {
  return async ({ type, id, method, url, headers, text, socket }) => {
    if (type === "ready") link.send({ type: "settings", settings });
    if (type !== "request") return;
    asked.push([method, url, text].filter(Boolean).join(" "));
    if (socket) return link.send({ type: "response", id, status: 101, headers: [], url });
    const response = await app.request(url, { method, headers, body: text });
    link.send({
      type: "response",
      id,
      status: response.status,
      headers: [...response.headers],
      url,
    });
    for await (const bytes of response.body ?? []) link.send({ type: "data", id, bytes });
    link.send({ type: "end", id });
  };
}

/** Starts a runtime on a channel that carries only JSON, in a notebook of its own. */
export function startNotebook({ htmx2 = false, dialogs = undefined } = {}) {
  const session = Math.random().toString(36).slice(2);
  const notebook = document.body.appendChild(document.createElement("main"));
  const app = new Hono();
  app.all("/say/:word", (c) => c.html(c.req.param("word")));
  app.all("/html", (c) => c.html(c.req.query("is")));
  const asked: string[] = [];
  let listener: ChannelListener;
  let client = "";
  const link = new Link({
    transmit(frame, buffers) {
      const base64 = buffers.map((bytes) => btoa(String.fromCharCode(...bytes)));
      listener.message(
        JSON.parse(JSON.stringify({ ...frame, base64, client, cellwire: PROTOCOL_VERSION })),
        [],
      );
    },
    receive: (message) => void answer(message),
    reject: reportError,
    schedule: (flush) => queueMicrotask(flush),
  });
  const answer = serve(app, link, asked, { htmx: {}, htmx2 });
  const runtime = new Runtime({
    session,
    channel: {
      carriesBytes: () => false,
      listen: (given) => {
        listener = given;
      },
      send(envelope) {
        const frame = JSON.parse(JSON.stringify(envelope));
        client = frame.client;
        if (frame.kind === "frame") queueMicrotask(() => link.accept(frame, []));
      },
    },
    dialogs,
    links: { isOwn: () => false, openExternal: (_link, click) => click.preventDefault() },
    theme: "",
    notebookOf: (element) => element.closest("main"),
  });

  let outputs = 0;
  /** Adds an output, with one of the front end's own paragraphs after it. */
  async function show(html: string) {
    const mark = `data-cellwire-output="${session}.1.${++outputs}"`;
    notebook.insertAdjacentHTML(
      "beforeend",
      `<div class="cellwire" ${mark}>${html}</div><p>prompt</p>`,
    );
    const root = notebook.lastElementChild.previousElementSibling;
    await nextTask();
    const $ = (selector: string) => root.querySelector(selector);
    return {
      root,
      $,
      htmx: root.cellwireHtmx,
      click: (selector = "button") => settled(() => $(selector).click()),
    };
  }
  return { app, asked, show, notebook, runtime };
}

export const answering = (html: string) => `hx-get="/html?is=${encodeURIComponent(html)}"`;
export const scenario =
  (expected: unknown, run, options = {}) =>
  async () => ({ expected, actual: await run(startNotebook(options)) });
