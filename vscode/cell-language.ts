import { Disposable, type DocumentSelector, extensions, workspace } from "vscode";
import { assistCells } from "./assistance.js";
import { highlightCells } from "./highlighting.js";
import { LANGUAGES, NOTEBOOK_TYPE } from "./notebooks.js";
import type { Sessions } from "./sessions.js";
import type { PluginSettings } from "./typescript-plugin.js";

/** Makes the cells of Cellwire's notebooks, and no others, TSX to the editor. */
export class CellLanguage implements Disposable {
  #paths = "[]";
  #providers: Disposable | undefined;

  follow(sessions: Sessions): void {
    const ours = workspace.notebookDocuments.filter((notebook) => sessions.of(notebook));
    const paths = ours.map(({ uri }) => uri.path);
    if (JSON.stringify(paths) === this.#paths) return;
    this.#paths = JSON.stringify(paths);
    const cells: DocumentSelector = ours.flatMap(({ uri }) =>
      LANGUAGES.map((language) => ({
        language,
        notebookType: NOTEBOOK_TYPE,
        pattern: uri.fsPath.replace(/[[\]{}*?]/g, "?"),
      })),
    );
    this.dispose();
    this.#providers = Disposable.from(highlightCells(cells), ...assistCells(cells, sessions));
    void this.#quietTypeScript({ notebooks: paths });
  }

  dispose(): void {
    this.#providers?.dispose();
  }

  async #quietTypeScript(settings: PluginSettings): Promise<void> {
    const typescript = await extensions
      .getExtension("vscode.typescript-language-features")
      ?.activate();
    typescript?.getAPI(0)?.configurePlugin("cellwire-cells", settings);
  }
}
