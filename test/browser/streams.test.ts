import { expect, test } from "vitest";
import { STREAM_WINDOW } from "../../widget/protocol/messages.js";
import { activated, textOf } from "./shared.js";
import { offlineNotebook } from "./streams-support.js";

const { notebook, page, ask, explain, clearLastOutput } = await offlineNotebook();
const SOON = "sse.reconnectDelay:20 ws.reconnectDelay:20";

await notebook.add(`
  import { stream, streamSSE, streamText } from "hono/streaming";
  const open = {};
  /** Each stream that a browser has opened on /k/held/<name>, for the tests to write to. */
  app.get("/k/held/:name", (c) => streamSSE(c, (events) => new Promise((end) => {
    (open[c.req.param("name")] ??= []).push(Object.assign(events, { end, after: c.req.header("last-event-id") }));
    events.onAbort(end);
  })));
  const sockets = {};
  app.get("/k/socket/:name", upgradeWebSocket((c) => {
    const socket = { heard: [] };
    return {
      onOpen: (_, ws) => (sockets[c.req.param("name")] ??= []).push(Object.assign(socket, { ws })),
      onMessage: ({ data }) => socket.heard.push(typeof data === "string" ? JSON.parse(data) : [...new Uint8Array(data)]),
      onClose: ({ code }) => { socket.code = code; },
    };
  }));`);

const eventually = (code: string) => expect.poll(() => ask(code));
const itemsOf = (output) => expect.poll(() => output.locator("li").allInnerTexts());

/** Takes an output off the page, as scrolling does in a windowed notebook, and returns its undoing. */
async function takeAway(output) {
  const undo = await output.locator(".cellwire").evaluateHandle((root) => {
    const parent = root.parentNode;
    root.remove();
    return () => parent.append(root);
  });
  return () => undo.evaluate((putBack) => putBack());
}

test("a streamed body arrives whole, though its pieces split characters", async () => {
  const output = await notebook.add(`
    app.get("/k/split", (c) => stream(c, async (body) => {
      c.header("content-type", "text/html");
      for (const byte of Buffer.from("<b>" + "né 🎈 ".repeat(20) + "</b>")) await body.write(Uint8Array.of(byte));
    }));
    <p hx-get="/k/split" hx-trigger="load" />`);
  await textOf(output.locator("b")).toBe("né 🎈 ".repeat(20).trim());
});

test("each event is shown as it is sent, and the request lasts until the stream ends", async () => {
  const output = await notebook.add(
    `<div><button hx-get="/k/held/once" hx-target="next ul" hx-swap="beforeend">Go</button><ul /></div>`,
  );
  await output.locator("button").click();
  await eventually("open.once?.length").toBe(1);
  await ask("await open.once[0].writeSSE({ data: <li>one</li> })");
  await itemsOf(output).toEqual(["one"]);
  expect(await output.locator("button.htmx-request").count()).toBe(1);
  await ask("await open.once[0].writeSSE({ data: <li>two</li> }), open.once[0].end()");
  await itemsOf(output).toEqual(["one", "two"]);
  await output.locator("button:not(.htmx-request)").waitFor();
});

test("a writer waits for a reader that has stopped, and loses nothing", async () => {
  const output = await notebook.add(`
    let written = 0;
    app.get("/k/flood", (c) => streamSSE(c, async (events) => {
      for (; written < 1500; written++) await events.writeSSE({ data: <i>{written},</i> });
    }));
    app.get("/k/ping", (c) => c.html("pong"));
    <div><p hx-get="/k/flood" hx-trigger="load" hx-swap="beforeend"
      hx-on="htmx:sse:before:message once -> waitUntil(new Promise((go) => { this.go = go }))" />
      <button hx-get="/k/ping" hx-swap="beforeend">ping</button></div>`);
  await eventually("written").toBeGreaterThanOrEqual(STREAM_WINDOW);
  // Other requests pass the stalled stream, and give it every chance to run ahead.
  for (const pongs of ["pong", "pongpong", "pongpongpong"]) {
    await output.locator("button").click();
    await textOf(output.locator("button")).toBe(`ping${pongs}`);
  }
  expect(await ask("written")).toBeLessThan(2 * STREAM_WINDOW);
  await output.locator("p").evaluate((reader) => reader.go());
  await textOf(output.locator("p")).toBe(`${[...Array(1500).keys()]},`);
});

