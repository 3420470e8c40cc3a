import { build } from "esbuild";
import { afterAll, expect, test } from "vitest";
import { factories } from "../../scripts/factories.js";
import { EDITS } from "../../scripts/htmx-edits.js";
import { launchBrowser } from "../support/browser.js";

/** As in VS Code, the document's base is at an origin that is neither the page's nor the kernel's. */
const PAGE = '<!doctype html><base href="https://base.invalid/folder/"><body>';

const browser = await launchBrowser();
afterAll(() => browser.close());
const page = await browser.newPage({ offline: true });

async function bundle(without?: string) {
  const edits = Object.entries(EDITS).flatMap(([name, edit]) => (name === without ? [] : edit));
  const { outputFiles } = await build({
    entryPoints: ["test/browser/htmx-edits/scenarios.ts"],
    bundle: true,
    write: false,
    globalName: "scenarios",
    plugins: [factories(edits)],
  });
  return outputFiles[0].text;
}

async function evaluate(script: string, expression: string) {
  await page.goto("about:blank");
  await page.setContent(PAGE);
  return page.evaluate(`${script}; scenarios.${expression}`);
}

const whole = await bundle();
const frontEndCases = Object.keys(await evaluate(whole, "FRONT_END_SCENARIOS"));

test("htmx has at most 25 edits, and xhook none", () => {
  expect(Object.keys(EDITS).length).toBeLessThanOrEqual(25);
  for (const { script } of Object.values(EDITS)) expect(script).toMatch(/^(htmx|hx-\w+)\.js$/);
});

test.each(Object.keys(EDITS))("the edit %s is needed", async (name) => {
  const call = `EDIT_SCENARIOS.${name}()`;
  const { expected, actual } = await evaluate(whole, call);
  expect(actual).toEqual(expected);
  expect((await evaluate(await bundle(name), call)).actual).not.toEqual(expected);
});

test.each(frontEndCases)("in a front end that is not Jupyter, %s", async (name) => {
  const { expected, actual } = await evaluate(whole, `FRONT_END_SCENARIOS["${name}"]()`);
  expect(actual).toEqual(expected);
});
