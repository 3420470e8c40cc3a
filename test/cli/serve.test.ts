import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { WebSocket } from "ws";
import type { Link } from "../../widget/protocol/link.js";
import type { ToKernel } from "../../widget/protocol/messages.js";
import { CLOSE } from "../../widget/protocol/web.js";
import { pythonPath } from "../support/python.js";
import { checkout, cliPath } from "../support/scratch.js";
import {
  folderWith,
  markdownCell,
  notebookText,
  type Served,
  startServe,
} from "../support/serve.js";
import { connect, fetchPage } from "../support/visitor.js";
import { machine } from "./machine.js";

const APP = `import { app, display, visitor } from "cellwire";
const secretInSource = 1;
const ballast = visitor().url.endsWith("?heavy") && Array(2e6).fill(0.5);
let n = 0, finish;
app.post("/inc", (c) => c.text(String(++n)));
app.get("/visitor", (c) => c.json({ url: visitor().url, cookie: visitor().headers.get("cookie") }));
app.get("/slow", (c) => new Promise((resolve) => { finish = () => resolve(c.text("done")); console.log("begun"); }));
app.get("/finish", (c) => (finish(), c.text("")));
const piece = new Uint8Array(1 << 17);
app.get("/endless", () => new Response(new ReadableStream({ pull: (to) => to.enqueue(piece) })));
app.get("/flood", async (c) => {
  for (let at = 0; at < 200; at++) {
    display({ "text/plain": String(at).padEnd(1e6, ".") }, { raw: true });
    console.log("x".repeat(10_000));
    await new Promise(setImmediate);
  }
  console.log("the flood is over");
  console.error("the flood is over");
  return c.text("");
});
<p>Ready</p>`;

const folder = folderWith({
  "app.ipynb": [markdownCell("# An <app> & co\n\n![](named.svg) ![](link.png)"), APP],
  "slow.ipynb": ["<p>Quick</p>", "await new Promise(() => {})", markdownCell("Below")],
  "failing.ipynb": ['throw new Error("secret" + "InError")'],
  "python.ipynb": '{"nbformat":4,"cells":[],"metadata":{"kernelspec":{"language":"python"}}}',
  "named.svg": "<svg/>",
  "unnamed.svg": "<svg/>",
  ".env": "secretInFile",
});
symlinkSync(join(folder, ".env"), join(folder, "link.png"));
symlinkSync("circle.ipynb", join(folder, "circle.ipynb"));

const SMALL_HEAP = "--max-old-space-size=128";

async function own(args: string[], env: NodeJS.ProcessEnv) {
  const served = await startServe(join(folder, "app.ipynb"), args, env);
  onTestFinished(() => served.stop("SIGKILL").then(() => {}));
  return served;
}

/** Sends the path and the Host as they are, which `fetch` would not. */
async function statusOf(url: string, path: string, headers = {}) {
  const [response] = await once(get(url, { path, headers }), "response");
  return response.resume().statusCode;
}

test.each([
  [["--host", "0.0.0.0"], 2, "Add --password, or --public"],
  [["--host", "::"], 2, "Add --password, or --public"],
  [["--host", "localhost.example"], 2, "Add --password, or --public"],
  [["--password", "--public"], 2, "not both"],
  [["--password", "hunter2"], 2, "--password takes no value"],
  [["--password"], 1, "Set CELLWIRE_PASSWORD"],
  [["--port", "http"], 2, "from 0 to 65535"],
  [["--base-url", '/a"b'], 2, "plain path"],
  [[], 1, "it does not exist"],
])("%j is refused before anything listens", async (args, code, cause) => {
  // With no notebook to load, a check that failed would still open no port.
  const result = await machine().run(["serve", "missing.ipynb", ...args]);
  expect(result).toMatchObject({ code, stderr: expect.stringContaining(cause) });
});

test("with neither Python nor uv, npm start's script serves the examples", async () => {
  const args = [join(checkout, "dist/start.js"), "--port", "0"];
  const child = spawn(process.execPath, args, { cwd: checkout, env: machine().env });
  onTestFinished(() => void child.kill());
  const [[advice], [line]] = await Promise.all([
    once(child.stderr, "data"),
    once(child.stdout, "data"),
  ]);
  expect(String(advice)).toContain("To edit notebooks, install uv");
  const { html } = await fetchPage(`${/http\S+/.exec(line)}quickstart`);
  expect(html).toContain("Count");
});

