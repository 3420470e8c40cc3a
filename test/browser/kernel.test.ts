import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import { afterEach, beforeAll, describe, expect, test } from "vitest";
import { EXPOSE_HOST, writeFiles } from "../kernel/fixture.js";
import { INSTALL_TIMEOUT, linkPackages } from "../support/packages.js";
import { has } from "./exceptions.js";
import { activated, sharedNotebook, textOf } from "./shared.js";

const { lab, notebook, page } = await sharedNotebook();

afterEach(() => expect(lab.log()).not.toContain("rate exceeded"));

async function start(source: string) {
  await notebook.append(source);
  await notebook.start(-1);
  return notebook.output(-1);
}

const status = () =>
  notebook.panel.evaluate(({ sessionContext }) => sessionContext.kernelDisplayStatus);

test("TSX is highlighted", async () => {
  await notebook.add(
    'interface Shape { size: number }\nconst tag = <b title="text">{1 as number} for</b>',
  );
  const colours = () =>
    notebook
      .cell(-1)
      .locator(".cm-content")
      .evaluate((editor) => {
        const colourOf = (word: string) => {
          const span = [...editor.querySelectorAll("span")].findLast((s) => s.textContent === word);
          return span ? getComputedStyle(span).color : "plain";
        };
        return ["const", "interface", "as", '"text"', "for"].map(colourOf);
      });
  await expect.poll(async () => (await colours())[0]).not.toBe("plain");
  const [keyword, ...others] = await colours();
  expect(others).toEqual([keyword, keyword, expect.stringContaining("rgb"), "plain"]);
});

test("Shift-Tab shows a signature, and Tab completes", async () => {
  await notebook.append("");
  await notebook.cell(-1).locator(".cm-content").click();
  await page.keyboard.type("swap(");
  await page.keyboard.press("Shift+Tab");
  await expect
    .poll(() => page.locator(".jp-Tooltip").innerText(), { timeout: 60_000 })
    .toContain("swap(target: Target");
  await page.keyboard.type('"😀", app.ro');
  await page.keyboard.press("Tab");
  await page.locator(".jp-Completer-item", { hasText: "routes" }).click();
  await textOf(notebook.cell(-1).locator(".cm-content")).toContain('swap("😀", app.routes');
});

test("a password is typed unseen", async () => {
  const output = await start('(await prompt("Token", { password: true })).length * 1001');
  await output.locator("input[type=password]").fill("secret");
  await page.keyboard.press("Enter");
  await textOf(output).toContain("6006");
  if (has("saving")) expect(JSON.stringify(await notebook.save())).not.toContain("secret");
  await output.locator("input[type=password]").waitFor({ state: "detached" });
});

test("the kernel shows as busy while a cell awaits clicks, and no future is left over", async () => {
  const output = await start(`let clicks = 0;
    await new Promise((done) => {
      app.post("/click", (c) => c.html(\`\${++clicks}\`));
      app.post("/done", (c) => (done(), c.html("done")));
      display(<p><button hx-post="/click">0</button><a hx-post="/done">end</a></p>);
    })`);
  await activated(output);
  await expect.poll(status).toBe("busy");
  await output.locator("button").click();
  await textOf(output.locator("button")).toBe("1");
  const seen = await notebook.panel.evaluateHandle(({ sessionContext }) => {
    const seen: string[] = [];
    sessionContext.statusChanged.connect((_, status) => seen.push(status));
    return seen;
  });
  for (let click = 2; click <= 10; click++) {
    await output.locator("button").click();
    await textOf(output.locator("button")).toBe(`${click}`);
  }
  expect([await seen.jsonValue(), await status()]).toEqual([[], "busy"]);
  const futures = () =>
    notebook.panel.evaluate(
      ({ sessionContext }) =>
        [...sessionContext.session.kernel._futures.values()].filter(
          ({ msg }) => msg.header.msg_type === "comm_msg",
        ).length,
    );
  expect(await futures()).toBeGreaterThan(10);
  await output.locator("a").click();
  await expect.poll(futures).toBe(0);
  await output.locator("button").click();
  await textOf(output.locator("button")).toBe("11");
  await expect.poll(futures).toBe(0);
  await expect.poll(status).toBe("idle");
});

test("an interrupt stops a route that a click set spinning", async () => {
  const output =
    await notebook.add(`app.post("/spin", async () => { await 1; console.log("spinning"); for (;;); });
    <button hx-post="/spin">Spin</button>`);
  await (await activated(output)).locator("button").click();
  await textOf(output).toContain("spinning");
  await notebook.interrupt();
  await textOf(await notebook.add("app.routes.length > 0")).toBe("true");
});

test("10,000 display updates end on the last", async () => {
  const output = await notebook.add(
    "const bar = display(0); for (let i = 1; i <= 10_000; i++) bar.update(i)",
  );
  await textOf(output).toBe("10000");
});

test("10,000 comm messages all arrive, in order", async () => {
  const heard = await notebook.panel.evaluateHandle(({ sessionContext }) => {
    const heard: number[] = [];
    sessionContext.session.kernel.registerCommTarget("flood", (comm) => {
      comm.onMsg = ({ content }) => void heard.push(content.data.n);
    });
    return heard;
  });
  await notebook.add(`${EXPOSE_HOST}
    const comm = host.openComm("flood", { data: {} });
    for (let n = 0; n < 10_000; n++) comm.send({ data: { n } })`);
  await expect.poll(() => heard.evaluate((all) => all.length)).toBe(10_000);
  expect(await heard.jsonValue()).toEqual(Array.from({ length: 10_000 }, (_, n) => n));
});

