/** Runs the commands and the configuration that the manual prints. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { COUNTER, textOf } from "../browser/shared.js";
import { launchBrowser } from "../support/browser.js";
import { startDaemon } from "../support/daemon.js";
import { notebookOf } from "../support/lab.js";
import { startNginx } from "../support/nginx.js";
import { checkout, cliPath, scratchFolder } from "../support/scratch.js";
import { freePorts } from "../support/server.js";

const [front, ...ports] = await freePorts(3);
const manual = readFileSync(join(checkout, "docs/deploy.md"), "utf8")
  .replace(/\b840([12])\b/g, (_, digit) => String(ports[digit - 1]))
  .replace("listen 80;", `listen 127.0.0.1:${front};`);
const block = (language: string) => manual.split(`\`\`\`${language}\n`)[1].split("```")[0].trim();
const site = /server_name (\S+);/.exec(block("nginx"))[1];

const cwd = scratchFolder("site");
const WHERE = `import { visitor } from "cellwire"; <p id="where">{process.pid} {visitor().url}</p>`;
mkdirSync(join(cwd, "notebooks"));
writeFileSync(join(cwd, "notebooks/counter.ipynb"), JSON.stringify(notebookOf([COUNTER, WHERE])));

const daemons = [];
afterAll(() => Promise.all(daemons.map((daemon) => daemon.stop())));

async function startInstance(index: number) {
  const [setting, _cellwire, ...args] = block("sh").split("\n")[index].split(" ");
  const env = { ...process.env, ...Object.fromEntries([setting.split("=")]) };
  const health = `http://127.0.0.1:${ports[index]}/apps/healthz`;
  const instance = await startDaemon([process.execPath, cliPath, ...args], health, { cwd, env });
  daemons.push(instance);
  return instance;
}

const instances = await Promise.all([0, 1].map(startInstance));
daemons.push(await startNginx(block("nginx"), `http://127.0.0.1:${front}/apps/healthz`));
const browser = await launchBrowser([
  "--no-proxy-server",
  `--host-resolver-rules=MAP ${site} 127.0.0.1:${front}`,
]);
afterAll(() => browser.close());

async function arrive() {
  const page = await browser.newPage();
  await page.goto(`http://${site}/apps/`);
  await page.getByRole("link", { name: "counter" }).click();
  const button = page.getByRole("button", { name: "Count" });
  async function clickTo(count: number) {
    await button.click();
    await textOf(button).toBe(`Count: ${count}`);
  }
  const where = () => page.locator("#where").innerText();
  return { page, button, clickTo, where };
}

test("visitors keep to their instance, and start afresh on the other when it is killed", async () => {
  const places = instances.map(({ pid }) => `${pid} http://${site}/apps/counter`);
  const visitors = [await arrive(), await arrive()];
  if ((await visitors[0].where()) !== places[0]) visitors.reverse();
  for (const [index, { page, clickTo, where }] of visitors.entries()) {
    for (const count of [1, 2, 3]) {
      await clickTo(count);
      await page.reload();
      expect(await where()).toBe(places[index]);
    }
  }

  const [moved, untouched] = visitors;
  const notice = ({ page }) => page.getByText("started afresh");
  await instances[0].stop("SIGKILL");
  await notice(moved).waitFor();
  expect([await moved.where(), await moved.button.innerText()]).toEqual([places[1], "Count: 0"]);
  await moved.clickTo(1);
  await untouched.clickTo(4);
  expect(await notice(untouched).count()).toBe(0);

  await startInstance(0);
  await moved.page.reload();
  await moved.clickTo(2);
  expect(await moved.where()).toBe(places[1]);
});