test("streams and sockets end when their output is cleared", async () => {
  await notebook.add(`
    let body, request;
    app.get("/k/endless", (c) => streamText(c, async (text) => {
      [body, request] = [text, c.req.raw];
      while (!text.aborted) await text.writeln("more"), await text.sleep(10);
    }));
    <div><p hx-get="/k/endless" hx-trigger="load" /><p hx-sse:connect="/k/held/cleared" /><p hx-ws:connect="/k/socket/cleared" /></div>`);
  const state =
    "[body?.aborted, request?.signal.aborted, open.cleared?.[0].aborted, sockets.cleared?.[0].ws.readyState]";
  await eventually(state).toEqual([false, false, false, 1]);
  await clearLastOutput();
  await eventually(state).toEqual([true, true, true, 3]);
});

test("running a cell again, or swapping its element away, ends a stream", async () => {
  const output = await notebook.add(`
    app.delete("/k/stream", (c) => c.body(null));
    <div><p hx-sse:connect="/k/held/rerun" /><button hx-delete="/k/stream" hx-target="previous p" hx-swap="delete">Stop</button></div>`);
  await eventually("open.rerun?.length").toBe(1);
  await notebook.run(-1);
  await eventually("open.rerun.map((events) => events.aborted)").toEqual([true, false]);
  await output.locator("button").click();
  await eventually("open.rerun.map((events) => events.aborted)").toEqual([true, true]);
});

test("a connection that ends is made again, from its last event, until it is told to close", async () => {
  const output = await notebook.add(`
    <ul hx-sse:connect="/k/held/again" hx-sse:close="done" hx-swap="beforeend" hx-config="${SOON}"
      hx-on="htmx:sse:close -> this.title = reason" />`);
  await eventually("open.again?.length").toBe(1);
  await ask(`await open.again[0].writeSSE({ id: "7", data: <li>one</li> }), open.again[0].end()`);
  await eventually("open.again.map((events) => events.after)").toEqual([null, "7"]);
  await ask("await open.again[1].writeSSE({ data: <li>two</li> })");
  await ask(`await open.again[1].writeSSE({ event: "done", data: "" })`);
  await output.locator("ul[title=message]").waitFor();
  await itemsOf(output).toEqual(["one", "two"]);
  await eventually("open.again[1].aborted").toBe(true);
});

test("an output that returns to the page resumes each open connection once, and no closed one", async () => {
  const output = await notebook.add(`
    <div><p hx-sse:connect="/k/held/closed" hx-sse:close="done" />
      <ul hx-sse:connect="/k/held/away" hx-swap="beforeend" hx-config="sse.reconnectDelay:0" />
      <p hx-ws:connect="/k/socket/away" /></div>`);
  await eventually("[open.closed?.length, open.away?.length, sockets.away?.length]").toEqual([
    1, 1, 1,
  ]);
  await ask(`await open.closed[0].writeSSE({ event: "done", data: "" })`);
  await ask(`await open.away[0].writeSSE({ id: "3", data: <li>before</li> })`);
  await itemsOf(output).toEqual(["before"]);
  const putBack = await takeAway(output);
  await eventually("[open.away[0].aborted, sockets.away[0].code]").toEqual([true, 1000]);
  await putBack();
  await eventually("sockets.away.length").toBe(2);
  await ask("await open.away[1].writeSSE({ data: <li>after</li> })");
  await itemsOf(output).toEqual(["before", "after"]);
  expect(await ask("open.away.map((events) => events.after)")).toEqual([null, "3"]);
  expect(await ask("open.closed.length")).toBe(1);
});

