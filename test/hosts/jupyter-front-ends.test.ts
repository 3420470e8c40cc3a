import { spawn } from "node:child_process";
import { createHash, randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { COUNTER, COUNTER_CLASS, savedHtml, textOf } from "../browser/shared.js";
import { type Lab, notebookOf, startLab } from "../support/lab.js";
import { jupyterEnv, pythonPath } from "../support/python.js";
import { freePort } from "../support/server.js";

const CELLS = [
  COUNTER,
  `import { Component, post, signal, swap } from "cellwire";
   import { createHash } from "node:crypto";
   ${COUNTER_CLASS}
   const counter = new Counter();
   app.post("/hash", async (c) => {
     const bytes = await (await c.req.parseBody()).file.arrayBuffer();
     await swap("#status", "hashed");
     return c.html(createHash("sha256").update(new Uint8Array(bytes)).digest("hex"));
   });
   app.get("/dot.gif", (c) => c.body(Buffer.from("R0lGODlhAQABAIAAAP///wAAACH5BAEAAAAALAAAAAABAAEAAAICRAEAOw==", "base64"), 200, { "content-type": "image/gif" }));
   <div><p id="component">{counter}</p><img id="dot" src="/dot.gif" /><i id="status" /><code id="hash" />
     <input id="file" type="file" name="file" hx-post="/hash" hx-encoding="multipart/form-data" hx-target="#hash" /></div>`,
  "counter.count.value = 10; undefined",
];

/** Requests, components, pushes from the kernel, and bytes in both directions. */
async function expectAllToWork(page) {
  const [counter, component] = [
    page.locator("[hx-post='/inc']"),
    page.locator("#component button"),
  ];
  await counter.click();
  await textOf(counter).toBe("Count: 1");
  await component.click();
  await textOf(component).toBe("Count: 11");
  await expect.poll(() => page.locator("#dot").evaluate((image) => image.naturalWidth)).toBe(1);
  const buffer = randomBytes(2_000_000);
  await page.locator("#file").setInputFiles({ name: "a.bin", mimeType: "application/x", buffer });
  await textOf(page.locator("#hash")).toBe(createHash("sha256").update(buffer).digest("hex"));
  await textOf(page.locator("#status")).toBe("hashed");
}

async function expectNotebookToWork(lab, options = {}) {
  const notebook = await lab.open(CELLS, options);
  onTestFinished(() => notebook.close());
  await notebook.runAll();
  await expectAllToWork(notebook.page);
  expect(savedHtml(await notebook.save(), 1)).toContain("Count: 11");
  await notebook.reload();
  await notebook.page.locator("#component button").click();
  await textOf(notebook.page.locator("#component")).toBe("Count: 12");
}

describe("behind a base URL", () => {
  let lab: Lab;
  beforeAll(async () => {
    lab = await startLab({ baseUrl: "/user/ada" });
  });
  afterAll(() => lab.stop());

  test("JupyterLab", () => expectNotebookToWork(lab));

  test("Notebook 7", () => expectNotebookToWork(lab, { app: "notebook" }));

  test("Voilà", async () => {
    writeFileSync(join(lab.root, "app.ipynb"), JSON.stringify(notebookOf(CELLS)));
    const page = await lab.context.newPage();
    onTestFinished(() => page.close());
    await page.goto(`${lab.url}/voila/render/app.ipynb?token=${lab.token}`);
    await expectAllToWork(page);
  });
});

test("with the kernel behind Jupyter Kernel Gateway", async () => {
  const [port, token] = [await freePort(), randomUUID()];
  const flags = ["ip=127.0.0.1", `port=${port}`, "port_retries=0", `auth_token=${token}`];
  const gateway = spawn(
    pythonPath(),
    [
      "-m",
      "kernel_gateway",
      "--JupyterWebsocketPersonality.list_kernels=True",
      ...flags.map((flag) => `--KernelGatewayApp.${flag}`),
    ],
    { env: jupyterEnv(), stdio: "ignore" },
  );
  const exited = once(gateway, "exit");
  onTestFinished(async () => {
    gateway.kill();
    await exited;
  });
  const url = `http://127.0.0.1:${port}`;
  const kernelspecs = () => fetch(`${url}/api/kernelspecs?token=${token}`).then(({ ok }) => ok);
  await expect.poll(kernelspecs).toBe(true);
  const lab = await startLab({
    args: [`--gateway-url=${url}`, `--GatewayClient.auth_token=${token}`],
  });
  onTestFinished(lab.stop);
  // The relay refuses JupyterLab's subprotocol, yet carries that first attempt on to the gateway,
  // where it can take the second one's ZeroMQ identity. Any kernel, ipykernel too, then goes unheard.
  await lab.context.addInitScript(() => {
    globalThis.WebSocket = new Proxy(WebSocket, { construct: (Native, [url]) => new Native(url) });
  });
  await expectNotebookToWork(lab);
});
