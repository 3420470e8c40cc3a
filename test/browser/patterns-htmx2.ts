/** Cells written for htmx 2, and what htmx 2 does with them. */
import type { Locator } from "playwright-core";
import { expect } from "vitest";
import { clickAndAnswer } from "../support/dialogs.js";
import { textOf } from "./shared.js";

interface Case {
  name: string;
  cell: string;
  steps(output: Locator): Promise<void>;
}

export const HTMX2_CASES: Case[] = [
  {
    name: "attributes are inherited, merged, unset and disinherited",
    cell: `
      app.all("/k/values", async (c) => c.html(<>{Object.entries({ ...c.req.query(), ...(await c.req.parseBody()) }).sort().join(" ")} {c.req.header("x-a")}{c.req.header("x-b")}</>));
      html\`<div hx-target="next p" hx-vals='{"outer": 1, "both": 1}' hx-headers='{"x-a": "A"}'>
        <div hx-vals='{"both": 2}'><button hx-post="/k/values" hx-headers='{"x-b": "B"}'>merged</button><p></p></div>
        <button id="unset" hx-post="/k/values" hx-target="unset" hx-params="not outer">unset</button>
        <div hx-disinherit="hx-target"><button id="cut" hx-post="/k/values" hx-params="outer">cut</button></div>
        <form><input name="field" value="f"><button id="delete" hx-delete="/k/values" hx-target="this" hx-vars="sum: 1 + 2">delete</button></form>
      </div>\``,
    async steps(output) {
      for (const button of await output.locator("button").all()) await button.click();
      await textOf(output.locator("p")).toBe("both,2 outer,1 AB");
      await textOf(output.locator("#unset")).toBe("both,1 A");
      await textOf(output.locator("#cut")).toBe("outer,1 A");
      await textOf(output.locator("#delete")).toBe("both,1 field,f outer,1 sum,3 A");
    },
  },
  {
    name: "headers have their old names and values",
    cell: `
      app.post("/k/headers", (c) => c.html(["trigger", "trigger-name", "target", "prompt"].map((name) => c.req.header("hx-" + name)).join(" "),
        200, { "HX-Trigger-After-Settle": '{"settled": "late"}' }));
      html\`<div hx-on:settled="this.querySelector('i').textContent = event.detail.value">
        <button id="asker" name="ask" hx-post="/k/headers" hx-target="#answer" hx-prompt="Who?">Ask</button><p id="answer"></p><i></i></div>\``,
    async steps(output) {
      await clickAndAnswer(output.locator("button"), "Ada");
      await textOf(output.locator("p")).toBe("asker ask answer Ada");
      await textOf(output.locator("i")).toBe("late");
    },
  },
  {
    name: "an error is not swapped in, unless a listener asks for it",
    cell: `
      app.post("/k/invalid", (c) => c.html("invalid", 422));
      html\`<div><button id="plain" hx-post="/k/invalid" hx-on::response-error="this.title = event.detail.xhr.status">kept</button>
        <button id="asking" hx-post="/k/invalid" hx-on::before-swap="event.detail.shouldSwap = true">replaced</button></div>\``,
    async steps(output) {
      await output.locator("#plain").click();
      await output.locator("#asking").click();
      await textOf(output.locator("#asking")).toBe("invalid");
      await textOf(output.locator("#plain[title='422']")).toBe("kept");
    },
  },
  {
    name: "events have their old names and details",
    cell: `
      app.post("/k/echo", async (c) => c.html(<>{Object.values(await c.req.parseBody()).join(" ")} {c.req.header("x-token")}</>));
      html\`<form hx-post="/k/echo" hx-target="find p"
        hx-on:htmx:config-request="event.detail.parameters.added = 'more'; event.detail.headers['x-token'] = 'token'"
        hx-on--after-swap="this.title = event.detail.target.localName"
        hx-on::after-request="if (event.detail.successful) this.reset()"><input name="text"><p></p></form>\``,
    async steps(output) {
      await output.locator("input").fill("typed");
      await output.locator("input").press("Enter");
      await textOf(output.locator("[title=p] p")).toBe("typed more token");
      await expect.poll(() => output.locator("input").inputValue()).toBe("");
    },
  },
  {
    name: "renamed attributes and modifiers keep their meaning",
    cell: `
      let release;
      app.post("/k/hold", (c) => new Promise((resolve) => { release = () => resolve(c.html("released")); }));
      app.post("/k/release", (c) => (release(), c.html(<p style="height: 500px">tall</p>)));
      html\`<div><div hx-disable><button id="ignored" hx-post="/k/hold">ignored</button></div>
        <button id="held" data-hx-post="/k/hold" data-hx-disabled-elt="this">hold</button>
        <section><u>release</u><span hx-post="/k/release" hx-trigger="click from:closest section" hx-target="#box" hx-swap="beforeend scroll:#box:bottom"></span></section>
        <div id="box" style="height: 20px; overflow: auto"></div></div>\``,
    async steps(output) {
      await output.locator("#ignored").click();
      await output.locator("#held").click();
      await output.locator("#held:disabled").waitFor();
      expect(await output.locator("#ignored").getAttribute("class")).toBe(null);
      await output.locator("u").click();
      await textOf(output.locator("#held:enabled")).toBe("released");
      await expect
        .poll(() => output.locator("#box").evaluate((box) => box.scrollTop))
        .toBeGreaterThan(400);
    },
  },
  {
    name: "status 286 stops polling",
    cell: `
      let ticks = 0;
      app.get("/k/stopping", (c) => c.html("stopped", 286));
      app.get("/k/clock", (c) => (++ticks < 5 ? c.html("") : c.html("later", 286)));
      html\`<div><b hx-get="/k/stopping" hx-trigger="every 30ms" hx-on::after-on-load="this.stopped = true"
        hx-on::config-request="if (this.stopped) this.title = 'asked again'"></b><i hx-get="/k/clock" hx-trigger="every 30ms"></i></div>\``,
    async steps(output) {
      await textOf(output).toBe("stoppedlater");
      expect(await output.locator("b").getAttribute("title")).toBe(null);
    },
  },
  {
    name: "the old SSE extension swaps and triggers by event name, on one connection",
    cell: `
      import { streamSSE } from "hono/streaming";
      let connections = 0;
      app.get("/k/events", (c) => streamSSE(c, async (stream) => {
        connections++;
        for (const event of ["news", "other", undefined, "sport", "count"]) await stream.writeSSE({ event, data: "<i>" + (event ?? "plain") + "</i>" });
        await new Promise((end) => stream.onAbort(end));
      }));
      app.get("/k/connections", (c) => c.html(String(connections)));
      html\`<div hx-ext="sse" sse-connect="/k/events"><p sse-swap="news,sport" hx-swap="beforeend"></p> <u sse-swap="message"></u>
        <b hx-get="/k/connections" hx-trigger="sse:count"></b></div>\``,
    async steps(output) {
      await textOf(output).toMatch(/^newssport\s+plain 1$/);
    },
  },
  {
    name: "the old WebSocket extension sends HEADERS, and swaps by id",
    cell: `
      app.get("/k/chat", upgradeWebSocket(() => ({ onMessage({ data }, ws) {
        const { text, HEADERS } = JSON.parse(data);
        ws.send('<p id="said">' + text + '</p><ul id="log" hx-swap-oob="beforeend"><li>' + HEADERS["HX-Request"] + "</li></ul>");
      } })));
      html\`<div hx-ext="ws" ws-connect="/k/chat"><p id="said"></p><ul id="log"><li>old</li></ul><form ws-send><input name="text"></form></div>\``,
    async steps(output) {
      await output.locator("input").fill("hello");
      await output.locator("input").press("Enter");
      await textOf(output).toMatch(/^hello\s+old\s+true$/);
    },
  },
  {
    name: "the old SSE extension closes on the event that sse-close names",
    cell: `
      let letGo;
      const isLetGo = new Promise((resolve) => { letGo = resolve; });
      app.get("/k/closing", (c) => streamSSE(c, async (stream) => {
        await stream.writeSSE({ event: "done", data: "" });
        letGo(await new Promise((end) => stream.onAbort(end)));
      }));
      app.get("/k/closed", (c) => isLetGo.then(() => c.html("closed")));
      html\`<div sse-connect="/k/closing" sse-close="done"></div><b hx-get="/k/closed" hx-trigger="load"></b>\``,
    async steps(output) {
      await textOf(output).toBe("closed");
    },
  },
  {
    name: "hx-request sets a timeout, and a listener reads the answer's headers",
    cell: `
      app.post("/k/never", () => new Promise(() => {}));
      app.post("/k/stamped", (c) => c.html("done", 200, { "x-stamp": "stamp" }));
      html\`<div><button hx-post="/k/never" hx-request='{"timeout": 20}' hx-on::timeout="this.title = 'late'">wait</button>
        <button hx-post="/k/stamped" hx-on::before-on-load="this.title = event.detail.xhr.getResponseHeader('x-stamp')">read</button></div>\``,
    async steps(output) {
      for (const button of await output.locator("button").all()) await button.click();
      await textOf(output.locator("[title=late]")).toBe("wait");
      await textOf(output.locator("[title=stamp]")).toBe("done");
    },
  },
];