test("a component keeps one connection as it renders, and follows a new address", async () => {
  const output = await notebook.add(`
    const [channel, renders] = [signal("first"), signal(0)];
    view(() => <div><b>{renders.value}</b><p hx-sse:connect={"/k/held/" + channel.value} hx-config="sse.reconnectDelay:0" /></div>)`);
  await eventually("open.first?.length").toBe(1);
  await ask("renders.value++");
  await textOf(output.locator("b")).toBe("1");
  await ask(`channel.value = "second"`);
  await eventually("open.second?.length").toBe(1);
  await ask(`await open.second[0].writeSSE({ data: "news" })`);
  await textOf(output.locator("p")).toBe("news");
  expect(await ask("open.first.map((events) => events.aborted)")).toEqual([true]);
});

test("a stream that breaks off says so, until it is back", async () => {
  const output = await notebook.add(`
    let breakOff;
    app.get("/k/brittle", () => new Response(new ReadableStream({ start(body) {
      body.enqueue(Buffer.from("data: " + (breakOff ? "back" : "up") + "\\n\\n"));
      breakOff = () => body.error(new Error("no more"));
    } }), { headers: { "content-type": "text/event-stream" } }));
    <div><p hx-sse:connect="/k/brittle" hx-config="${SOON}"
      hx-on="htmx:sse:error -> this.title = this.nextSibling.textContent" /></div>`);
  await textOf(output).toBe("up");
  await ask("breakOff()");
  await textOf(output).toBe("back");
  expect(explain(await output.locator("p").getAttribute("title"))).toBe(
    "The answer from /k/brittle broke off: Error: no more",
  );
});

test("show() displays a stream's latest event", async () => {
  const output = await notebook.add(`await show("/k/held/shown")`);
  await eventually("open.shown.filter((events) => !events.aborted).length").toBe(1);
  await ask(`await open.shown.at(-1).writeSSE({ data: "live" })`);
  await textOf(output).toBe("live");
  const posted = await notebook.add(`
    app.post("/k/posted", (c) => streamSSE(c, async () => {}));
    await show(new Request("http://localhost/k/posted", { method: "POST" }))`);
  await textOf(posted).toContain("only by GET");
});

test("a socket carries forms and HTML, reconnects, and sends what was queued meanwhile", async () => {
  const output = await notebook.add(`
    <div hx-ws:connect="/k/socket/chat" hx-target="find ul" hx-swap="beforeend" hx-config="${SOON}"
      hx-on="htmx:ws:close -> this.querySelector('form').requestSubmit()">
      <ul /><form hx-ws:send><input name="text" /></form></div>`);
  await (await activated(output)).locator("input").fill("héllo");
  await page.keyboard.press("Enter");
  await eventually("sockets.chat?.[0].heard").toMatchObject([
    { text: "héllo", headers: { "HX-Current-URL": "http://localhost/" } },
  ]);
  await output.locator("input").fill("queued");
  await ask(`sockets.chat[0].ws.send("<li>one</li>"), sockets.chat[0].ws.close(1012)`);
  await eventually("sockets.chat[1]?.heard").toMatchObject([{ text: "queued" }]);
  await ask("sockets.chat[1].ws.send(<li>two</li>)");
  await itemsOf(output).toEqual(["one", "two"]);
  expect(await ask("sockets.chat.map(({ code }) => code)")).toEqual([1012, null]);
});

test("a socket carries bytes both ways, from an address relative to its page", async () => {
  const output = await notebook.add(`
    app.get("/k/socket/", (c) => c.html(<div hx-ws:connect="bytes"
      hx-on="htmx:ws:before:message:incoming -> connection.socket.send(new Uint8Array(await message.data.arrayBuffer()).reverse())" />));
    await show("/k/socket/")`);
  await eventually("sockets.bytes?.length").toBe(1);
  await ask("sockets.bytes[0].ws.send(Uint8Array.of(0, 200, 255))");
  await eventually("sockets.bytes[0].heard").toEqual([[255, 200, 0]]);
  expect(await output.locator("cellwire-error").count()).toBe(0);
});