test.each([
  ["the system's browser", {}, process.platform === "darwin" ? "open" : "xdg-open"],
  ["the one in BROWSER", { BROWSER: "uv" }, "uv"],
])("%s is opened at the address", async (_, env, name) => {
  const user = machine("uv");
  for (const opener of ["open", "xdg-open"])
    copyFileSync(join(user.env.PATH, "uv"), join(user.env.PATH, opener));
  const { printed } = user.start(["serve", folder, "--port", "0", "--base-url", "a"], env);
  await expect.poll(() => printed.stdout).toContain("/a/\n");
  await expect.poll(user.calls).toMatchObject([{ name, args: printed.stdout.match(/http\S+/g) }]);
});

describe("a folder, with a heap of 128 MB", () => {
  let served: Served;
  const arrive = async () => connect(await fetchPage(`${served.url}app`));
  const megabytes = () =>
    Number(execFileSync("ps", ["-o", "rss=", "-p", String(served.pid)])) / 1024;

  beforeAll(async () => {
    served = await startServe(folder, [], {
      NODE_OPTIONS: SMALL_HEAP,
      CELLWIRE_HOSTS: "apps.example",
      CELLWIRE_MAX_UPLOAD_MIB: "1",
      CELLWIRE_MAX_MESSAGE_MIB: "2",
      CELLWIRE_MAX_REQUESTS_PER_SECOND: "30",
    });
  });
  afterAll(() => served.stop("SIGKILL"));

  test("the index lists what can run, and the log says why the rest cannot", async () => {
    const { html } = await fetchPage(served.url);
    expect([...html.matchAll(/<li><a href="(.*?)"/g)].map(([, href]) => href)).toEqual([
      "/app",
      "/failing",
      "/slow",
    ]);
    expect(served.log()).toMatch(/python.ipynb is not served.*Python notebook/);
  });

  test("the first response holds the outputs, and does not wait for a cell that takes for ever", async () => {
    expect((await fetchPage(`${served.url}app`)).html.split("<p>Ready</p>").length).toBeLessThan(3);
    expect((await fetchPage(`${served.url}slow`)).html).toMatch(
      /<p>Quick<\/p>.*data-running.*Below/s,
    );
  });

  test("a long page is valid gzip, and a notebook that is deleted is served no more", async () => {
    const path = join(folder, "long.ipynb");
    writeFileSync(path, notebookText(['console.log("a")', '<p>{"é😀".repeat(100_000)}</p>']));
    const page = await fetchPage(`${served.url}long`);
    const visitor = await connect(page);
    await expect.poll(() => visitor.outputs().includes("😀")).toBe(true);
    const headers = { cookie: page.cookie, "accept-encoding": "gzip" };
    const [response] = await once(get(`${served.url}long`, { headers }), "response");
    expect(String(gunzipSync(await buffer(response))).includes("é😀".repeat(100_000))).toBe(true);
    rmSync(path);
    expect(await statusOf(served.url, "/long")).toBe(404);
  });

  test("no source, error text or file is served, but for an image that Markdown names", async () => {
    const pages = await Promise.all(["app", "failing"].map((name) => fetchPage(served.url + name)));
    const visitor = await connect(pages[1]);
    await expect.poll(served.log).toMatch(/failing.ipynb: Error \w+\nError: secretInError/);
    await expect.poll(visitor.outputs).toContain("cellwire-failure");
    for (const text of [pages[0].html, pages[1].html, visitor.outputs()]) {
      expect(text).not.toContain("secret");
      expect(text).not.toContain(folder);
    }
    const images = [...pages[0].html.matchAll(/<img src="(.*?)"/g)].map(([, src]) => src);
    expect(images).toEqual([expect.stringContaining("/_cellwire/images/"), "link.png"]);
    expect(await (await fetch(new URL(images[0], served.url))).text()).toBe("<svg/>");
    const files = [
      "app.ipynb",
      ".env",
      "link.png",
      "unnamed.svg",
      "python",
      "..%2Fapp",
      "%00",
      "%",
    ];
    const scripts = /src="([^"]*)main.js"/.exec(pages[0].html)?.[1];
    const assets = ["..%2F..%2Fcli.js", "../../cli.js"].map((name) => scripts + name);
    for (const path of [...files.map((name) => `/${name}`), ...assets])
      expect([path, await statusOf(served.url, path)]).toEqual([path, 404]);
  });

  test("Host and Origin are checked, also behind a proxy", async () => {
    const hosts = ["other.example", "localhost.example", "apps.example", "localhost:1"];
    expect(await Promise.all(hosts.map((host) => statusOf(served.url, "/", { host })))).toEqual([
      403, 403, 200, 200,
    ]);
    expect(
      await statusOf(served.url, "/app", {
        "sec-fetch-site": "cross-site",
        "sec-fetch-dest": "image",
      }),
    ).toBe(403);
    const page = await fetchPage(`${served.url}app`);
    for (const origin of [
      "http://other.example",
      "null",
      "http://127.0.0.1:1",
      "https://apps.example:1",
    ])
      await expect(connect(page, { origin })).rejects.toThrow("403");
    await expect(
      connect(page, { host: "other.example", origin: "http://other.example" }),
    ).rejects.toThrow("403");
    for (const origin of [new URL(served.url).origin, "https://apps.example"])
      await (await connect(page, { origin })).leave();
  });

  test("a visit is reached only with its own cookie, which its notebook never sees", async () => {
    const ada = await fetchPage(`${served.url}app?a=1`, {
      cookie: "theme=dark",
      "x-forwarded-proto": "https",
    });
    const bob = await fetchPage(`${served.url}app`, {
      cookie: `${ada.cookie.split("=")[0]}=chosen.by-me`,
    });
    expect(ada.response.headers.get("set-cookie")).toMatch(
      /=[\w-]{24}\.[\w-]{43}; Path=\/; HttpOnly; Secure; SameSite=Lax$/,
    );
    expect(bob.cookie).not.toContain("chosen");
    for (const cookie of [bob.cookie, "", ada.cookie.slice(0, -1)])
      await expect(connect({ ...ada, cookie })).rejects.toThrow("404");
    const again = (query: string) =>
      fetchPage(`${served.url}app${query}`, { cookie: `theme=dark; ${ada.cookie}` });
    expect((await again("?a=1")).visitUrl).toBe(ada.visitUrl);
    const seen = await (await connect(await again("?a=2"))).request("GET", "/visitor");
    expect(JSON.parse(seen)).toEqual({ url: `${served.url}app?a=2`, cookie: "theme=dark" });
  });

  test("a message that is too large, unreadable or too soon closes that socket alone", async () => {
    const [large, sliced, unreadable, fast, calm] = await Promise.all([1, 2, 3, 4, 5].map(arrive));
    large.socket.send("x".repeat(6 * 2 ** 20));
    sliced.link.send({ type: "log", level: "info", text: "x".repeat(6 * 2 ** 20) });
    unreadable.socket.send(Buffer.from([255, 255, 255, 255]));
    while (fast.socket.readyState === fast.socket.OPEN) {
      const answers = Array.from({ length: 200 }, () => fast.request("POST", "/inc"));
      await Promise.race([Promise.all(answers), fast.closed]);
    }
    expect((await fast.closed).code).toBe(CLOSE.tooFast);
    expect((await large.closed).code).toBe(CLOSE.tooLarge);
    expect((await sliced.closed).reason).toContain("a message of over");
    expect((await unreadable.closed).reason).toContain("cannot read");
    expect(await calm.request("POST", "/inc")).toBe("1");
  });

  test("a visitor's pages, and a page's open requests, are limited", async () => {
    const page = await fetchPage(`${served.url}app`);
    const tabs = await Promise.all(Array.from({ length: 16 }, () => connect(page)));
    await expect(connect(page)).rejects.toThrow("429");
    for (let at = 0; at <= 2000; at++) void tabs[0].request("GET", "/slow");
    expect((await tabs[0].closed).reason).toContain("over 2000 requests");
  });

  test("uploads that are never finished cannot pile up", async () => {
    const { link, closed } = await arrive();
    for (let id = 1; id < 20; id++) {
      link.send({
        type: "request",
        id,
        method: "POST",
        url: "/inc",
        headers: [],
        parts: [{ type: "", size: 500_001 }],
      });
      link.send({ type: "data", id, bytes: new Uint8Array(500_000) });
    }
    expect((await closed).reason).toContain("Too much is being uploaded");
  });

  const unfinished = (id: number, size: number, headers = []) =>
    ({
      type: "request",
      id,
      method: "POST",
      url: "/inc",
      headers,
      parts: [{ type: "", size }],
    }) as const;

  async function startOver(page: Awaited<ReturnType<typeof fetchPage>>) {
    const { socket, closed } = await connect(page);
    socket.send('{"page":"start-over"}');
    await closed;
  }

  /** Each new visitor's link is given to `fill`, until one is cut off. All then leave. */
  async function untilRefused(fill: (link: Link<ToKernel>) => void) {
    for (const pages = []; ; ) {
      pages.push(await fetchPage(`${served.url}app`));
      const { link, request, closed } = await connect(pages.at(-1));
      fill(link);
      const refusal = await Promise.race([request("POST", "/inc"), closed]);
      if (typeof refusal === "string") continue;
      expect(await (await arrive()).request("POST", "/inc")).toBe("1");
      await Promise.all(pages.map(startOver));
      return { taken: pages.length - 1, reason: refusal.reason };
    }
  }

  test("nor can those of many visitors, and their room is free again when they leave", async () => {
    for (const _ of ["at first", "again"]) {
      const outcome = await untilRefused((link) => {
        for (let id = 101; id <= 104; id++) {
          link.send(unfinished(id, 500_001));
          link.send({ type: "data", id, bytes: new Uint8Array(500_000) });
        }
      });
      expect(outcome).toEqual({ taken: 4, reason: expect.stringContaining("being uploaded") });
    }
  });

  test("nor can large requests that wait, of one visitor or of many", async () => {
    const send = (count: number) =>
      untilRefused((link) => {
        for (let id = 101; id <= 100 + count; id++)
          link.send(unfinished(id, 1, [["long", "x".repeat(500_000)]]));
      });
    const padded = { ...unfinished(101, 1), padding: Array(500_000).fill({}) };
    expect((await untilRefused((link) => link.send(padded))).taken).toBe(0);
    // Of 0.5 MB each, a visitor may have 8 MiB and the server 32.
    expect([(await send(20)).taken, (await send(10)).taken]).toEqual([0, 6]);
  });

  test("nor can messages that never end", async () => {
    const sliced = await arrive();
    for (let at = 0; at < 20; at++) {
      sliced.link.send({ slice: "x".repeat(400_000) });
      sliced.link.send({ type: "credit", id: 1, pieces: 1, last: true });
    }
    expect((await sliced.closed).reason).toContain("a message of over");

    const page = await fetchPage(`${served.url}app`);
    const tabs = await Promise.all(Array.from({ length: 6 }, () => connect(page)));
    for (const { link, socket } of tabs) {
      link.close();
      socket.send(Buffer.alloc(2_000_000), { fin: false });
    }
    await Promise.race(tabs.map(({ closed }) => closed));
    for (const { socket } of tabs) socket.terminate();
    expect(await (await arrive()).request("POST", "/inc")).toBe("1");
  });

  test("a reader who stops does not grow the server, and catches up later", async () => {
    const page = await fetchPage(`${served.url}app`);
    const [stalled, other] = [await connect(page), await arrive()];
    const before = megabytes();
    stalled.socket.pause();
    for (let at = 0; at < 200; at++) void stalled.request("GET", "/endless");
    void stalled.request("GET", "/flood");
    await expect.poll(served.log, { timeout: 90_000 }).toContain("the flood is over");
    for (let reloads = 0; reloads < 15; reloads++) {
      const unread = get(`${served.url}app`, { headers: { cookie: page.cookie } });
      onTestFinished(() => void unread.destroy());
      await once(unread, "response");
    }
    // Kept for it, the answers would take 800 MB, the outputs 200 and the pages 450.
    expect(megabytes() - before).toBeLessThan(250);
    expect(await other.request("POST", "/inc")).toBe("1");
    stalled.socket.resume();
    await expect.poll(() => stalled.outputs().includes("the flood is over")).toBe(true);
    expect(stalled.outputs().includes("Earlier output of this cell was dropped")).toBe(true);
    stalled.socket.terminate();
  });
});

