import { afterAll, expect, onTestFinished, test } from "vitest";
import { startFrontEnd } from "../support/start-front-end.js";
import { has } from "./exceptions.js";
import { activated, COUNTER_CLASS, IMPORTS, kernelValue, savedHtml, textOf } from "./shared.js";

const lab = await startFrontEnd();
afterAll(lab.stop);

/** A page load is most of a test's time, so notebooks open beside this one unless they need a page. */
const { page } = await lab.open([""]);

async function open(cells: string[], options: object = { page }) {
  const notebook = await lab.open([IMPORTS + COUNTER_CLASS, ...cells], options);
  onTestFinished(() => notebook.close());
  await notebook.runAll();
  return notebook;
}

const statusOf = (notebook) =>
  notebook.panel.evaluate(({ sessionContext }) => sessionContext.session.kernel.status);

test("after a reload, also in a running cell, components show the kernel's state", async () => {
  const notebook = await open(["const counter = new Counter(); counter", ""], {});
  const button = notebook.output(1).locator("button");
  await notebook.setSource(
    2,
    `counter.count.value = 5;
     await new Promise((resolve) => effect(() => { if (counter.count.value === 12) resolve(); }));
     counter.count.value = 100;`,
  );
  await notebook.start(2);
  await textOf(button).toBe("Count: 5");
  if (has("saving")) await notebook.save();
  for (let clicks = 0; clicks < 6; clicks++) await button.click();
  await textOf(button).toBe("Count: 11");
  // The kernel's busy state survives the clicks that it has served.
  if (has("wire")) expect(await statusOf(notebook)).toBe("busy");

  await notebook.reload({ unsaved: true });
  await textOf(button).toBe("Count: 11");
  await button.click();
  await textOf(button).toBe("Count: 100");
});

test("across dropped websockets each of 1,000 clicks runs once, and pushes catch up", async () => {
  const notebook = await open([
    `const seen = []; const pushed = signal(0);
     app.post("/click/:n", (c) => { seen.push(Number(c.req.param("n"))); return c.html("ok"); });
     app.post("/push", (c) => {
       const timer = setInterval(() => {
         swap("#pushes", <li>{++pushed.value}</li>, { style: "beforeend" });
         if (pushed.value === 200) clearInterval(timer);
       }, 5);
       return c.body(null, 204);
     });
     <div><button hx-post="/push">Push</button><b>{view(() => pushed.value)}</b><ol id="pushes" hidden />
       {Array.from({ length: 1000 }, (_, n) => <i hx-post={"/click/" + n} />)}</div>`,
  ]);
  const output = await activated(notebook.output(1));
  const click = (from, to) =>
    output.locator("i").evaluateAll(
      async (all, [from, to]) => {
        for (let n = from; n < to; n++) {
          all[n].click();
          if (n % 10 === 0) await new Promise((resolve) => setTimeout(resolve));
        }
      },
      [from, to],
    );
  const answered = () => expect.poll(() => output.locator("i:text-is('ok')").count());
  await output.locator("button").click();
  for (const start of [0, 500]) {
    await click(start, start + 200);
    const close = await notebook.cutConnection();
    await click(start + 200, start + 350);
    await close();
    await click(start + 350, start + 500);
    await answered().toBe(start + 500);
  }
  const upTo = (count, first) => Array.from({ length: count }, (_, n) => n + first);
  expect(await kernelValue(notebook, "seen")).toEqual(upTo(1000, 0));
  await textOf(output.locator("b")).toBe("200");
  await expect.poll(() => output.locator("li").allTextContents()).toEqual(upTo(200, 1).map(String));
});

test.each([
  ["restarts", (notebook) => notebook.restartKernel()],
  [
    "dies",
    async (notebook) => {
      await notebook.output(1).locator("a").click();
      await notebook.page.locator(".jp-Dialog button").click();
      await notebook.panel.evaluate((panel) =>
        panel.sessionContext.session.kernel.requestKernelInfo(),
      );
    },
  ],
])("when the kernel %s, old outputs are marked and never reach the new one", async (_, end) => {
  const notebook = await open([
    `app.post("/wait", () => { console.log("waiting"); return new Promise(() => {}); });
     app.post("/die", () => process.kill(process.pid, "SIGKILL"));
     <div><button hx-post="/wait">Wait</button><u hx-post="/count">Count</u><a hx-post="/die">Die</a></div>`,
  ]);
  const old = notebook.output(1);
  await old.locator("button").click();
  await textOf(old).toContain("waiting");
  await end(notebook);
  await textOf(old.locator("button + cellwire-error")).toMatch(/kernel stopped/);
  await textOf(old.locator(".cellwire-notice")).toMatch(/^Inactive/);

  await notebook.run(0);
  const fresh = await notebook.add(
    `let n = 0; app.post("/count", (c) => c.html(\`\${++n}\`)); <u hx-post="/count">Count</u>`,
  );
  await activated(fresh);
  await old.locator("u").click();
  await fresh.locator("u").click();
  await textOf(fresh).toBe("1");
  expect(await kernelValue(notebook, "n")).toBe(1);
});

test("two tabs converge, and an answer is swapped only where it was asked for", async () => {
  const first = await open([
    `app.post("/mine", (c) => c.html("Answered"));
     <div>{new Counter()}<u hx-post="/mine">Ask</u></div>`,
  ]);
  const second = await first.openAgain();
  const [a, b] = [first.output(1), await activated(second.output(1))];
  await b.locator("u").click();
  await textOf(b.locator("u")).toBe("Answered");
  for (const output of [a, b, a, b]) await output.locator("button").click();
  for (const output of [a, b]) await textOf(output.locator("button")).toBe("Count: 4");
  await textOf(a.locator("u")).toBe("Ask");
  await second.page.close();
  await first.add(`await swap("u", "Still here")`);
  await textOf(a.locator("u")).toBe("Still here");
});

