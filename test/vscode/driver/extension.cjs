// Runs the tests' functions in the extension host, where they have VS Code's public API.
const { rmSync } = require("node:fs");
const { createServer } = require("node:http");
const { json } = require("node:stream/consumers");
const vscode = require("vscode");

exports.activate = () => {
  rmSync(process.env.DRIVER_SOCKET, { force: true });
  createServer(async (request, response) => {
    try {
      const { source, path, argument } = await json(request);
      const notebook = vscode.workspace.notebookDocuments.find(({ uri }) => uri.fsPath === path);
      const value = await new Function(`return ${source}`)()({ vscode, notebook }, argument);
      response.end(JSON.stringify({ value }));
    } catch (error) {
      response.end(JSON.stringify({ error: String(error.stack) }));
    }
  }).listen(process.env.DRIVER_SOCKET);

  const messaging = vscode.notebooks.createRendererMessaging("driver");
  const tell = (editor) => {
    const ids = editor.notebook.getCells().map(({ outputs }) => outputs.map(({ id }) => id));
    messaging.postMessage({ path: editor.notebook.uri.fsPath, ids }, editor);
  };
  messaging.onDidReceiveMessage(({ editor }) => tell(editor));
  vscode.workspace.onDidChangeNotebookDocument(({ notebook }) => {
    for (const editor of vscode.window.visibleNotebookEditors)
      if (editor.notebook === notebook) tell(editor);
  });
};
