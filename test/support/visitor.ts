import { once } from "node:events";
import { WebSocket } from "ws";
import { Link } from "../../widget/protocol/link.js";
import {
  type Frame,
  PROTOCOL_VERSION,
  type ToBrowser,
  type ToKernel,
} from "../../widget/protocol/messages.js";
import { decodeMessage, encodeMessage, type PageState } from "../../widget/protocol/web.js";

/** Asks `cellwire serve` for a notebook's page, as a browser would before it runs the script. */
export async function fetchPage(url: string, headers: Record<string, string> = {}) {
  const response = await fetch(url, { headers });
  const html = await response.text();
  const state: PageState = JSON.parse(/id="cellwire-state">(.*?)</.exec(html)?.[1] ?? "{}");
  const cookie = response.headers.get("set-cookie")?.split(";")[0] ?? "";
  return { response, html, state, cookie, visitUrl: new URL(state.visitUrl, url).href };
}

/** A page's socket and link, without a browser. Rejects with the status of a refusal. */
export async function connect(
  page: { visitUrl: string; cookie: string },
  headers: Record<string, string> = {},
) {
  const socket = new WebSocket(page.visitUrl.replace("http", "ws"), {
    headers: { cookie: page.cookie, ...headers },
  });
  const client = crypto.randomUUID();
  const heard: ToBrowser[] = [];
  const onAnswer = new Map<number, () => void>();
  let outputs = "";
  const link = new Link<ToKernel>({
    transmit: (frame, buffers) =>
      socket.send(encodeMessage({ cellwire: PROTOCOL_VERSION, client, ...frame }, buffers)),
    receive(message: ToBrowser) {
      heard.push(message);
      if (message.type === "end") onAnswer.get(message.id)?.();
    },
    reject: console.error,
    schedule: queueMicrotask,
  });
  socket.on("message", (data: Buffer, isBinary) => {
    const [message, buffers] = decodeMessage(isBinary ? data : String(data)) as [
      Frame,
      Uint8Array[],
    ];
    if (message.kind === "frame") link.accept(message, buffers);
    else if (Object(message).page === "save") socket.send('{"page":"saved","outputs":"{}"}');
    else outputs += data;
  });
  const closed = new Promise<{ code: number; reason: string }>((resolve) =>
    socket.on("close", (code, reason) => {
      link.close();
      resolve({ code, reason: String(reason) });
    }),
  );
  await once(socket, "open");
  socket.on("error", () => {});
  link.send({ type: "ready" });
  let requests = 0;
  return {
    socket,
    link,
    closed,
    /** All that has come for the cells. */
    outputs: () => outputs,
    async request(method: string, url: string) {
      const id = ++requests;
      link.send({ type: "request", id, method, url, headers: [] });
      await new Promise<void>((resolve) => onAnswer.set(id, resolve));
      const answer = heard.splice(0);
      heard.push(...answer.filter((message) => Object(message).id !== id));
      return answer
        .map((message) => (message.type === "data" && message.id === id ? message.text : ""))
        .join("");
    },
    leave() {
      socket.close();
      return closed;
    },
  };
}
