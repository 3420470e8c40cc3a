/**
 * A notebook that was opened with no kernel never gets a widget manager, and refuses the bridge.
 * The kernel then displays this script, which adds the manager and removes its own output.
 */
import { ADD_MANAGER } from "../../../widget/protocol/scripts.js";
import { findApplication } from "./application.js";
import { type NotebookPanel, panelsOf } from "./lab.js";

function removeOwnOutput({ context }: NotebookPanel): boolean {
  for (const { outputs, sharedModel } of context.model.cells) {
    for (let index = 0; outputs && index < outputs.length; index++) {
      if (!outputs.get(index).metadata[ADD_MANAGER]) continue;
      sharedModel?.updateOutputs(index, index + 1);
      return true;
    }
  }
  return false;
}

void findApplication().then((application) => {
  for (const panel of panelsOf(application?.shell)) {
    if (removeOwnOutput(panel)) application?.addWidgetManager(panel);
  }
});