const FORM = `let hits = 0; const counter = new Counter();
  app.post("/hit", (c) => c.html(\`\${++hits}\`));
  <div><input /><u hx-post="/hit">0</u>{counter}</div>`;

async function useForm(output) {
  await (await activated(output)).locator("input").fill("typed");
  await output.locator("u").click();
  await textOf(output.locator("u")).toBe("1");
}

async function expectFormKept(output, hits) {
  await activated(output);
  expect(await output.locator("input").inputValue()).toBe("typed");
  await textOf(output.locator("u")).toBe(String(hits));
  await output.locator("u").click();
  await textOf(output.locator("u")).toBe(String(hits + 1));
}

test("a moved cell and a second view keep inputs and handlers", async () => {
  const notebook = await open([FORM, "1"]);
  await useForm(notebook.output(1));
  await notebook.panel.evaluate(({ content }) => content.moveCell(1, 2));
  await expectFormKept(notebook.output(2), 1);

  await notebook.panel.evaluate(async ({ content }) => {
    content.activeCellIndex = 2;
    await jupyterapp.commands.execute("notebook:create-output-view");
  });
  const view = notebook.page.locator(".jp-LinkedOutputView");
  await expectFormKept(view, 2);
  await view.locator("button").click();
  await textOf(notebook.output(2).locator("button")).toBe("Count: 1");
  await textOf(view.locator("button")).toBe("Count: 1");
});

test.each(["full", "defer", "contentVisibility", "none"])(
  "scrolling away and back keeps inputs and handlers, with windowing %s",
  async (windowingMode) => {
    const settings = { "@jupyterlab/notebook-extension:tracker": { windowingMode } };
    const filler = Array.from({ length: 30 }, () => "// filler\n".repeat(12));
    const notebook = await lab.open([IMPORTS + COUNTER_CLASS, FORM, ...filler], { settings });
    onTestFinished(() => notebook.close());
    for (const index of [0, 1]) await notebook.run(index);
    const output = notebook.page.locator(".jp-Cell-outputArea", { hasText: "Count:" });
    await useForm(output);
    const scrollTo = (index) =>
      notebook.panel.evaluate(async ({ content }, index) => {
        content.activeCellIndex = index;
        content.activeCell.node.focus({ preventScroll: true });
        await content.scrollToItem(index);
      }, index);
    await scrollTo(31);
    await expect
      .poll(() => notebook.panel.evaluate(({ content }) => content.widgets[1].inViewport))
      .toBe(windowingMode !== "full");
    await kernelValue(notebook, "counter.count.value = 7");
    await expect.poll(async () => savedHtml(await notebook.save(), 1)).toContain("Count: 7");
    await scrollTo(1);
    await expectFormKept(output, 1);
    await textOf(output.locator("button")).toBe("Count: 7");
  },
);

test("10,000 swaps, 10,000 changes and 20 MB of text trip no limit and lose nothing", async () => {
  const notebook = await open([
    `const counter = new Counter(); <div>{counter}<ol id="all" hidden /></div>`,
  ]);
  const output = await activated(notebook.output(1));
  const logged = lab.log().length;
  await notebook.add(`
    const swaps = [];
    for (let n = 0; n < 10_000; n++) {
      swaps.push(swap("#all", <li>{n}</li>, { style: "beforeend" }));
      counter.count.value++;
      await new Promise(setImmediate);
    }
    await Promise.all(swaps); undefined`);
  const items = await output
    .locator("ol")
    .evaluate((list) => [...list.children].map((item) => Number(item.textContent)));
  expect(items).toEqual(Array.from({ length: 10_000 }, (_, n) => n));
  await textOf(output.locator("button")).toBe("Count: 10000");

  if (!has("wire")) return;
  // Not as a cell: drawing that much text is JupyterLab's own work, and slow.
  const printing = notebook.panel.evaluate(async ({ sessionContext }) => {
    const code = `for (let n = 0; n < 2000; n++) { console.log("x".repeat(9999)); counter.count.value++; await new Promise(setImmediate); }`;
    const future = sessionContext.session.kernel.requestExecute({ code });
    let size = 0;
    future.onIOPub = ({ content }) => {
      size += content.text?.length ?? 0;
    };
    await future.done;
    return size;
  });
  for (let clicks = 0; clicks < 5; clicks++) await output.locator("button").click();
  expect(await printing).toBe(20_000_000);
  await textOf(output.locator("button")).toBe("Count: 12005");
  expect(lab.log().slice(logged)).not.toMatch(/rate exceeded/i);
});

test("a saved notebook is marked inactive without its kernel, and untrusted it sends nothing", async () => {
  const notebook = await open([`new Counter()`], {});
  await notebook.output(1).locator("button").click();
  await textOf(notebook.output(1).locator("button")).toBe("Count: 1");
  const file = await notebook.save();

  // The same content is still signed. With another cell it is not.
  const altered = { ...file, cells: [...file.cells, { ...file.cells[0], id: "added" }] };
  for (const [content, isTrusted] of [
    [file, true],
    [altered, false],
  ]) {
    const copy = await lab.open(content, { page: notebook.page });
    const output = copy.output(1);
    await textOf(output).toMatch(/Count: 1\s+Inactive/);
    expect(await output.locator("[hx-post]").count()).toBe(isTrusted ? 1 : 0);
    await output.getByText("Count: 1").click();
    await notebook.output(1).locator("button").click();
    await textOf(notebook.output(1).locator("button")).toBe(`Count: ${isTrusted ? 2 : 3}`);
    await textOf(output).toMatch(/Count: 1/);
    await copy.close();
  }
});