test("places go to those who connect, and are freed after they leave", async () => {
  const served = await own([], {
    NODE_OPTIONS: SMALL_HEAP,
    CELLWIRE_MAX_VISITORS: "2",
    CELLWIRE_KEEP_SECONDS: "0.2",
  });
  const first = await fetchPage(served.url);
  const ada = await connect(first);
  // Each of these sessions holds 16 MB.
  for (let crawls = 0; crawls < 20; crawls++)
    expect((await fetchPage(`${served.url}?heavy`)).response.status).toBe(200);
  const late = await fetchPage(served.url);
  await connect(await fetchPage(served.url));
  expect(await served.health()).toEqual({ status: "ok", connected: 2, away: 0, expected: 1 });
  expect((await fetchPage(served.url)).response.status).toBe(503);
  await expect(connect(late)).rejects.toThrow("503");
  expect((await fetchPage(served.url, { cookie: first.cookie })).visitUrl).toBe(first.visitUrl);

  await ada.leave();
  await expect.poll(served.health).toMatchObject({ connected: 1, away: 0 });
  await expect(connect(first)).rejects.toThrow("404");
  expect(await (await connect(late)).request("POST", "/inc")).toBe("1");
});

test("a socket that answers no pings is dropped, and one that does is kept", async () => {
  const pingOnSignal = `const { setInterval } = globalThis;
    globalThis.setInterval = (task, ms, ...rest) =>
      ms === 25_000 ? (process.on("SIGUSR2", task), setInterval(() => {}, ms)) : setInterval(task, ms, ...rest);`;
  const NODE_OPTIONS = `--import=data:text/javascript,${encodeURIComponent(pingOnSignal)}`;
  const served = await own([], { NODE_OPTIONS });
  const { visitUrl, cookie } = await fetchPage(served.url);
  const silent = new WebSocket(visitUrl, { headers: { cookie }, autoPong: false });
  await once(silent, "open");
  const dropped = once(silent, "close");
  const alive = await connect(await fetchPage(served.url));
  for (const connected of [2, 2, 1, 1]) {
    served.child.kill("SIGUSR2");
    await once(alive.socket, "ping");
    // Its own ping follows its pong, so the server has read that.
    alive.socket.ping();
    await once(alive.socket, "pong");
    await expect.poll(served.health).toMatchObject({ connected });
  }
  await dropped;
  expect(await alive.request("POST", "/inc")).toBe("1");
});

