// Runs the tests' functions in the extension host, where they have VS Code's public API.
const processes = require("node:child_process");
const { rmSync } = require("node:fs");
const { createServer } = require("node:http");
const { json } = require("node:stream/consumers");
const vscode = require("vscode");

// The pipe to each notebook's kernel, for code that must run in no cell.
const pipes = new Map();
const { spawn } = processes;
processes.spawn = (program, args, ...rest) => {
  const child = spawn(program, args, ...rest);
  if (args?.includes?.("fd:3"))
    pipes.set(vscode.window.activeNotebookEditor?.notebook, child.stdio[3]);
  return child;
};

exports.activate = () => {
  rmSync(process.env.DRIVER_SOCKET, { force: true });
  createServer(async (request, response) => {
    try {
      const { source, path, argument } = await json(request);
      const notebook = vscode.workspace.notebookDocuments.find(({ uri }) => uri.fsPath === path);
      const value = await new Function(`return ${source}`)()(
        { vscode, notebook, pipe: pipes.get(notebook) },
        argument,
      );
      response.end(JSON.stringify({ value }));
    } catch (error) {
      response.end(JSON.stringify({ error: String(error.stack) }));
    }
  }).listen(process.env.DRIVER_SOCKET);

  const messaging = vscode.notebooks.createRendererMessaging("driver");
  const seen = new WeakMap();
  const tell = (editor) => {
    const ids = editor.notebook.getCells().map((cell) => {
      // An output that is replaced in place keeps its first id in the page.
      const all = new Set([...(seen.get(cell) ?? []), ...cell.outputs.map(({ id }) => id)]);
      seen.set(cell, all);
      return [...all];
    });
    messaging.postMessage({ path: editor.notebook.uri.fsPath, ids }, editor);
  };
  messaging.onDidReceiveMessage(({ editor }) => tell(editor));
  vscode.workspace.onDidChangeNotebookDocument(({ notebook }) => {
    for (const editor of vscode.window.visibleNotebookEditors)
      if (editor.notebook === notebook) tell(editor);
  });
};
