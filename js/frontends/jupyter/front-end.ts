import type { AnyModel } from "@anywidget/types";
import type { FrontEnd } from "../../front-end.js";
import { evaluate } from "../../widgets/evaluate.js";
import type { Application } from "./application.js";
import { type CommChannel, managerOf } from "./channel.js";
import { OpenNotebooks } from "./document.js";
import { keepKeys } from "./keys.js";
import { PANEL } from "./lab.js";
import type { createReporter } from "./live-notebook.js";
import { THEME } from "./theme.js";

/** JupyterLab, and as much of it as other pages with a widget manager have. */
export function jupyterFrontEnd(
  model: AnyModel,
  channel: CommChannel,
  application: Application | undefined,
): FrontEnd {
  const manager = managerOf(model);
  const { rendermime } = manager;
  return {
    session: model.get("session"),
    channel,
    document: new OpenNotebooks(manager, application?.shell),
    dialogs: { confirm: (question) => confirm(question), prompt: (question) => prompt(question) },
    links: {
      isOwn: (link) => link.hasAttribute("data-commandlinker-command"),
      openExternal: (link) => link.setAttribute("target", "_blank"),
    },
    theme: THEME,
    keepKeys,
    notebookOf: (element) => element.closest(PANEL),

    async loadReporter(source, connection) {
      const module = await evaluate<{ createReporter: typeof createReporter }>(source);
      return module.createReporter(connection, channel, application?.shell);
    },

    async drawBundle(bundle, show) {
      const type = rendermime?.preferredMimeType(bundle.data, "any");
      if (!rendermime || !type) return;
      const renderer = rendermime.createRenderer(type);
      await renderer.renderModel(rendermime.createModel({ ...bundle, trusted: true }));
      show(renderer.node);
      if (/latex|markdown/.test(type)) rendermime.latexTypesetter?.typeset(renderer.node);
    },
  };
}
