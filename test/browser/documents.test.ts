/** Outputs and the notebook's document: old files, edits to cells, shared and late kernels. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, describe, expect, onTestFinished, test } from "vitest";
import { notebookOf } from "../support/lab.js";
import { Notebook } from "../support/notebook.js";
import { checkout } from "../support/scratch.js";
import { sharedLab } from "../support/shared-lab.js";
import { activated, COUNTER, IMPORTS, kernelValue, savedHtml, textOf } from "./shared.js";

const lab = await sharedLab();
afterAll(lab.stop);
const shared = await lab.open([IMPORTS]);
const { page } = shared;
await shared.run(0);

async function open(cells: string[] | object, options: object = { page }) {
  const notebook = await lab.open(cells, options);
  onTestFinished(() => notebook.close());
  return notebook;
}

const fixture = (name) => JSON.parse(readFileSync(join(checkout, "test/fixtures", name), "utf8"));
const outputsOf = ({ cells }) => cells.map(({ outputs }) => outputs);
const showsIn = (notebook) => async (index, text) => {
  await notebook.panel.evaluate(({ content }, index) => content.scrollToItem(index), index);
  await textOf(notebook.output(index)).toMatch(text);
};

/** Also puts today's runtime and style sheets on the page. */
async function trust(notebook) {
  await notebook.panel.evaluate(({ model }) => {
    for (const cell of model.cells) cell.trusted = true;
  });
  const fresh = await notebook.add(`new (await import("cellwire/controls")).Checkbox()`);
  await fresh.locator(".cellwire-notice").waitFor({ state: "detached" });
}

describe("a notebook that version 0.1 saved", () => {
  const file = fixture("format-1.ipynb");

  async function expectToReadWell(notebook) {
    const shows = showsIn(notebook);
    await shows(0, /^Count: 2\s+Inactive/);
    await shows(1, /^Likes: 3\s+Inactive/);
    await shows(2, /Scale\s+22\s+Name\s+Agree\s+Fruit/);
    const controls = notebook.output(2);
    expect(await controls.getByLabel("Name").inputValue()).toBe("Ada");
    expect(await controls.getByLabel("Agree").isChecked()).toBe(true);
    expect(await controls.locator("option:checked").textContent()).toBe("pear");
    await shows(3, /The second panel/);
    await shows(4, /Printed here\s+Some \W*bold\W* words/);
    await shows(5, /Oslo\s+717710\s+東京\s+14187176/);
    await shows(6, /^Status: swapped$/);
    await shows(8, /\[ 1, 2 \]\s+Good enough\s+Noted/);
  }

  test("reads well, untrusted and trusted, and is saved as it was until it runs again", async () => {
    const notebook = await open(file);
    await expectToReadWell(notebook);
    expect(await notebook.output(0).locator("[hx-post]").count()).toBe(0);

    await trust(notebook);
    await expectToReadWell(notebook);
    expect(await notebook.output(0).locator("[hx-post]").count()).toBe(1);
    expect(await notebook.output(3).getByText("The first panel").isVisible()).toBe(false);
    expect(outputsOf(await notebook.save()).slice(0, -1)).toEqual(outputsOf(file));

    await notebook.run(0);
    await notebook.output(0).locator("button").click();
    await textOf(notebook.output(0)).toBe("Count: 1");
    expect(notebook.errors).toEqual([]);
  });
});

