/** Why there is no notebook to give. */

export const NO_CELL = "no cell is running this code";
export const HEADLESS =
  "no front end is showing it, as under nbclient, papermill and Voilà. " +
  "Use cellwire run or cellwire serve instead";
export const IN_CONSOLE = "this code was not run from a cell of an open notebook, as in a console";
export const NO_WIDGETS = "this front end has no widget manager. Run cellwire doctor";
export const CLOSED = "its page has been closed";
export const NO_ANSWER =
  "the front end did not answer. Its page may be closed, or lack anywidget: run cellwire doctor";

export function unavailable(reason: string): Error {
  return new Error(`[cellwire] thisNotebook() cannot see the notebook: ${reason}.`);
}