// More than the server lets through at once. Much more would only measure JupyterLab's drawing.
test("a cell that prints 4 MB loses nothing", async () => {
  const line = (n: number) => `${n} `.padEnd(999, "some words ");
  await notebook.add(
    'for (let n = 0; n < 4000; n++) console.log((n + " ").padEnd(999, "some words "))',
  );
  const digest = await notebook.panel.evaluate(async ({ content }) => {
    const { outputs } = content.widgets.at(-1).model;
    const text = outputs
      .toJSON()
      .map((output) => output.text)
      .join("");
    outputs.clear();
    return [
      ...new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text))),
    ];
  });
  const all = Array.from({ length: 4000 }, (_, n) => `${line(n)}\n`).join("");
  expect(digest).toEqual([...createHash("sha256").update(all).digest()]);
});

test("the launcher shows the logo", async () => {
  await page.evaluate(() => void jupyterapp.commands.execute("launcher:create"));
  const logo = page.locator('.jp-LauncherCard[title^="Cellwire"] img').first();
  await expect.poll(() => logo.evaluate((image: HTMLImageElement) => image.naturalWidth)).toBe(64);
});

describe("packages made for a terminal or a server", () => {
  beforeAll(async () => {
    await linkPackages(lab.root);
    // Under CI these packages choose to draw nothing, in any terminal.
    await notebook.add(`delete process.env.CI; delete process.env.NO_COLOR;
      import { existsSync } from "node:fs";
      const until = async (file) => { while (!existsSync(file)) await new Promise((go) => setTimeout(go, 10)) };`);
  }, INSTALL_TIMEOUT);
  const stream = has("stderr") ? "" : "stream: process.stdout,";
  const reach = (file: string) => writeFiles(lab.root, { [file]: "" });
  const nodeServer = (path = "") =>
    JSON.stringify(createRequire(import.meta.url).resolve(`@hono/node-server${path}`));

  test("ora spins on one line, and chalk colours", async () => {
    const output = await start(`import chalk from "chalk"; import ora from "ora";
      const spinner = ora({ ${stream} text: "A long wait", spinner: { frames: ["1", "2"], interval: 50 } }).start();
      await until("spun"); spinner.succeed("Done"); console.log(chalk.red("red"))`);
    await textOf(output).toBe("2 A long wait");
    await textOf(output).toBe("1 A long wait");
    reach("spun");
    await textOf(output).toMatch(/^\S Done\s+red$/);
    expect(
      await output
        .locator(has("renderers") ? ".ansi-red-fg" : 'span[style], span[class]:not([class=""])')
        .last()
        .innerText(),
    ).toBe("red");
  });

  test.each([
    ["SingleBar", "bars.start(10, 0); const all = [bars]", "5/10", "10/10"],
    [
      "MultiBar",
      "const all = [bars.create(10, 0), bars.create(20, 0)]",
      "5/10\n5/20",
      "10/10\n10/20",
    ],
  ])("cli-progress's %s moves in place", async (kind, create, half, whole) => {
    const output = await start(`import progress from "cli-progress";
      const bars = new progress.${kind}({ ${stream} format: "{value}/{total}" }); ${create};
      for (const bar of all) bar.update(5);
      await until("${kind}");
      for (const bar of all) bar.update(10);
      bars.stop()`);
    await textOf(output).toBe(half);
    reach(kind);
    await textOf(output).toBe(whole);
  });

  test("serveStatic under a catch-all serves an image and a link", async () => {
    writeFiles(lab.root, {
      "public/a.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="33" height="9"/>',
      "public/about.html": "<p>About us</p>",
    });
    const output = await notebook.add(`import { app } from "cellwire";
      app.use("/*", require(${nodeServer("/serve-static")}).serveStatic({ root: "./public" }));
      <p><img src="/a.svg" /><a href="/about.html">About</a><a href="/lab/tree/x">Lab</a></p>`);
    await expect.poll(() => output.locator("img").evaluate((img) => img.naturalWidth)).toBe(33);
    expect(await output.locator("a[data-cellwire-href]").allInnerTexts()).toEqual(["About"]);
    await output.getByText("About").click();
    await textOf(output).toBe("About us");
  });

  test("a deleted cell's middleware ends, and after serve(app) a route can answer with what fetch gave", async () => {
    await notebook.add(`void app.use((c, next) => c.text("Forbidden", 403))`);
    await page.evaluate(() => jupyterapp.commands.execute("notebook:delete-cell"));
    const output = await notebook.add(`app.get("/inner", (c) => c.html(<b>Fetched</b>));
      const server = require(${nodeServer()}).serve({ fetch: app.fetch, hostname: "127.0.0.1", port: 0 });
      await new Promise((listening) => server.once("listening", listening));
      app.get("/outer", () => fetch("http://127.0.0.1:" + server.address().port + "/inner"));
      <p hx-get="/outer" hx-trigger="load" />`);
    await textOf(output).toBe("Fetched");
  });
});
