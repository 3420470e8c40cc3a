import { join } from "node:path";
import { expect, test } from "vitest";
import type { Notebook } from "../notebook.js";
import { type Workbench, write } from "../workbench.js";
import { shareNotebook } from "./shared.js";

export function editing(code: Workbench) {
  let notebook: Notebook;
  shareNotebook(code, (shared) => {
    notebook = shared;
  });
  /** What all providers together say at the end of the last cell. */
  const provided = (kind: string) =>
    notebook.evaluate(async ({ vscode, notebook }, kind) => {
      const { document } = notebook.getCells().at(-1);
      const end = document.positionAt(document.getText().length);
      const found = await vscode.commands.executeCommand(
        `vscode.execute${kind}Provider`,
        document.uri,
        end,
      );
      return found.items
        ? found.items
            .filter(({ kind }) => kind !== vscode.CompletionItemKind.Snippet)
            .map(({ label }) => label)
        : found.flatMap(({ contents }) => contents.map(({ value }) => value));
    }, kind);

  test("cells get no false errors, while a file keeps its true ones", async () => {
    await notebook.reveal(
      await notebook.append(`await 1; <p class="a">It's {fromAnotherCell}</p>`),
    );
    const path = join(code.root, "project", "wrong.ts");
    write(path, "const wrong: string = 1;\n");
    await code.evaluate(async ({ vscode }, path) => {
      await vscode.window.showTextDocument(vscode.Uri.file(path), {
        viewColumn: 2,
        preserveFocus: true,
      });
    }, path);
    // An entry, though empty, shows that the TypeScript server has looked at the cell.
    const problems = () =>
      notebook.evaluate(({ vscode, notebook }, path) => {
        const all = new Map(
          vscode.languages.getDiagnostics().map(([uri, list]) => [`${uri}`, list.length]),
        );
        return [notebook.getCells().at(-1).document.uri, vscode.Uri.file(path)].map((uri) =>
          all.get(`${uri}`),
        );
      }, path);
    await expect.poll(problems, { timeout: 60_000 }).toEqual([0, 1]);
    await code.command("workbench.action.closeEditorsInOtherGroups");
  });

  test("cells are coloured as TSX", async () => {
    await notebook.reveal(
      await notebook.append(`<em title="text">It's if {x}</em>; "text"; x; if (x);`),
    );
    const colours = () =>
      code.page
        .locator(".view-line", { hasText: "<em" })
        .evaluate((line) =>
          [...line.querySelectorAll("span span")].flatMap((span) =>
            [...span.textContent].map(() => getComputedStyle(span).color),
          ),
        );
    await expect
      .poll(async () => {
        const at = await colours();
        const [tag, closingTag, value, string, text, keyword] = [1, 30, 12, 37, 22, 46].map(
          (i) => at[i],
        );
        return [tag === closingTag, value === string, new Set([tag, string, text, keyword]).size];
      })
      .toEqual([true, true, 4]);
  });

  test("completion knows earlier cells and live values, and offers each name once", async () => {
    await notebook.add(`const car = JSON.parse('{"weight":1}'); const word = "a";`);
    await notebook.append(`"😀"; car.we`);
    await expect.poll(() => provided("CompletionItem")).toEqual(["weight"]);
    await notebook.setSource(-1, "Math.hy");
    await expect.poll(() => provided("CompletionItem")).toEqual(["hypot"]);

    await notebook.reveal(await notebook.append(""));
    await code.command("notebook.cell.edit");
    await code.page.keyboard.type("word.toUp");
    await code.page.locator(".suggest-widget .focused", { hasText: "toUpperCase" }).waitFor();
    await code.page.keyboard.press("Tab");
    await expect
      .poll(() =>
        notebook.evaluate(({ notebook }) => notebook.getCells().at(-1).document.getText()),
      )
      .toBe("word.toUpperCase");
  });

  test("hover gives the type and the documentation", async () => {
    await notebook.add("/** Twice as much. */\nfunction double(x: number) { return 2 * x; }");
    await notebook.append("double");
    expect(await provided("Hover")).toEqual([
      expect.stringMatching(/double\(x: number\): number.*Twice as much/s),
    ]);
  });
}
