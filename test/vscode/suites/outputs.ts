import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import type { Notebook } from "../notebook.js";
import type { Workbench } from "../workbench.js";
import { COUNTER, savedOutputs, shareNotebook, textOf } from "./shared.js";

const SPEC = `{ data: { values: [{ a: 1 }, { a: 2 }] }, mark: { type: "point", filled: true, size: 400 },
  params: [{ name: "pick", select: "point" }], encoding: { x: { field: "a", type: "quantitative" } } }`;

export function outputs(code: Workbench) {
  const { page } = code;
  let notebook: Notebook;
  shareNotebook(code, (shared) => {
    notebook = shared;
  });
  const dialog = page.locator(".monaco-dialog-box");

  test("a GET reaches the kernel, also after the page is made anew", async () => {
    const output = await notebook.add(COUNTER);
    await output.getByRole("button").click();
    await textOf(output).toBe("Count: 1");
    await notebook.reload();
    await notebook.reveal(-1);
    await textOf(output).toBe("Count: 1");
    await output.getByRole("button").click();
    await textOf(output).toBe("Count: 2");
  });

  test("a page that is made anew shows streams and displays as they last were", async () => {
    const output = await notebook.add(`const handles = [display(<b>old</b>), display("old")];
      app.post("/renew", (c) => {
        console.log("second");
        handles[0].update(<b>new</b>);
        handles[1].update(2);
        return c.body(null, 204);
      });
      display(<button hx-post="/renew">Renew</button>); console.log("first")`);
    await textOf(output).toContain("first");
    await output.getByRole("button").click();
    const renewed = /^new\s+2\s+Renew\s+first\s+second$/;
    await textOf(output).toMatch(renewed);
    await notebook.reload();
    await textOf(output).toMatch(renewed);
  });

  test("keys stay in the output, but for the one that saves", async () => {
    const output = await notebook.add(`const sent = signal(""), slider = new Slider({ max: 9 });
      <div>{new TextInput({ onSubmit: (text) => { sent.value = text; } })}<textarea />{slider}
        <p>{view(() => \`\${sent.value} \${slider.value}\`)}</p></div>`);
    const state = () =>
      notebook.evaluate(({ vscode, notebook }) => [
        notebook.cellCount,
        vscode.window.activeNotebookEditor.selection.start,
        notebook.getCells().at(-1).executionSummary.executionOrder,
      ]);
    const before = await state();
    await output.locator("textarea").click();
    for (const key of ["a", "Shift+Enter", "d", "d", "Control+Enter", "ArrowUp", "Escape"])
      await page.keyboard.press(key);
    expect(await output.locator("textarea").inputValue()).toBe("a\ndd");
    await output.locator("input[type=text]").pressSequentially("jab\n");
    await output.getByRole("slider").press("ArrowUp");
    await textOf(output.locator("p")).toBe("jab 1");
    await page.keyboard.press("Control+s");
    await expect.poll(() => readFileSync(notebook.path, "utf8")).toContain("jab 1");
    expect(await state()).toEqual(before);
  });

  test("links to routes stay in the output, and VS Code opens those to other sites", async () => {
    const site = new URL("/healthz", page.url()).href;
    const output = await notebook.add(`app.get("/one", (c) => c.html("1"));
      app.get("/next.html", (c) => c.html(
        '<a href="/x.txt" hx-get="/one" hx-target="next b">ask</a><b></b> <a href="${site}">out</a>'));
      <a href="/next.html">next</a>`);
    await output.getByText("next").click();
    await output.locator("[data-htmx-powered]", { hasText: "ask" }).click();
    await textOf(output.locator("b")).toMatch(/\d/);
    const [opened] = await Promise.all([
      code.context.waitForEvent("page"),
      output.getByText("out").click(),
    ]);
    await opened.waitForURL(/\/healthz$/);
    await opened.close();
    expect(await page.getByRole("tab", { name: /next\.html|x\.txt/ }).count()).toBe(0);
    expect(await dialog.count()).toBe(0);
  });

  test.each(["Sure?", "js:confirm('Sure' + '?') && this.id === 'asker'"])(
    "hx-confirm=%s asks in a dialog",
    async (question) => {
      const output =
        await notebook.add(`let agreed = 0; app.post("/agree", (c) => c.html(String(++agreed)));
        <button id="asker" hx-post="/agree" hx-confirm="${question}">0</button>`);
      for (const name of ["Cancel", "OK"]) {
        await output.getByRole("button").click();
        await dialog.filter({ hasText: "Sure?" }).getByRole("button", { name }).click();
        await dialog.waitFor({ state: "detached" });
      }
      await textOf(output).toBe("1");
      await textOf(await notebook.add("agreed")).toBe("1");
    },
  );

  test("a script's confirm() is cancelled, and says so", async () => {
    const output = await notebook.add(
      `html(\`<button onclick="this.textContent = confirm('Go?')">?</button>\`)`,
    );
    await output.getByRole("button").click();
    await dialog
      .filter({ hasText: "cannot wait for confirm()" })
      .getByRole("button", { name: "OK" })
      .click();
    await textOf(output).toBe("false");
  });

  test("a modal dialog opens in sight, in a notebook of any length", async () => {
    const output = await notebook.add(`<div style="height: 3000px">
      <button onclick="this.nextSibling.showModal()">Open</button><dialog>Here</dialog></div>`);
    await output.getByRole("button").click();
    const modal = output.locator("dialog");
    const middle = page.viewportSize().height / 2;
    await expect
      .poll(async () => Math.abs((await modal.boundingBox()).y - middle))
      .toBeLessThan(100);
    await page.keyboard.press("Escape");
    await modal.waitFor({ state: "hidden" });
    await code.command("notebook.cell.delete");
  });

  test("scripts run once, in their place", async () => {
    const output =
      await notebook.add(`display(html("<p><script>document.currentScript.before('here')</script></p>"));
      display({ toJavaScript: () => "element.append('there')" });`);
    await textOf(output.locator("p")).toBe("here");
    await textOf(output).toMatch(/^here\s+there$/);
  });

  test("bytes go up and come down", async () => {
    const output = await notebook.add(`const upload = new FileUpload();
      <div>{upload}{new Download({ label: "Get", name: "back.bin", data: async () => new Uint8Array(await upload.value[0].arrayBuffer()) })}
        <p>{view(() => upload.value[0]?.size)}</p></div>`);
    const buffer = Buffer.from(Array.from({ length: 300_000 }, (_, i) => i % 256));
    await output
      .locator("input[type=file]")
      .setInputFiles({ name: "a.bin", mimeType: "application/octet-stream", buffer });
    await textOf(output.locator("p")).toBe("300000");
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      output.getByText("Get").click(),
    ]);
    expect(download.suggestedFilename()).toBe("back.bin");
    expect(readFileSync(await download.path()).equals(buffer)).toBe(true);
  });

  test("a chart tells its selection, and a bare spec is drawn", async () => {
    const output = await notebook.add(`const chart = new Chart({ spec: ${SPEC} });
      <div>{chart}<p>{view(() => chart.selected.map(({ a }) => a).join())}</p></div>`);
    await output.locator(".cw-chart svg.marks .mark-symbol path").last().click();
    await textOf(output.locator("p")).toBe("2");
    const bare = await notebook.add(`(${SPEC})`);
    await expect.poll(() => bare.locator(".mark-symbol path").count()).toBe(2);
    expect(Object.keys((await savedOutputs(notebook))[0].data)).toContain(
      "application/vnd.vegalite.v5+json",
    );
  });

  test("a widget runs, with bytes in its state", async () => {
    const output =
      await notebook.add(`const bytes = widget({ state: { data: new Uint8Array([200]) }, esm: \`
        export default { render({ model, el }) {
          el.textContent = model.get("data").getUint8(0);
          el.onclick = () => { model.set("data", new Uint8Array([255])); model.save_changes(); };
        } }\` });
      <div>{bytes}<p>{view(() => "kernel " + bytes.get("data")[0])}</p></div>`);
    await output.getByText("200", { exact: true }).click();
    await textOf(output.locator("p")).toBe("kernel 255");
  });

  test("maths, Markdown and JSON are drawn, and a scrap is not", async () => {
    const output = await notebook.add(`import { glue } from "cellwire/scraps";
      for (const value of [latex("x^2"), markdown("**Sum** $y^2$"), <div>{markdown("$z^2$")}</div>, json({ key: 1 })])
        display(value);
      glue("hidden", 1);`);
    await expect.poll(() => output.locator("math").count()).toBe(3);
    await output.locator("strong", { hasText: "Sum" }).waitFor();
    await output.getByText("key").waitFor();
    expect(await output.innerText()).not.toMatch(/renderer|hidden/i);
    expect(await page.getByText(/No renderer/).count()).toBe(0);
  });

  test("an output that was never drawn takes swaps, and is saved with them", async () => {
    const first = await notebook.append("");
    for (let i = 0; i < 3; i++) await notebook.append("//\n".repeat(60));
    const far = await notebook.append(`const level = signal(1);
      display(<div><b id="far">old</b>{view(() => <i>level {level.value}</i>)}</div>);`);
    await notebook.setSource(first, `await swap("#far", "new"); level.value = 2; "done"`);
    await notebook.reveal(first);
    await notebook.evaluate(({ vscode, notebook }, start) => {
      const ranges = [{ start, end: start + 1 }];
      return vscode.commands.executeCommand("notebook.cell.execute", {
        ranges,
        document: notebook.uri,
      });
    }, far);
    await notebook.run(first);
    await textOf(notebook.output(first)).toContain("done");
    await expect
      .poll(async () => JSON.stringify(await savedOutputs(notebook)))
      .toMatch(/>new<.*level 2/);
    await notebook.reveal(far);
    await textOf(notebook.output(far)).toMatch(/new\s*level 2/);
  });

  test("a cell that is moved, or whose output is collapsed, keeps its state", async () => {
    await notebook.append("// passed");
    await notebook.add(`let hits = 0; app.post("/hit", (c) => c.html(String(++hits)));
      <div><input aria-label="Kept" /><u hx-post="/hit">0</u></div>`);
    const form = notebook.outputs.locator(".cellwire:has(u[hx-post='/hit'])");
    await form.locator("input").fill("typed");
    const changes = [
      [],
      ["notebook.cell.moveUp"],
      ["notebook.cell.collapseCellOutput", "notebook.cell.expandCellOutput"],
    ];
    for (const [hits, commands] of changes.entries()) {
      for (const command of commands) await code.command(command);
      if (hits > 0) await notebook.reveal(-2);
      await textOf(form).toBe(String(hits));
      await form.locator("u").click();
      await textOf(form).toBe(String(hits + 1));
      expect(await form.locator("input").inputValue()).toBe("typed");
    }
  });

  test("a second editor of the notebook is live too", async () => {
    await notebook.add(
      "const shared = signal(0);\n<button onClick={() => shared.value++}>Shared {shared}</button>",
    );
    await code.command("workbench.action.splitEditorRight");
    await notebook.reveal(-1);
    const buttons = [0, 1].map((place) =>
      page
        .locator("iframe.webview:visible")
        .nth(place)
        .contentFrame()
        .frameLocator("#active-frame")
        .getByText(/^Shared/),
    );
    await buttons[1].click();
    for (const button of buttons) await textOf(button).toBe("Shared 1");
    await code.command("workbench.action.closeActiveEditor");
    await expect.poll(() => page.locator("iframe.webview:visible").count()).toBe(1);
    await buttons[0].click();
    await textOf(buttons[0]).toBe("Shared 2");
    expect(JSON.stringify(await savedOutputs(notebook))).toContain("Shared 2");
  });

  test("outputs can be read in each kind of theme", async () => {
    const output =
      await notebook.add(`display(<div><button>Plain</button> <a href="/x">link</a> <input value="field" />{new Slider({ label: "Slide", value: 30 })}
      {new Tabs({ Table: new Table({ rows: [{ a: 1, b: "x" }, { a: 2, b: "y" }], select: "single" }), Other: "" })}
      {new TextInput({ label: "Text", value: "text" })}{new Chart({ spec: ${SPEC} })}{markdown("> quote $x^2$ \`code\`")}</div>);
      ({ nested: { list: [1, "two"] } })`);
    await output.locator(".cw-chart svg.marks").waitFor();
    /** Each text with its contrast to the backgrounds under it, as a canvas blends them. */
    const contrasts = () =>
      output.evaluate((area) => {
        const canvas = new OffscreenCanvas(1, 1).getContext("2d");
        const paint = (colour) => {
          canvas.fillStyle = colour;
          canvas.fillRect(0, 0, 1, 1);
          const [r, g, b] = [...canvas.getImageData(0, 0, 1, 1).data].map((v) => (v / 255) ** 2.2);
          return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
        };
        const backOf = (element) => {
          const style = getComputedStyle(element);
          if (element === area) return paint(style.getPropertyValue("--vscode-editor-background"));
          backOf(element.parentElement);
          return paint(style.backgroundColor);
        };
        return [
          ...area.querySelectorAll("button,a,input:not([type]),label,th,td,code,math,text"),
        ].map((element) => {
          const { color, fill } = getComputedStyle(element);
          const [back, front] = [
            backOf(element),
            paint(element.localName === "text" ? fill : color),
          ];
          return [element.outerHTML.slice(0, 80), Math.max(back / front, front / back)];
        });
      });
    expect((await contrasts()).length).toBeGreaterThan(15);
    for (const theme of ["dark", "high contrast", "high contrast light", "light"] as const) {
      await notebook.setTheme(theme);
      const faint = async () => (await contrasts()).filter(([, ratio]) => ratio < 4.5);
      await expect.poll(faint, { message: theme }).toEqual([]);
    }
  });
}
