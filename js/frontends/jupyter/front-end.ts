import type { AnyModel } from "@anywidget/types";
import type { FrontEnd } from "../../front-end.js";
import { commChannel } from "./channel.js";
import { notebookDocument } from "./document.js";
import { keepKeys } from "./keys.js";
import { jupyterOf } from "./lab.js";
import { THEME } from "./theme.js";

/** JupyterLab, and as much of it as other pages with a widget manager have. */
export function jupyterFrontEnd(model: AnyModel): FrontEnd {
  const { kernel, context, rendermime } = jupyterOf(model);
  return {
    session: model.get("session"),
    channel: commChannel(model, kernel),
    document: context && notebookDocument(context),
    dialogs: { confirm: (question) => confirm(question), prompt: (question) => prompt(question) },
    links: {
      isOwn: (link) => link.hasAttribute("data-commandlinker-command"),
      openExternal: (link) => link.setAttribute("target", "_blank"),
    },
    theme: THEME,
    keepKeys,
    notebookOf: (element) => element.closest(".jp-NotebookPanel"),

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
