/** Serves `thisNotebook()` from the extension host, since the outputs' webview may not exist yet. */
import { type NotebookDocument, workspace } from "vscode";
import type { ChannelListener } from "../js/front-end.js";
import { Connection } from "../js/link/connection.js";
import { Reporter } from "../js/notebook/reporter.js";
import type { ChangeListener, NotebookSource } from "../js/notebook/source.js";
import type { Envelope } from "../widget/protocol/messages.js";
import { nbformatFields, nbformatOutput } from "./nbformat.js";
import { idOf } from "./notebooks.js";

function watch(notebook: NotebookDocument, changed: ChangeListener, signal: AbortSignal): void {
  const structure = workspace.onDidChangeNotebookDocument((event) => {
    if (event.notebook !== notebook) return;
    // A cell that changes its type is a new one with the old id.
    for (const cell of event.contentChanges.flatMap(({ addedCells }) => addedCells)) {
      changed(idOf(cell));
      changed(idOf(cell), "outputs");
    }
    for (const { cell, outputs } of event.cellChanges) {
      changed(idOf(cell));
      if (outputs) changed(idOf(cell), "outputs");
    }
    changed();
  });
  const text = workspace.onDidChangeTextDocument(({ document }) => {
    const cell = notebook.getCells().find((one) => one.document === document);
    if (cell) changed(idOf(cell), "source");
  });
  signal.addEventListener("abort", () => {
    structure.dispose();
    text.dispose();
  });
}

function sourceOf(notebook: NotebookDocument): NotebookSource {
  return {
    path: notebook.uri.fsPath,
    cells: () =>
      notebook.getCells().map((cell) => ({
        id: idOf(cell),
        fields: () => nbformatFields(cell),
        outputs: () => cell.outputs.map(nbformatOutput),
      })),
    watch: (changed, signal) => watch(notebook, changed, signal),
  };
}

/** Connects to the kernel's hub, and returns the function that takes the hub's messages. */
export function reportNotebook(
  notebook: NotebookDocument,
  send: (envelope: Envelope) => void,
  signal: AbortSignal,
): (content: unknown) => void {
  let listener: ChannelListener | undefined;
  const listen = (given: ChannelListener): void => {
    listener = given;
  };
  const connection = new Connection({ carriesBytes: () => false, send, listen }, "notebook");
  const source = sourceOf(notebook);
  let reporter: Reporter | undefined;
  function start(): void {
    reporter?.stop();
    reporter = new Reporter(connection, { all: () => [source], senderOf: () => source });
    connection.connect(false);
  }
  function stop(): void {
    reporter?.stop();
    connection.disconnect();
  }
  connection.attach(
    {
      receive: (message) => message.type === "notebook" && reporter?.receive(message.request),
      status: () => {},
      forgotten: start,
      outdated: stop,
    },
    signal,
  );
  signal.addEventListener("abort", stop);
  start();
  return (content) => listener?.message(content, []);
}
