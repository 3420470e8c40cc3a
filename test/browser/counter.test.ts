import { afterAll, expect, test } from "vitest";
import { sharedLab } from "../support/shared-lab.js";
import { COUNTER, kernelValue, savedHtml, textOf } from "./shared.js";

const lab = await sharedLab();
afterAll(lab.stop);

test("the counter, typed into a new notebook, counts in the kernel and survives a reload", async () => {
  const notebook = await lab.open([""]);
  const { page } = notebook;
  const network = [];
  page.on("request", (request) => network.push(request.url()));
  await notebook.cell(0).locator(".cm-content").click();
  await page.keyboard.insertText(COUNTER);
  await page.keyboard.press("Shift+Enter");
  const button = notebook.output(0).locator("button");
  for (let clicks = 0; clicks < 3; clicks++) await button.click();
  await textOf(button).toBe("Count: 3");
  expect(await kernelValue(notebook, "n")).toBe(3);
  expect(network.filter((url) => !url.includes(lab.url) || url.includes("/inc"))).toEqual([]);

  const file = await notebook.save();
  expect(savedHtml(file, 0)).toContain("Count: <span>3</span>");
  expect(JSON.stringify(file).length).toBeLessThan(3000);

  await notebook.reload();
  await button.click();
  await textOf(button).toBe("Count: 4");
  expect(notebook.errors).toEqual([]);
  await notebook.close();
});

test("rapid clicks are all counted", async () => {
  const notebook = await lab.open([COUNTER]);
  await notebook.run(0);
  const button = notebook.output(0).locator("button");
  await button.evaluate((element) => {
    for (let clicks = 0; clicks < 50; clicks++) element.click();
  });
  await textOf(button).toBe("Count: 50");
  await notebook.close();
});

test("two notebooks in one page each talk to their own kernel", async () => {
  const cells = (step) => [
    `import { app, swap } from "cellwire"; let n = 0;
     app.post("/inc", (c) => { c.header("HX-Trigger", "counted"); return c.html(\`\${n += ${step}}\`) });
     let heard = 0; app.get("/heard", (c) => c.html(\`\${++heard}\`));
     <div><p id="count">0</p><i hx-get="/heard" hx-trigger="counted from:body">0</i></div>`,
    `<button hx-post="/inc" hx-target="#count">Add</button>`,
  ];
  const left = await lab.open(cells(1));
  const right = await lab.open(cells(100), { page: left.page });
  for (const notebook of [left, right]) await notebook.runAll();
  await right.output(1).locator("button").click();
  await textOf(right.output(0).locator("i")).toBe("1");
  await left.output(1).locator("button").click();
  await textOf(left.output(0).locator("i")).toBe("1");
  await textOf(left.output(0).locator("p")).toBe("1");
  await textOf(right.output(0).locator("p")).toBe("100");
  await right.add(`await swap("#count", "right only")`);
  await textOf(right.output(0).locator("p")).toBe("right only");
  await textOf(left.output(0).locator("p")).toBe("1");
  expect(await kernelValue(right, "heard")).toBe(1);
  await right.close();
  await left.close();
});

test("an output whose bridge never loads says so, and its form leaves the page alone", async () => {
  // As if anywidget were not installed.
  const anywidget = /extensions\/anywidget\//;
  await lab.context.route(anywidget, (route) => route.abort());
  const notebook = await lab.open([`<form hx-post="/x"><input name="q" /></form>`]);
  await lab.context.unroute(anywidget);
  await notebook.run(0);
  const address = notebook.page.url();
  await notebook.output(0).locator("input").press("Enter");
  await textOf(notebook.output(0)).toMatch(/Inactive.*cellwire doctor/);
  expect(notebook.page.url()).toBe(address);
  await notebook.close();
});
