import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startLab } from "../../support/lab.js";
import { notebookOf, type Workbench } from "../workbench.js";
import { COUNTER, savedOutputs, textOf } from "./shared.js";

export function files(code: Workbench) {
  test("saving writes the live HTML, redraws nothing, and leaves the notebook clean", async () => {
    const notebook = await code.open([
      `${COUNTER.replace("<button", "<div><input /><button")}</div>`,
    ]);
    onTestFinished(() => notebook.close());
    await notebook.run(0);
    const output = notebook.output(0);
    await output.locator("input").pressSequentially("typed");
    await output.locator(".cellwire").evaluate((root) => Object.assign(root, { isFirst: true }));
    await notebook.save();
    for (const count of [1, 2]) {
      expect(await notebook.isDirty()).toBe(false);
      await output.getByRole("button").click();
      await expect.poll(() => notebook.isDirty()).toBe(true);
      await output.getByRole("button").click();
      await textOf(output).toBe(`Count: ${2 * count}`);
      await output.locator("input").focus();
      const [cell] = (await notebook.save()).cells;
      expect(cell.outputs[0].data["text/html"].join("")).toContain(`<span>${2 * count}</span>`);
      expect(cell.outputs[0].data["text/plain"]).toEqual([`Count: ${2 * count}`]);
      expect([cell.execution_count, cell.outputs[0].execution_count]).toEqual([1, 1]);
      await code.page.keyboard.type("!");
    }
    expect(await output.locator("input").inputValue()).toBe("typed!!");
    expect(await output.locator(".cellwire").evaluate((root) => root.isFirst)).toBe(true);
    expect(await notebook.isDirty()).toBe(false);

    // What a stopped kernel left on the page is saved too.
    await output.getByRole("button").click();
    await textOf(output).toBe("Count: 5");
    await notebook.restartKernel();
    await textOf(output).toContain("Inactive");
    expect((await savedOutputs(notebook))[0].data["text/plain"]).toEqual(["Count: 5"]);
  });

  test("a notebook goes to JupyterLab and back, byte for byte", async () => {
    const starting = startLab();
    onTestFinished(async () => (await starting).stop());
    const content = notebookOf([
      COUNTER,
      `import { display, json, latex, markdown, svg } from "cellwire";
      import { glue } from "cellwire/scraps";
      console.log("é😀\\nb"); console.error("c"); glue("score", { a: 0.5 });
      for (const value of [markdown("# A\\nb"), latex("x"), json({ b: 1, a: [] }), svg("<svg>\\n</svg>"), { a: 1 }])
        display(value);
      throw new Error("No")`,
      "// never run\n",
    ]);
    Object.assign(content.cells[2].metadata, { tags: ["parameters"], custom: { kept: true } });
    const markdown = { cell_type: "markdown", id: "text", metadata: {}, source: "# Title\n$x$" };
    const cells = [...content.cells, markdown, { ...markdown, cell_type: "raw", id: "raw" }];
    const notebook = await code.open({ ...content, cells });
    await notebook.run(0);
    await notebook.output(0).getByRole("button").click();
    await textOf(notebook.output(0)).toBe("Count: 1");
    await notebook.run(1);
    const fromCode = await notebook.save();
    const text = readFileSync(notebook.path, "utf8");
    await notebook.close();
    expect(text).not.toContain("vscode");

    const lab = await starting;
    const inLab = await lab.open(fromCode);
    await inLab.output(0).getByText("Count: 1").waitFor();
    const fromLab = await inLab.save();
    expect(readFileSync(join(lab.root, inLab.path), "utf8")).toBe(text);

    const again = await code.open(fromLab);
    onTestFinished(() => again.close());
    await textOf(again.output(0)).toMatch(/Count: 1\s+Inactive/);
    await again.output(0).getByRole("button").click();
    expect(await again.isDirty()).toBe(false);
    await again.append("");
    await again.reveal(-1);
    await code.command("notebook.cell.delete");
    await again.save();
    expect(readFileSync(again.path, "utf8")).toBe(text);
  });
}
