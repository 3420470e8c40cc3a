import { readFileSync } from "node:fs";
import type { Locator } from "playwright-core";
import { afterAll, expect, test } from "vitest";
import { startFrontEnd } from "../support/start-front-end.js";
import { serveCells } from "./patterns-site.js";
import { STEPS } from "./patterns-steps.js";

const BUSY = ".htmx-request, .htmx-swapping, .htmx-settling, .htmx-added";

const example = JSON.parse(readFileSync("examples/htmx-patterns.ipynb", "utf8"));
const cells = example.cells.filter((cell) => cell.cell_type === "code");
const site = await serveCells(cells);
afterAll(site.stop);
const lab = await startFrontEnd();
afterAll(lab.stop);
const sitePage = await lab.context.newPage();
const notebook = await lab.open(example);
await notebook.runAll();

/** The texts that a selector matches and, unless htmx is at work, all that a user could tell apart. */
function look(demo: Element, [selector, busy]: string[]) {
  const texts = [...demo.querySelectorAll(selector)].map((match) =>
    match.textContent.replace(/\s+/g, " ").trim(),
  );
  const all = [demo, ...demo.querySelectorAll("*")];
  const dom = {
    html: demo.outerHTML,
    values: [...demo.querySelectorAll("input, select")].map(({ value, checked }) => [
      value,
      checked,
    ]),
    focused: all.indexOf(document.activeElement),
  };
  return { texts, isBusy: !!demo.querySelector(busy), dom };
}

async function record(id: string, demo: Locator) {
  const page = demo.page();
  const doms = [];
  await demo.locator("[data-htmx-powered]").first().waitFor({ state: "attached" });
  await STEPS[id]({
    demo,
    page,
    press: (name) => demo.locator("button").getByText(name, { exact: true }).click(),
    async sees(selector, ...texts) {
      let seen: ReturnType<typeof look>;
      await expect
        .poll(async () => (seen = await demo.evaluate(look, [selector, BUSY])))
        .toMatchObject({ texts, isBusy: false });
      doms.push(seen.dom);
    },
  });
  return doms;
}

test("every pattern in the notebook has its steps", () => {
  expect(cells.map(({ id }) => id)).toEqual(["setup", "styles", ...Object.keys(STEPS)]);
});

test.each(Object.keys(STEPS))("%s gives the same DOM over HTTP and over the bridge", async (id) => {
  const index = example.cells.findIndex((cell) => cell.id === id);
  const [overHttp, overBridge] = await Promise.all([
    sitePage.goto(`${site.url}/cells/${id}`).then(() => record(id, sitePage.locator(".demo"))),
    notebook.reveal(index).then(() => record(id, notebook.output(index).locator(".demo"))),
  ]);
  expect(overBridge).toEqual(overHttp);
  expect(notebook.errors).toEqual([]);
});
