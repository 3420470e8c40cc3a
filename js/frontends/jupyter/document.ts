import type { NotebookDocument } from "../../front-end.js";
import { listen, type NotebookContext, tabLabelOf } from "./lab.js";

function htmlOf(data: Record<string, unknown> | undefined): string {
  return [data?.["text/html"] ?? ""].flat().join("");
}

export function notebookDocument(context: NotebookContext): NotebookDocument {
  const { model } = context;
  return {
    *outputs() {
      for (const { outputs } of model.cells) {
        for (let index = 0; outputs && index < outputs.length; index++)
          yield htmlOf(outputs.get(index).data);
      }
    },

    onChange: (listener, signal) => listen(model.contentChanged, listener, signal),

    markDirty() {
      if (!model.dirty) model.dirty = true;
    },

    // Written as the model is serialised: updating an output would redraw it, and take the focus.
    onSave(current) {
      const serialise = model.toJSON.bind(model);
      model.toJSON = () => {
        const notebook = serialise();
        for (const output of notebook.cells.flatMap((cell) => cell.outputs ?? [])) {
          const saved = current(htmlOf(output.data));
          if (saved) output.data = { ...output.data, ...saved };
        }
        return notebook;
      };
    },

    isInOtherFile(element) {
      const label = tabLabelOf(element);
      return !!label && !`/${context.path}`.endsWith(`/${label}`);
    },
  };
}
