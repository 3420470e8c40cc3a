import type { AnyModel, Experimental } from "@anywidget/types";
import type { Binary } from "../../widget/protocol/buffers.js";
import {
  decodeTrait,
  type Encoded,
  encodeCustom,
  encodeTrait,
} from "../../widget/protocol/widgets.js";
import { isEqual } from "./equal.js";

type Callback = Parameters<AnyModel["on"]>[1];

interface Listener {
  event: string;
  callback: Callback;
  model: AnyModel;
}

export interface ModelDelegate {
  /** Returns the update's number among all that this page has sent. */
  update(traits: Encoded[]): number;
  custom(message: Encoded): void;
}

const viewsOf = ({ buffers }: Encoded): DataView[] =>
  buffers.map(({ buffer }) => new DataView(buffer));

/** One widget's state and messages in this page, with the events of the Backbone model in anywidget. */
export class Model {
  #delegate: ModelDelegate;
  #state = new Map<string, unknown>();
  #unsaved = new Set<string>();
  /** Of each trait, the number of the last update that held it. */
  #sentIn = new Map<string, number>();
  #listeners = new Set<Listener>();
  #invocations = new Map<string, (content: unknown, buffers: DataView[]) => void>();
  /** Custom messages that came before the module could listen. */
  #held: Encoded[] | undefined = [];

  constructor(delegate: ModelDelegate) {
    this.#delegate = delegate;
  }

  /** What a module is given. Its listeners end with `signal`. */
  facade(signal: AbortSignal, manager: AnyModel["widget_manager"]): AnyModel {
    const model: AnyModel = {
      get: (name) => this.#state.get(name as string),
      set: (name, value) => this.#set(typeof name === "object" ? name : { [name]: value }),
      save_changes: () => this.#save(),
      send: (content, _callbacks, buffers) => this.#send(content, buffers),
      on: (events: string, callback: Callback) => {
        for (const event of signal.aborted ? [] : events.split(/\s+/))
          this.#listeners.add({ event, callback, model });
      },
      off: (events, callback) => {
        for (const listener of this.#listeners) {
          const isNamed = !events || events.split(/\s+/).includes(listener.event);
          if (listener.model === model && isNamed && (!callback || callback === listener.callback))
            this.#listeners.delete(listener);
        }
      },
      widget_manager: manager,
    };
    signal.addEventListener("abort", () => model.off());
    return model;
  }

  invoke: Experimental["invoke"] = (name, msg, { buffers, signal } = {}) =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const id = Math.random().toString(36).slice(2);
      this.#delegate.custom(encodeCustom({ id, kind: "anywidget-command", name, msg }, buffers));
      const abort = (): void => {
        this.#invocations.delete(id);
        reject(signal?.reason);
      };
      signal?.addEventListener("abort", abort);
      this.#invocations.set(id, (content, views) => {
        this.#invocations.delete(id);
        signal?.removeEventListener("abort", abort);
        const { response, error } = Object(content);
        if (error === undefined) resolve([response, views]);
        else reject(new Error(error));
      });
    });

  failInvocations(error: string): void {
    for (const settle of this.#invocations.values()) settle({ error }, []);
  }

  /** A value that crossed one of ours on the way is dropped: in the kernel, ours has replaced it. */
  acceptUpdate(traits: Encoded[], heard: number): void {
    const current = traits.filter(({ name }) => (this.#sentIn.get(name) ?? 0) <= heard);
    for (const { name } of current) this.#unsaved.delete(name);
    this.#change(current.map((trait) => [trait.name, decodeTrait(trait, viewsOf(trait))]));
  }

  acceptCustom(message: Encoded): void {
    const content = JSON.parse(message.json);
    const settle = this.#invocations.get(content?.id);
    if (settle) settle(content, viewsOf(message));
    else if (this.#held) this.#held.push(message);
    else this.#emit("msg:custom", () => [content, viewsOf(message)]);
  }

  /** The module has had its chance to listen. */
  releaseMessages(): void {
    const held = this.#held ?? [];
    this.#held = undefined;
    for (const message of held) this.acceptCustom(message);
  }

  /** The kernel counts this page's updates from zero again. */
  startOver(): void {
    this.#sentIn.clear();
    this.failInvocations("The connection to the kernel was lost for too long");
  }

  #set(values: object): void {
    const entries = Object.entries(values);
    for (const [name, value] of entries) {
      // An object that `get` gave may have been changed in place, so an equal one may still be news.
      if (Object(value) === value || !isEqual(value, this.#state.get(name)))
        this.#unsaved.add(name);
    }
    this.#change(entries);
  }

  #change(entries: [string, unknown][]): void {
    const changed = entries.filter(([name, value]) => !isEqual(this.#state.get(name), value));
    for (const [name, value] of entries) this.#state.set(name, value);
    for (const [name, value] of changed) this.#emit(`change:${name}`, (model) => [model, value]);
    if (changed.length > 0) this.#emit("change", (model) => [model]);
  }

  #save(): void {
    if (this.#unsaved.size === 0) return;
    const names = [...this.#unsaved];
    const number = this.#delegate.update(
      names.map((name) => encodeTrait(name, this.#state.get(name))),
    );
    this.#unsaved.clear();
    for (const name of names) this.#sentIn.set(name, number);
  }

  #send(content: unknown, buffers: readonly Binary[] | undefined): void {
    this.#delegate.custom(encodeCustom(content, buffers ?? []));
    // It may be waiting for an answer before it renders.
    if (this.#held) setTimeout(() => this.releaseMessages());
  }

  #emit(event: string, details: (model: AnyModel) => unknown[]): void {
    for (const listener of [...this.#listeners]) {
      if (listener.event !== event || !this.#listeners.has(listener)) continue;
      try {
        listener.callback(...details(listener.model));
      } catch (error) {
        reportError(error);
      }
    }
  }
}