describe("a notebook that version 0.2 saved", () => {
  const file = fixture("format-2.ipynb");

  async function expectToReadWell(notebook) {
    const shows = showsIn(notebook);
    await shows(0, /^Likes: 2\s+Inactive/);
    await shows(1, /^Side\s+Area\s+2\s/);
    await shows(2, /Oslo\s+717710\s+東京\s+14187176.*Chosen: 東京/s);
    await notebook.reveal(3);
    const picture = notebook.output(3).getByAltText("People by city");
    await expect.poll(() => picture.evaluate((image) => image.naturalWidth)).toBe(180);
    await shows(4, /^Three stars$/);
    await shows(5, /^hello\s+You said hello/);
    await shows(6, /^Scale\s+22\s+Tags\s+fast.*small.*Save/s);
  }

  test("reads well, untrusted and trusted, and is saved as it was until it runs again", async () => {
    const notebook = await open(file);
    await expectToReadWell(notebook);
    await trust(notebook);
    await expectToReadWell(notebook);
    await showsIn(notebook)(7, /^Script: ran$/);
    expect(await notebook.output(1).locator("math msup").textContent()).toBe("x2");
    expect(outputsOf(await notebook.save()).slice(0, -1)).toEqual(outputsOf(file));

    await notebook.run(0);
    await notebook.output(0).locator("button").click();
    await textOf(notebook.output(0)).toBe("Likes: 1");
    expect(notebook.errors).toEqual([]);
  });
});

/** Runs one of JupyterLab's commands on a cell. */
function command(notebook, name, index) {
  return notebook.panel.evaluate(
    async (panel, [name, index]) => {
      while (jupyterapp.shell.currentWidget !== panel) {
        jupyterapp.shell.activateById(panel.id);
        await new Promise(requestAnimationFrame);
      }
      const { content } = panel;
      content.activeCellIndex = content.widgets.indexOf(content.widgets.at(index));
      // Changes within half a second of each other would be undone as one.
      panel.model.sharedModel.undoManager.stopCapturing();
      await jupyterapp.commands.execute(name);
    },
    [name, index],
  );
}

async function clickTo(output, count) {
  await output.locator("button").click();
  await textOf(output.locator("button")).toBe(`Count: ${count}`);
}

const counterAt = (path) => `{ let n = 0; app.post("${path}", (c) => c.html(\`\${++n}\`)); }
  <button hx-post="${path}" hx-target="find span">Count: <span>0</span></button>`;

describe("a cell that comes back", () => {
  test("after an undo has its swapped content, however late, and its routes", async () => {
    await clickTo(await shared.add(counterAt("/undo")), 1);
    await command(shared, "notebook:delete-cell", -1);
    // A swap that finds no target has the runtime let go of the outputs that are gone.
    await kernelValue(shared, `await swap("#gone", "").catch(() => {})`);
    await command(shared, "notebook:undo-cell-action", -1);
    await textOf(shared.output(-1)).toBe("Count: 1");
    expect(savedHtml(await shared.save(), -1)).toContain("<span>1</span>");
    await shared.add("");
    await clickTo(shared.output(-2), 2);
  });

  test("has its patched components, which are saved as shown and go on following", async () => {
    const output = await shared.add(`import * as controls from "cellwire/controls";
      const rows = signal(["a", "b"]), text = new controls.TextArea(), tick = new controls.Checkbox();
      const pick = new controls.Select({ options: ["x", "y"] }), secret = new controls.Password();
      <div>{text}{tick}{pick}{secret}
        {view(() => <ul>{rows.value.map((row) => <li key={row} id={row}>{row}</li>)}</ul>)}</div>`);
    await (await activated(output)).locator("textarea").fill("typed");
    await output.locator("[type=checkbox]").check();
    await output.locator("select").selectOption("y");
    await output.locator("[type=password]").fill("hunter2");
    await expect.poll(() => kernelValue(shared, "secret.value")).toBe("hunter2");
    await kernelValue(shared, `await swap("#a", "swapped"), rows.value = ["c", "b", "a"]`);
    const rows = () => expect.poll(() => output.locator("li").allInnerTexts());
    await rows().toEqual(["c", "b", "swapped"]);

    const saved = savedHtml(await shared.save(), -1);
    expect(saved).toMatch(/typed<\/textarea>.* checked.* selected[^>]*>y<.*>c<.*>b<.*>swapped</s);
    expect(saved).not.toContain("hunter2");

    await command(shared, "notebook:delete-cell", -1);
    await kernelValue(shared, `await swap("#gone", "").catch(() => {})`);
    await command(shared, "notebook:undo-cell-action", -1);
    await rows().toEqual(["c", "b", "swapped"]);
    expect(await output.locator("textarea").inputValue()).toBe("typed");
    await kernelValue(shared, `rows.value = ["b", "a", "d"]`);
    await rows().toEqual(["b", "swapped", "d"]);
  });

  test("by cut and paste has it too, also in a notebook on another kernel", async () => {
    await clickTo(await shared.add(counterAt("/cut")), 1);
    await command(shared, "notebook:cut-cell", -1);
    await kernelValue(shared, `await swap("#gone", "").catch(() => {})`);
    await command(shared, "notebook:paste-cell-below", -1);
    await textOf(shared.output(-1)).toBe("Count: 1");
    await clickTo(await activated(shared.output(-1)), 2);

    await command(shared, "notebook:copy-cell", -1);
    const other = await open([""]);
    await command(other, "notebook:paste-cell-below", 0);
    await textOf(other.output(1)).toMatch(/^Count: 2/);
    expect(savedHtml(await other.save(), 1)).toContain("<span>2</span>");
  });
});