test("a socket that is refused says why, and connects once its route exists", async () => {
  const output = await notebook.add(`
    app.get("/k/plain", (c) => c.html("no socket"));
    <div><p hx-ws:connect="/k/late" hx-config="${SOON} ws.reconnectMaxDelay:100" /><p hx-ws:connect="/k/plain" />
      <p hx-ws:connect="ws://localhost:1/k/socket/elsewhere" /></div>`);
  await expect
    .poll(() => output.locator("cellwire-error").allInnerTexts())
    .toEqual([
      "No route answers GET /k/late",
      "/k/plain answered a WebSocket with status 200. Define its route with upgradeWebSocket()",
      "ws://localhost:1/k/socket/elsewhere is outside the kernel. Outputs can ask only the kernel's routes",
    ]);
  await notebook.add(
    `app.get("/k/late", upgradeWebSocket(() => ({ onOpen: (_, ws) => ws.send("here") })))`,
  );
  await textOf(output.locator("p").first()).toBe("here");
  expect(await output.locator("cellwire-error").count()).toBe(2);
});

test("a stream and a socket lose nothing while the notebook's own connection drops", async () => {
  const output = await notebook.add(`
    <div><ul hx-sse:connect="/k/held/drop" hx-swap="beforeend" /><ul hx-ws:connect="/k/socket/drop" hx-swap="beforeend" /></div>`);
  await eventually("[open.drop?.length, sockets.drop?.length]").toEqual([1, 1]);
  await ask(`void (async () => { for (let n = 0; n < 60; n++) {
    sockets.drop[0].ws.send(<li>{n}</li>);
    await open.drop[0].writeSSE({ data: <li>{n}</li> });
    await open.drop[0].sleep(10);
  } })()`);
  const drop = await notebook.cutConnection();
  await drop();
  const numbers = [...Array(60).keys()].map(String);
  await itemsOf(output).toEqual([...numbers, ...numbers]);
});

const muteSockets = () =>
  page.evaluate(() => {
    WebSocket.prototype.send = () => {};
  });

test.each(["heard", "lost"])(
  "a reload ends the old page's connections, its goodbye %s",
  async (key) => {
    const output = await notebook.add(
      `<div><p hx-sse:connect="/k/held/${key}" /><p hx-ws:connect="/k/socket/${key}" /></div>`,
    );
    const ended = `[open.${key}?.map((s) => s.aborted), sockets.${key}?.map((s) => 'code' in s)]`;
    await eventually(ended).toEqual([[false], [false]]);
    if (key === "lost") await (notebook.mute?.() ?? muteSockets());
    await notebook.reload();
    await output.scrollIntoViewIfNeeded();
    await eventually(ended).toEqual([
      [true, false],
      [true, false],
    ]);
    await ask(`await open.${key}[1].writeSSE({ data: "again" })`);
    await expect.poll(() => output.locator("p").allTextContents()).toEqual(["again", ""]);
  },
);

test("connections stop trying when their kernel is gone", async () => {
  const output = await notebook.add(`
    <div><p hx-sse:connect="/k/held/last" hx-config="sse.reconnectDelay:0" /><p hx-ws:connect="/k/socket/last" hx-config="ws.reconnectDelay:0" /></div>`);
  await eventually("[open.last?.length, sockets.last?.length]").toEqual([1, 1]);
  const attempts = await output.evaluateHandle((area) => {
    const heard = [];
    for (const kind of ["sse", "ws"])
      area.addEventListener(`htmx:${kind}:before:connection`, () => heard.push(kind));
    return heard;
  });
  await notebook.restartKernel();
  await textOf(output).toContain("Inactive");
  expect(await attempts.jsonValue()).toEqual([]);
});