test("--password lets nothing out before it is given, and slows guesses", async () => {
  const served = await own(["--password"], { CELLWIRE_PASSWORD: "sesame" });
  const guess = (password: string, next = "/", headers = {}) =>
    fetch(`${served.url}_cellwire/sign-in`, {
      method: "POST",
      headers,
      body: new URLSearchParams({ password, next }),
      redirect: "manual",
    });
  const closed = await fetchPage(served.url);
  expect([closed.response.status, closed.cookie, closed.html.includes("Ready")]).toEqual([
    401,
    "",
    false,
  ]);
  expect((await guess("sesame", "/", { origin: "http://other.example" })).status).toBe(403);
  expect((await guess("x".repeat(20_000))).status).toBe(413);
  const { headers } = await guess("sesame", "//other.example");
  expect(headers.get("location")).toBe("/");
  const page = await fetchPage(served.url, {
    cookie: String(headers.get("set-cookie")).split(";")[0],
  });
  expect(page.html).toContain("Ready");
  expect(
    (await fetch(new URL(/<img src="(.*?)"/.exec(page.html)?.[1] ?? "", served.url))).status,
  ).toBe(401);
  const statuses = await Promise.all([..."abcdefgh"].map(async (one) => (await guess(one)).status));
  expect(new Set(statuses)).toEqual(new Set([401, 429]));
});

