/** Which notebooks are Cellwire's, and what marks them as such. */
import { randomUUID } from "node:crypto";
import { homedir } from "node:os";
import { dirname } from "node:path";
import {
  Disposable,
  languages,
  type NotebookCell,
  NotebookCellData,
  NotebookCellKind,
  NotebookData,
  type NotebookDocument,
  NotebookEdit,
  TabInputNotebook,
  type TextDocument,
  WorkspaceEdit,
  window,
  workspace,
} from "vscode";

export const NOTEBOOK_TYPE = "jupyter-notebook";
/** As in `language_info`. VS Code writes any other language into each cell's metadata. */
const LANGUAGE = "typescript";
export const LANGUAGES = [LANGUAGE, "typescriptreact", "javascript", "javascriptreact"];

/** A tab that is moved to another group closes, and opens there. */
const MOVE_MS = 500;
const KERNELSPEC = { display_name: "Cellwire (TypeScript)", language: LANGUAGE, name: "cellwire" };

function codeCells(notebook: NotebookDocument): NotebookCell[] {
  return notebook.getCells().filter(({ kind }) => kind === NotebookCellKind.Code);
}

export function namesCellwire(notebook: NotebookDocument): boolean {
  const { notebookType, metadata } = notebook;
  return notebookType === NOTEBOOK_TYPE && metadata.metadata?.kernelspec?.name === KERNELSPEC.name;
}

/** Whether it is in a language of Cellwire's, or has yet to settle on any. */
export function suitsCellwire(notebook: NotebookDocument): boolean {
  if (notebook.notebookType !== NOTEBOOK_TYPE) return false;
  if (namesCellwire(notebook)) return true;
  const { kernelspec, language_info: info } = notebook.metadata.metadata ?? {};
  if (LANGUAGES.includes(kernelspec?.language ?? info?.name)) return true;
  // VS Code gives Python to a notebook that names no language.
  return !kernelspec && codeCells(notebook).every(({ document }) => !document.getText().trim());
}

export async function setMetadata(notebook: NotebookDocument, fields: object): Promise<void> {
  const metadata = { ...notebook.metadata.metadata, ...fields };
  const edit = new WorkspaceEdit();
  edit.set(notebook.uri, [NotebookEdit.updateNotebookMetadata({ ...notebook.metadata, metadata })]);
  await workspace.applyEdit(edit);
}

/** Names Cellwire as the notebook's kernel, as JupyterLab does when one is picked. */
export async function adopt(notebook: NotebookDocument): Promise<void> {
  if (namesCellwire(notebook)) return;
  const before = notebook.metadata.metadata?.language_info?.name;
  await setMetadata(notebook, { kernelspec: KERNELSPEC, language_info: { name: LANGUAGE } });
  for (const { document } of codeCells(notebook)) {
    if (document.languageId === before || !document.getText().trim())
      await languages.setTextDocumentLanguage(document, LANGUAGE);
  }
}

export async function newNotebook(): Promise<void> {
  const cell = new NotebookCellData(NotebookCellKind.Code, "", LANGUAGE);
  cell.metadata = { id: randomUUID().slice(0, 8), metadata: {} };
  const data = new NotebookData([cell]);
  const metadata = { kernelspec: KERNELSPEC, language_info: { name: LANGUAGE } };
  data.metadata = { metadata, nbformat: 4, nbformat_minor: 5, indentAmount: " " };
  await window.showNotebookDocument(await workspace.openNotebookDocument(NOTEBOOK_TYPE, data));
}

/** Where its kernel runs. One that was never saved has the workspace's folder. */
export function folderOf({ uri, isUntitled }: NotebookDocument): string {
  if (!isUntitled) return dirname(uri.fsPath);
  return workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir();
}

/** Cells have no id in a notebook before format 4.5. */
export function idOf(cell: NotebookCell): string {
  return cell.metadata.id ?? cell.document.uri.fragment;
}

export function notebookOf(document: TextDocument): NotebookDocument | undefined {
  return workspace.notebookDocuments.find(
    (notebook) =>
      notebook.uri.path === document.uri.path &&
      notebook.getCells().some((cell) => cell.document === document),
  );
}

/** A document outlives its last tab by minutes if any extension has opened it, so tabs count too. */
export function onClosed(listener: (notebook: NotebookDocument) => void): Disposable {
  const isTabOf = (input: unknown, { uri }: NotebookDocument): boolean =>
    input instanceof TabInputNotebook && input.uri.toString() === uri.toString();
  const hasTab = (notebook: NotebookDocument): boolean =>
    window.tabGroups.all.some(({ tabs }) => tabs.some(({ input }) => isTabOf(input, notebook)));
  return Disposable.from(
    workspace.onDidCloseNotebookDocument(listener),
    window.tabGroups.onDidChangeTabs(({ closed }) => {
      for (const notebook of workspace.notebookDocuments) {
        if (closed.some(({ input }) => isTabOf(input, notebook)))
          setTimeout(() => hasTab(notebook) || listener(notebook), MOVE_MS);
      }
    }),
  );
}
