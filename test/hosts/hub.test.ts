import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { activated, COUNTER, savedHtml, textOf } from "../browser/shared.js";
import { launchBrowser } from "../support/browser.js";
import { startHub } from "../support/hub.js";
import { notebookOf } from "../support/lab.js";
import { Notebook } from "../support/notebook.js";

const SLIDER = `import { view } from "cellwire"; import { Slider } from "cellwire/controls";
const size = new Slider({ value: 1 });
app.get("/dot.svg", (c) => c.body('<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>', 200, { "content-type": "image/svg+xml" }));
<div>{size}{view(() => <p>{process.env.JUPYTERHUB_USER} has {size.value}</p>)}<img src="/dot.svg" /></div>`;

const hub = await startHub();
afterAll(() => hub.stop());
const browser = await launchBrowser();
afterAll(() => browser.close());

async function signIn(user: string) {
  const root = hub.homeOf(user);
  mkdirSync(root, { recursive: true });
  writeFileSync(join(root, "work.ipynb"), JSON.stringify(notebookOf([COUNTER, SLIDER])));
  const page = await browser.newPage();
  page.setDefaultNavigationTimeout(90_000);
  await page.goto(`${hub.url}/hub/user-redirect/lab/tree/work.ipynb`);
  await page.getByLabel("Username").fill(user);
  await page.getByLabel("Password").fill(hub.password);
  await page.getByRole("button", { name: "Sign in" }).click();
  await page.waitForURL(`${hub.url}/user/${user}/lab/**`);
  const notebook = new Notebook({ ...hub, root }, page, "work.ipynb", {});
  await notebook.attach();
  await notebook.runAll();
  return notebook;
}

test("under JupyterHub, each author has live outputs and a kernel of their own", async () => {
  const [ada, bob] = await Promise.all([signIn("ada"), signIn("bob")]);
  for (const [notebook, count] of [
    [ada, 1],
    [ada, 2],
    [bob, 1],
  ]) {
    await (await activated(notebook.output(0))).locator("button").click();
    await textOf(notebook.output(0)).toBe(`Count: ${count}`);
  }
  await ada.output(1).getByRole("slider").press("ArrowRight");
  await textOf(ada.output(1).locator("p")).toBe("ada has 2");
  await textOf(bob.output(1).locator("p")).toBe("bob has 1");
  const image = bob.output(1).locator("img");
  await expect.poll(() => image.evaluate(({ naturalWidth }) => naturalWidth)).toBe(7);
  expect(savedHtml(await bob.save(), 0)).toContain("<span>1</span>");

  await ada.reload();
  await (await activated(ada.output(0))).locator("button").click();
  await textOf(ada.output(0)).toBe("Count: 3");
}, 240_000);