test("half a surrogate pair is saved as U+FFFD, also where the plain text is cut", async () => {
  const output = await shared.add(`<div><p id="half" /><p id="long" /></div>`);
  await kernelValue(shared, `await swap("#long", "x".repeat(997) + "😀")`);
  await output.locator("#half").evaluate((element) => element.append("😀".slice(0, 1)));
  const { data } = (await shared.save()).cells.at(-1).outputs[0];
  expect(data["text/html"].join("")).toMatch(/>\ufffd<.*x😀</);
  expect(data["text/plain"].join("")).toBe(`\ufffd ${"x".repeat(997)}\ufffd`);
});

test("two notebooks on one kernel are each saved as shown, and either outlives the other", async () => {
  const first = await open([COUNTER]);
  const second = await open(["", counterAt("/second")]);
  await first.run(0);
  const id = await first.panel.evaluate(({ sessionContext }) => sessionContext.session.kernel.id);
  await second.panel.evaluate(({ sessionContext }, id) => sessionContext.changeKernel({ id }), id);
  await second.run(1);
  await clickTo(first.output(0), 1);
  for (const notebook of [first, second]) await notebook.save();
  await clickTo(second.output(1), 1);
  const isDirty = (notebook) => notebook.panel.evaluate(({ model }) => model.dirty);
  expect([await isDirty(first), await isDirty(second)]).toEqual([false, true]);
  expect(savedHtml(await second.save(), 1)).toContain("<span>1</span>");

  await first.panel.evaluate((panel) => panel.dispose());
  await clickTo(second.output(1), 2);
  const slider = await second.add(`const { Slider } = await import("cellwire/controls");
    const slider = new Slider(); slider`);
  await kernelValue(second, "slider.value = 7");
  await textOf(slider).toBe("7");
  expect(savedHtml(await second.save(), 1)).toContain("<span>2</span>");

  const again = new Notebook(lab, page, first.path, { page });
  onTestFinished(() => again.close());
  await again.attach();
  await clickTo(await activated(again.output(0)), 2);
  await second.panel.evaluate((panel) => panel.dispose());
  await clickTo(again.output(0), 3);
  expect(savedHtml(await again.save(), 0)).toContain("<span>3</span>");
  await again.restartKernel();
  await textOf(again.output(0)).toMatch(/Inactive/);
  await again.run(0);
  await clickTo(again.output(0), 1);
});

test("a shared kernel that is shut down leaves both notebooks marked", async () => {
  const first = await open([COUNTER]);
  const second = await open(["", counterAt("/second")]);
  const id = await first.panel.evaluate(({ sessionContext }) => sessionContext.session.kernel.id);
  await second.panel.evaluate(({ sessionContext }, id) => sessionContext.changeKernel({ id }), id);
  await second.run(0);
  await first.run(0);
  await second.run(1);
  await clickTo(second.output(1), 1);
  await first.panel.evaluate(({ sessionContext }) => sessionContext.shutdown());
  await textOf(second.output(1)).toMatch(/Inactive/);
  await textOf(first.output(0)).toMatch(/Inactive/);
});

