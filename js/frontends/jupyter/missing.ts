/** What is lost without each member that JupyterLab and its widget manager do not promise to widgets. */
import type { Application } from "./application.js";
import { isNotebook, type NotebookModel, type WidgetManager } from "./lab.js";

const FIRST_HTML = "saving keeps each output as it was first displayed";
const UNNOTICED = "outputs are not marked inactive when their kernel stops";

/** Each row has a member's name, whether it is there, and what is lost if it is not. */
function describe(members: [string, unknown, string][]): string[] {
  return members
    .filter(([, isPresent]) => !isPresent)
    .map(([name, , loss]) => `Cellwire cannot find ${name} in this JupyterLab, so ${loss}.`);
}

export function missingFromManager(
  { kernel, context, rendermime }: WidgetManager,
  application: Application | undefined,
): string[] {
  const has = (member: string): boolean => !kernel || Reflect.get(kernel, member) !== undefined;
  // A console's manager has no context. One that has, and no notebook in it, is not as we know it.
  const hasNotebook = isNotebook(context) || (!context && application && kernel);
  return describe([
    ["the application's shell", application, "a second notebook on a kernel is not saved as shown"],
    ["the notebook's model", hasNotebook, FIRST_HTML],
    ["widget_manager.rendermime", rendermime, "rich values inside outputs may show as plain text"],
    ["widget_manager.kernel", kernel, UNNOTICED],
    ["kernel.statusChanged", has("statusChanged"), UNNOTICED],
    ["kernel.disposed", has("disposed"), UNNOTICED],
    [
      "kernel.connectionStatusChanged",
      has("connectionStatusChanged"),
      "requests keep waiting when the connection is lost",
    ],
    ["kernel._ws", has("_ws"), "files and images travel as text, which is slower"],
  ]);
}

export function missingFromModel(model: NotebookModel): string[] {
  const canShare = [...model.cells].every((cell) => !cell.outputs || cell.sharedModel?.youtputs);
  return describe([
    ["model.contentChanged", model.contentChanged, "outputs out of view may be saved out of date"],
    [
      "model.cells.changed",
      model.cells.changed,
      "a cell that is deleted and brought back may need to be run again",
    ],
    ["sharedModel.youtputs", !model.collaborative || canShare, FIRST_HTML],
  ]);
}
