import { commands, type ExtensionContext, type NotebookDocument, window } from "vscode";
import { CellLanguage } from "./cell-language.js";
import { newNotebook, onClosed } from "./notebooks.js";
import { Apps } from "./serve.js";
import { Sessions } from "./sessions.js";

export function activate({ subscriptions }: ExtensionContext): void {
  const log = window.createOutputChannel("Cellwire");
  const apps = new Apps(log);
  const language = new CellLanguage();
  const sessions: Sessions = new Sessions(log, () => language.follow(sessions));
  sessions.start();

  const forActive = (act: (notebook: NotebookDocument) => unknown) => (): unknown => {
    const notebook = window.activeNotebookEditor?.notebook;
    if (notebook && sessions.of(notebook)) return act(notebook);
    return window.showErrorMessage("Open a Cellwire notebook first.");
  };
  const restart = (notebook: NotebookDocument): void => {
    sessions.of(notebook)?.stop();
    window.setStatusBarMessage("Cellwire: the kernel has been restarted", 3000);
  };
  const actions = {
    "cellwire.newNotebook": newNotebook,
    "cellwire.restart": forActive(restart),
    "cellwire.serve": forActive((notebook) => apps.serve(notebook)),
    "cellwire.stopServing": forActive((notebook) => apps.stop(notebook)),
  };
  subscriptions.push(
    sessions,
    language,
    apps,
    log,
    onClosed((notebook) => apps.stop(notebook)),
    ...Object.entries(actions).map(([name, action]) => commands.registerCommand(name, action)),
  );
}
