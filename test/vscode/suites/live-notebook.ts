import { afterAll, beforeAll, expect, test } from "vitest";
import type { Notebook } from "../notebook.js";
import { notebookOf, type Workbench } from "../workbench.js";

const OUTPUTS = [
  { output_type: "stream", name: "stderr", text: "old\n" },
  { output_type: "error", ename: "E", evalue: "v", traceback: ["a", "b"] },
  {
    output_type: "execute_result",
    execution_count: 7,
    data: { "text/plain": "é", "image/png": "AAEC", "application/json": { a: [1] } },
    metadata: { kept: true },
  },
];

export function liveNotebook(code: Workbench) {
  const file = notebookOf([
    `import { view } from "cellwire"; import { thisNotebook } from "cellwire/notebook";
     const nb = await thisNotebook(); const first = JSON.stringify([nb.path, nb.thisCell.id, nb.cells.slice(2)]);
     view(() => <p>{nb.byType("markdown").map((cell) => cell.source).join()}|{nb.next().outputs.length}</p>)`,
    "<pre>{first}</pre>",
  ]);
  const others = [
    { cell_type: "markdown", id: "title", source: "One", metadata: { tags: ["intro"] } },
    { cell_type: "raw", id: "raw", source: "a\nb", metadata: {} },
    { ...file.cells[1], id: "old", execution_count: 7, outputs: OUTPUTS },
  ];
  let notebook: Notebook;
  beforeAll(async () => {
    notebook = await code.open({ ...file, cells: [...file.cells, ...others] });
  });
  afterAll(() => notebook.close());
  const shows = (text: string) => expect.poll(() => notebook.output(0).innerText()).toBe(text);

  test("gives the document as nbformat, with its unsaved edits", async () => {
    await notebook.setSource(2, "Unsaved");
    await notebook.run(0);
    await shows("Unsaved|0");
    await notebook.run(1);
    expect(JSON.parse(await notebook.output(1).locator("pre").innerText())).toEqual([
      notebook.path,
      "cell-0",
      [{ ...others[0], source: "Unsaved" }, others[1], others[2]],
    ]);
  });

  test("a view follows outputs, edits, and cells that come and go", async () => {
    await shows("Unsaved|1");
    await notebook.setSource(2, "Edited");
    await shows("Edited|1");
    await notebook.evaluate(async ({ vscode, notebook }) => {
      const cell = new vscode.NotebookCellData(vscode.NotebookCellKind.Markup, "New", "markdown");
      const edit = new vscode.WorkspaceEdit();
      edit.set(notebook.uri, [vscode.NotebookEdit.insertCells(3, [cell])]);
      await vscode.workspace.applyEdit(edit);
    });
    await shows("Edited,New|1");
    await notebook.reveal(2);
    await code.command("notebook.cell.delete");
    await shows("New|1");
  });

  test("is there again after a restart", async () => {
    await notebook.restartKernel();
    await notebook.run(0);
    await notebook.setSource(2, "Restarted");
    await shows("Restarted|1");
  });
}