test("a notebook opened with no kernel is live once it is given Cellwire", async () => {
  const path = "no-kernel.ipynb";
  const cell = `${COUNTER.replace("<button", "display(<button")}); await swap("span", "ready")`;
  const content = { ...notebookOf([IMPORTS, cell]), metadata: {} };
  const body = JSON.stringify({ type: "notebook", content });
  await lab.api(`contents/${path}`, { method: "PUT", body });
  await page.evaluate(async (path) => {
    const { sessionContext } = await jupyterapp.commands.execute("docmanager:open", {
      path,
      kernelPreference: { shouldStart: false },
    });
    await sessionContext.ready;
    if (sessionContext.session) throw new Error("It has a kernel");
    await sessionContext.changeKernel({ name: "cellwire" });
  }, path);
  const notebook = new Notebook(lab, page, path, { page });
  onTestFinished(() => notebook.close());
  await notebook.attach();
  await notebook.runAll();
  await textOf(notebook.output(1)).toBe("Count: ready");
  await clickTo(notebook.output(1), 1);
  const file = await notebook.save();
  expect(file.cells[1].outputs).toHaveLength(1);
  expect(savedHtml(file, 1)).toContain("<span>1</span>");
});

test("a script in a kernel's first output finds htmx, also once saved and reloaded", async () => {
  const notebook = await open(
    [
      `${IMPORTS}
       let asked = 0; app.get("/asked", (c) => c.html(String(++asked)));
       const n = signal(0);
       view(() => html\`<b>\${n.value}</b><p></p><script>htmx.ajax("GET", "/asked", "p")</script>\`)`,
    ],
    {},
  );
  await notebook.runAll();
  await textOf(notebook.output(0).locator("p")).toBe("1");
  await kernelValue(notebook, "n.value++");
  await textOf(notebook.output(0).locator("b")).toBe("1");
  await notebook.save();
  await notebook.reload();
  await textOf(notebook.output(0).locator("p")).toBe("2");
});

test("scripts run after the kernel's libraries, also after a reload, in Voilà and in an export", async () => {
  const script = (type) => `<p>waiting</p><script ${type}>
    [...document.querySelectorAll("p")].find((p) => p.textContent === "waiting").textContent =
      [globalThis.first, globalThis.second, globalThis.runs = (globalThis.runs ?? 0) + 1].join()
    </script>`;
  const notebook = await open(
    [
      `${IMPORTS}
       app.get("/second.js", async (c) => {
         await new Promise((resolve) => setTimeout(resolve, 200));
         return c.text("globalThis.second = 'b'");
       });
       await bridge.loadScript("/no/such.js").catch(() => {});
       await bridge.loadScript({ text: "globalThis.first = 'a'" });
       void bridge.loadModule("/second.js");
       html\`${script("")}\``,
      `const n = signal(0); view(() => html\`<b>\${n.value}</b>${script('type="module"')}\`)`,
    ],
    {},
  );
  const expectScriptsToHaveRun = async (where, first, second) => {
    await expect.poll(() => where.locator(".cellwire p").allInnerTexts()).toEqual([first, second]);
  };
  await notebook.runAll();
  await expectScriptsToHaveRun(notebook.page, "a,b,1", "a,b,2");
  await kernelValue(notebook, "n.value++");
  await textOf(notebook.output(1).locator("b")).toBe("1");
  const file = await notebook.save();
  await notebook.reload();
  await expectScriptsToHaveRun(notebook.page, "a,b,1", "a,b,2");

  // Here the fallback does not wait, so the runtime is the later one.
  const voila = await lab.context.newPage();
  onTestFinished(() => voila.close());
  await voila.addInitScript(() => {
    const { setTimeout } = window;
    window.setTimeout = (call, ms, ...rest) => setTimeout(call, ms === 4000 ? 0 : ms, ...rest);
  });
  await voila.goto(`${lab.url}/voila/render/${notebook.path}`);
  await expectScriptsToHaveRun(voila, "a,b,3", "a,b,4");

  const exported = await lab.context.newPage();
  onTestFinished(() => exported.close());
  await exported.setContent(savedHtml(file, 0));
  await textOf(exported.locator("p")).toBe(",,1");
});

