/**
 * The least that a kernel can do: one thread that sends each comm message back. A cell's code is
 * shown as HTML. An echo comes with the protocol's busy and idle, or by way of a Hono route, only if
 * the message asks for that.
 */
import { Hono } from "hono";
import type { Request } from "../kernel/wire/messages.js";
import { Sockets } from "../kernel/wire/sockets.js";

const INFO = {
  protocol_version: "5.4",
  language_info: { name: "html" },
  banner: "",
  help_links: [],
};
const sockets = new Sockets(process.argv[2] as string);
const app = new Hono().post("/:value", (c) => c.html(`Value: ${c.req.param("value")}`));

async function throughHono({ value }: { value: number }): Promise<{ html: string }> {
  const response = await app.request(`/${value}`, { method: "POST" });
  return { html: await response.text() };
}

await sockets.listen((request: Request) => {
  const { type, header, content } = request;
  const publish = (type: string, content: object): void =>
    sockets.broadcast({ type, parent: header, content: JSON.stringify(content) });
  const reply = (content: object): void =>
    sockets.reply({
      kind: "reply",
      to: request,
      type: type.replace(/_request$/, "_reply"),
      content: JSON.stringify({ status: "ok", ...content }),
    });

  const withStatus = type !== "comm_msg" || Object(content.data).withStatus;
  if (withStatus) publish("status", { execution_state: "busy" });
  if (type === "comm_msg" && Object(content.data).withHono)
    void throughHono(Object(content.data)).then((data) => publish(type, { ...content, data }));
  else if (type === "comm_msg" && "value" in Object(content.data)) publish("comm_msg", content);
  else if (type === "comm_open" && content.target_name !== "echo")
    publish("comm_close", { comm_id: content.comm_id, data: {} });
  else if (type === "kernel_info_request") reply(INFO);
  else if (type === "execute_request") {
    publish("display_data", { data: { "text/html": content.code }, metadata: {} });
    reply({ execution_count: 1 });
  } else if (type.endsWith("_request")) reply({ comms: {}, history: [] });
  if (withStatus) publish("status", { execution_state: "idle" });
  if (type === "shutdown_request") sockets.close();
});