test("--password asks in a terminal, and does not show what is typed", async () => {
  const inTerminal = "import pty, sys; pty.spawn(sys.argv[1:])";
  const serve = [cliPath, "serve", join(folder, "app.ipynb"), "--no-browser", "--port", "0"];
  const command = [process.execPath, ...serve, "--password"];
  const terminal = spawn(pythonPath(), ["-c", inTerminal, ...command]);
  // The server ends with its terminal.
  onTestFinished(() => void terminal.kill());
  let screen = "";
  terminal.stdout.on("data", (text) => (screen += text));
  await expect.poll(() => screen).toBe("Password for visitors: ");
  terminal.stdin.write("sésamx\x7fe\r");
  const url = await vi.waitUntil(() => / at (http\S+)\r/.exec(screen)?.[1], 30_000);
  expect(screen).not.toContain("sésam");
  const body = new URLSearchParams({ password: "sésame", next: "/" });
  const answer = await fetch(`${url}_cellwire/sign-in`, {
    method: "POST",
    body,
    redirect: "manual",
  });
  expect(answer.headers.get("location")).toBe("/");
  terminal.stdin.write("\x03");
  await once(terminal, "close");
  expect(screen).toContain("Stopping");
});

test("SIGTERM refuses new visitors, answers what is under way, and exits with 0", async () => {
  const served = await own([], {});
  const visitor = await connect(await fetchPage(served.url));
  const answer = visitor.request("GET", "/slow");
  await expect.poll(visitor.outputs).toContain("begun");
  const exited = served.stop();
  await expect.poll(served.health).toEqual({ status: "stopping" });
  expect((await fetchPage(served.url)).response.status).toBe(503);
  void visitor.request("GET", "/finish");
  expect(await answer).toBe("done");
  expect([(await visitor.closed).code, await exited]).toEqual([CLOSE.stopping, 0]);
});
