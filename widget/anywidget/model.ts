import { isDeepStrictEqual } from "node:util";
import {
  type Comm,
  type CommMessage,
  type CommOptions,
  getHost,
  onHost,
  perHost,
} from "../../cells/host.js";
import { type Binary, extractBuffers, insertBuffers, toBytes } from "../protocol/buffers.js";

export type State = Record<string, unknown>;

export interface ModelDelegate {
  changed?(name: string, value: unknown, previous: unknown): void;
  message?(content: unknown, buffers: Uint8Array[]): void;
  closed?(): void;
}

/** The widget manager reads these as semver ranges. A narrow one would break on an upgrade. */
const IDENTITY = {
  _model_module: "anywidget",
  _model_name: "AnyModel",
  _model_module_version: "*",
  _view_module: "anywidget",
  _view_name: "AnyView",
  _view_module_version: "*",
};

/** Weak, so that a widget that nothing holds or shows can go, and its comm with it. */
const openModels = perHost(() => new Map<string, WeakRef<Model>>());
const abandoned = new FinalizationRegistry<() => void>((close) => close());

/** Called as a widget manager is about to be told of all open models. */
export const restoreListeners: () => Set<() => void> = perHost(() => new Set());

export function findModel(id: string): Model | undefined {
  return openModels().get(id)?.deref();
}

/** The kernel's end of one anywidget: version 2.1 of the Jupyter widget protocol. */
export class Model {
  readonly id: string;
  readonly state: State;
  #comm: Comm | undefined;
  #delegate: ModelDelegate;
  #unsent = new Set<string>();
  #forget: () => void;

  constructor(state: State, delegate: ModelDelegate, options?: CommOptions) {
    this.state = Object.assign(Object.create(null), IDENTITY, state);
    this.#delegate = delegate;
    const { json, paths, buffers } = extractBuffers(this.state);
    const opening = { data: { state: json, buffer_paths: paths }, metadata: { version: "2.1.0" } };
    const comm = getHost().openComm("jupyter.widget", { ...opening, buffers }, options);
    this.id = comm.id;
    this.#comm = comm;
    this.#forget = Model.#attach(comm, new WeakRef(this));
  }

  /** Static, so that the closures on the comm cannot capture the model. */
  static #attach(comm: Comm, reference: WeakRef<Model>): () => void {
    const models = openModels().set(comm.id, reference);
    comm.onMessage = (message) => {
      const model = reference.deref();
      if (model) model.#receive(message);
    };
    comm.onClose = () => {
      const model = reference.deref();
      if (model) model.#end();
    };
    abandoned.register(reference.deref() as Model, () => models.delete(comm.id) && comm.close());
    return () => models.delete(comm.id);
  }

  get isOpen(): boolean {
    return this.#comm !== undefined;
  }

  /** Changes made in one turn of the event loop travel as one update. */
  set(name: string, value: unknown): void {
    extractBuffers({ [name]: value });
    if (this.#unsent.size === 0) setImmediate(() => this.flush());
    this.#unsent.add(name);
    this.#store(name, value);
  }

  flush(): void {
    if (this.#unsent.size === 0) return;
    const names = [...this.#unsent];
    this.#unsent.clear();
    this.#sendState("update", names);
  }

  send(content: unknown, buffers: readonly Binary[] = []): void {
    this.flush();
    this.#comm?.send({ data: { method: "custom", content }, buffers: buffers.map(toBytes) });
  }

  close(): void {
    this.#comm?.close();
    this.#end();
  }

  #end(): void {
    if (!this.#comm) return;
    this.#comm = undefined;
    this.#forget();
    this.#delegate.closed?.();
  }

  #store(name: string, value: unknown): void {
    const previous = this.state[name];
    this.state[name] = value;
    if (!isDeepStrictEqual(previous, value)) this.#delegate.changed?.(name, value, previous);
  }

  #sendState(method: string, names: string[], from: State = this.state): void {
    const part = Object.fromEntries(names.map((name) => [name, from[name] ?? null]));
    const { json, paths, buffers } = extractBuffers(part);
    this.#comm?.send({ data: { method, state: json, buffer_paths: paths }, buffers });
  }

  #receive({ data, buffers = [] }: CommMessage): void {
    if (data.method === "custom") this.#delegate.message?.(data.content, buffers);
    if (data.method === "request_state") this.#sendState("update", Object.keys(this.state));
    if (data.method !== "update") return;
    const state: State = Object(data.state);
    insertBuffers(state, Array.isArray(data.buffer_paths) ? data.buffer_paths : [], buffers);
    // The echo tells other browser tabs, and lets this one know that its change arrived.
    this.#sendState("echo_update", Object.keys(state), state);
    // All traits change before any listener runs, since they often belong together.
    const before = { ...this.state };
    Object.assign(this.state, state);
    for (const [name, value] of Object.entries(state)) {
      if (!isDeepStrictEqual(before[name], value))
        this.#delegate.changed?.(name, value, before[name]);
    }
  }
}

/** After a page reload, the widget manager asks for every model's state on this comm. */
function answerControl(comm: Comm): void {
  comm.onMessage = ({ data }) => {
    if (data.method !== "request_states") return;
    for (const listener of restoreListeners()) listener();
    const states: State = {};
    for (const id of openModels().keys()) {
      const state = findModel(id)?.state;
      if (!state) continue;
      states[id] = {
        model_name: state._model_name,
        model_module: state._model_module,
        model_module_version: state._model_module_version,
        state,
      };
    }
    const { json, paths, buffers } = extractBuffers(states);
    comm.send({ data: { method: "update_states", states: json, buffer_paths: paths }, buffers });
  };
}

onHost((host) => host.acceptComms("jupyter.widget.control", answerControl));