describe("a JupyterLab that lacks a member", () => {
  const source = readFileSync(join(checkout, "dist/browser/runtime.js"), "utf8");
  const warnings = page.locator("#cellwire-warnings > div:visible");
  afterEach(() => page.evaluate(() => document.getElementById("cellwire-warnings")?.remove()));

  /** Starts a runtime on the real widget manager, with one path in it, or one global, hidden. */
  async function startWithout(path, state = {}) {
    await activated(await shared.add("<b>Live</b>"));
    await shared.panel.evaluate(
      async ({ content }, [source, path, state]) => {
        const renderer = content.rendermime.createRenderer(
          "application/vnd.jupyter.widget-view+json",
        );
        const hide = (real, [key, ...rest]) =>
          new Proxy(
            {},
            {
              get(_, name) {
                if (name === "collaborative") return path.includes("youtputs");
                if (name === Symbol.iterator && key === "*")
                  return () => [...real].map((item) => hide(item, rest)).values();
                if (name === key) return rest.length > 0 ? hide(real[name], rest) : undefined;
                return typeof real[name] === "function" ? real[name].bind(real) : real[name];
              },
            },
          );
        const values = {
          session: "none",
          build: document.documentElement.dataset.cellwireBuild,
          ...state,
        };
        const model = { get: (name) => values[name], on() {}, send() {} };
        model.widget_manager = hide(await renderer._manager.promise, path.split("."));
        const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
        const { start } = await new Function("url", "return import(url)")(url);
        const hidden = window[path];
        if (hidden) window[path] = undefined;
        for (let kernels = 0; kernels < 2; kernels++) {
          const closing = new AbortController();
          await start(model, closing.signal);
          closing.abort();
        }
        if (hidden) window[path] = hidden;
      },
      [source, path, state],
    );
  }

  test("is not this one", async () => {
    await startWithout("nothing");
    expect(await warnings.count()).toBe(0);
  });

  test.each([
    ["_JUPYTERLAB", /shell.*second notebook/],
    ["kernel", /widget_manager.kernel.*not marked inactive/],
    ["kernel.statusChanged", /statusChanged.*not marked inactive/],
    ["kernel.disposed", /disposed.*not marked inactive/],
    ["kernel.connectionStatusChanged", /connectionStatusChanged.*keep waiting/],
    ["kernel._ws", /_ws.*slower/],
    ["rendermime", /rendermime.*plain text/],
    ["context.model", /notebook's model.*first displayed/],
    ["context.model.toJSON", /notebook's model.*first displayed/],
    ["context.model.cells", /notebook's model.*first displayed/],
    ["context.model.contentChanged", /contentChanged.*out of date/],
    ["context.model.cells.changed", /cells.changed.*run again/],
    ["context.model.cells.*.sharedModel.youtputs", /youtputs.*first displayed/],
  ])("says once what is lost without %s", async (path, loss) => {
    await startWithout(path);
    expect(await warnings.allInnerTexts()).toEqual([expect.stringMatching(loss)]);
    await warnings.getByLabel("Dismiss").click();
    expect(await warnings.count()).toBe(0);
  });

  test.each([
    ["a page that ran another version", "other", /reload the page/],
    ["a kernel of version 0.1", undefined, /Restart the kernel/],
  ])("or %s says what to do", async (_, build, advice) => {
    await startWithout("nothing", { build });
    expect(await warnings.allInnerTexts()).toEqual([expect.stringMatching(advice)]);
  });
});

test("an answer in another version of the protocol has outputs ask for a reload", async () => {
  const output = await shared.add(counterAt("/last"));
  await shared.panel.evaluate(({ sessionContext }) =>
    sessionContext.session.kernel.anyMessage.connect((_, { msg, direction }) => {
      if (direction === "recv" && msg.content.data?.content) msg.content.data.content.cellwire++;
    }),
  );
  await output.locator("button").click();
  await textOf(output.locator(".cellwire-notice")).toMatch(/Reload the page/);
});
