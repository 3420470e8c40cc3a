/** The kernel's end of its one anywidget, in version 2.1 of the Jupyter widget protocol. */
import { type Comm, getHost, onHost, perHost } from "../../cells/host.js";

export interface ModelDelegate {
  message(content: unknown, buffers: Uint8Array[]): void;
  closed(): void;
}

/** The widget manager reads these as semver ranges. A narrow range would break on an upgrade. */
const IDENTITY = {
  _model_module: "anywidget",
  _model_name: "AnyModel",
  _model_module_version: "*",
  _view_module: "anywidget",
  _view_name: "AnyView",
  _view_module_version: "*",
};

/** By comm id, each open model as a widget manager wants it when it restores a page. */
const openModels = perHost(() => new Map<string, object>());

/** Called just before a widget manager is sent the open models. */
export const restoreListeners: () => Set<() => void> = perHost(() => new Set());

/** A widget whose state never changes. It only carries custom messages. */
export class Model {
  readonly #comm: Comm;

  constructor(traits: Record<string, string>, delegate: ModelDelegate) {
    const state = { ...IDENTITY, ...traits };
    const opening = { data: { state, buffer_paths: [] }, metadata: { version: "2.1.0" } };
    const comm = getHost().openComm("jupyter.widget", opening, { deferStatus: true });
    const models = openModels().set(comm.id, {
      model_name: state._model_name,
      model_module: state._model_module,
      model_module_version: state._model_module_version,
      state,
    });
    comm.onMessage = ({ data, buffers = [] }) => {
      if (data.method === "custom") delegate.message(data.content, buffers);
      if (data.method === "request_state")
        comm.send({ data: { method: "update", ...opening.data } });
    };
    comm.onClose = () => {
      if (models.delete(comm.id)) delegate.closed();
    };
    this.#comm = comm;
  }

  send(content: unknown, buffers: Uint8Array[]): void {
    this.#comm.send({ data: { method: "custom", content }, buffers });
  }
}

/** After a page reload, the widget manager asks for every model's state on this comm. */
function serveControlComm(comm: Comm): void {
  comm.onMessage = ({ data }) => {
    if (data.method !== "request_states") return;
    for (const listener of restoreListeners()) listener();
    const states = Object.fromEntries(openModels());
    comm.send({ data: { method: "update_states", states, buffer_paths: [] } });
  };
}

onHost((host) => host.acceptComms("jupyter.widget.control", serveControlComm));
