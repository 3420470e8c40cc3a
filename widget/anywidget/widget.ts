import { currentOwner } from "../../cells/host.js";
import { andThen, type Maybe } from "../../display/maybe.js";
import { warnOfUnknown } from "../../display/warn.js";
import { hub } from "../bridge/hub.js";
import { keepUntilRerun, listenUntilRerun, onRerun } from "../cells.js";
import { Component } from "../component/component.js";
import { type Signal, signal } from "../component/signals.js";
import type { Binary } from "../protocol/buffers.js";
import { decodeTrait, type Encoded, encodeCustom, REFERENCE_PREFIX } from "../protocol/widgets.js";
import { Channel } from "./channel.js";
import { answerTo, type Command, isInvocation } from "./commands.js";
import { widgetMarkup } from "./markup.js";
import { fileOf, type WidgetModule } from "./module.js";
import { mayRunUnshown, moduleOf, type WidgetOptions } from "./options.js";
import { findWidget, startEverywhere } from "./registry.js";
import { Traits } from "./traits.js";

type Listener = (...details: never[]) => unknown;

function reviveWidget(_key: string, value: unknown): unknown {
  if (typeof value !== "string" || !value.startsWith(REFERENCE_PREFIX)) return value;
  return findWidget(value.slice(REFERENCE_PREFIX.length))?.owner ?? value;
}

function decoded(trait: Encoded): [Encoded, unknown] {
  const revive = trait.json.includes(REFERENCE_PREFIX) ? reviveWidget : undefined;
  // Copies, so that what a listener does to them is a change that can travel.
  const buffers = trait.buffers.map((bytes) => bytes.slice());
  return [trait, decodeTrait(trait, buffers, revive)];
}

/** An anywidget whose state lives in the kernel. It is content, like any other component. */
export class Widget<S extends object> extends Component {
  #traits: Traits;
  #channel: Channel;
  #commands: Record<string, Command>;
  #fallback: unknown;
  #firstBuild: Maybe<void>;
  #problem = signal<string | undefined>(undefined);
  #isClosed = signal(false);
  #listeners = new Map<string, Set<Listener>>();
  #born = currentOwner();

  constructor(options: WidgetOptions<S>, module: WidgetModule = moduleOf(Object(options))) {
    super();
    const runsUnshown = mayRunUnshown(options);
    this.#commands = options.commands ?? {};
    this.#fallback = options.fallback;
    this.#traits = new Traits(options.state ?? {}, {
      checkOpen: () => this.#checkOpen(),
      send: (trait) => this.#send(trait),
      changed: (name, value, previous) => {
        this.#emit(`change:${name}`, value, previous);
        this.#emit("change", name, value);
      },
    });
    const code = { module, css: options.css ? fileOf(options.css) : undefined };
    this.#channel = new Channel(this, code, {
      state: () => this.#traits.encoded.values(),
      update: (traits) => this.#traits.accept(traits.map(decoded)),
      custom: (message, reply) => this.#hear(message, reply),
      built: (problem) => {
        this.#problem.value = problem;
        this.#firstBuild = undefined;
      },
    });
    this.#firstBuild = this.#channel.load();
    hub().open();
    keepUntilRerun(this);
    if (runsUnshown) onRerun(startEverywhere(this.#channel.id));
  }

  /** A view that calls it follows the trait. Binary values from the browser arrive as `Uint8Array`. */
  get<Name extends keyof S & string>(name: Name): S[Name] {
    return this.signal(name).value;
  }

  set<Name extends keyof S & string>(name: Name, value: S[Name]): void {
    this.signal(name).value = value;
  }

  /**
   * A trait as a signal, which both ends may set.
   *
   * @example
   * link(slider, cube.signal("turn"));
   */
  signal<Name extends keyof S & string>(name: Name): Signal<S[Name]> {
    return this.#traits.signal(name) as Signal<S[Name]>;
  }

  /** Sends a custom message, which the module hears as "msg:custom". */
  send(content: unknown, buffers?: readonly Binary[]): void {
    this.#checkOpen();
    this.#channel.send(encodeCustom(content, buffers));
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof S & string>(
    event: `change:${Name}`,
    listener: (value: S[Name], previous: S[Name]) => unknown,
  ): () => void;
  on(event: "change", listener: (name: keyof S & string, value: unknown) => unknown): () => void;
  on(
    event: "msg:custom",
    listener: (content: unknown, buffers: Uint8Array[]) => unknown,
  ): () => void;
  on(event: "close", listener: () => unknown): () => void;
  on(event: string, listener: Listener): () => void {
    const listeners = this.#listeners.get(event) ?? new Set();
    this.#listeners.set(event, listeners.add(listener));
    return listenUntilRerun(this.#born, () => listeners.delete(listener));
  }

  /** Ends the module in every page, and removes the widget's views. */
  close(): void {
    if (!this.#channel.isOpen) return;
    this.#channel.close();
    this.#isClosed.value = true;
    this.#emit("close");
  }

  render(): unknown {
    if (this.#isClosed.value) return undefined;
    return andThen(this.#firstBuild, () =>
      widgetMarkup(this.#channel.id, this.#fallback, this.#problem.value),
    );
  }

  /** How it stands in another widget's state, where `host.getWidget` resolves it. */
  toJSON(): string {
    return REFERENCE_PREFIX + this.#channel.id;
  }

  /** As in anywidget, setting `_esm` or `_css` replaces the code. Only kernel code can do that. */
  #send(trait: Encoded): void {
    const source = (): string => JSON.parse(trait.json) ?? "";
    if (trait.name === "_esm") this.#channel.replace({ module: moduleOf({ esm: source() }) });
    else if (trait.name === "_css") this.#channel.replace({ css: fileOf(source()) });
    else this.#channel.update(trait);
  }

  #checkOpen(): void {
    if (!this.#channel.isOpen)
      throw new Error("[cellwire] This widget is closed. Make a new one with widget().");
  }

  #hear({ json, buffers }: Encoded, reply: (answer: Encoded) => void): void {
    const content: unknown = JSON.parse(json);
    // An invocation that is none of `commands` may be answered by a listener, with `send`.
    const isHeard = !!this.#listeners.get("msg:custom")?.size;
    if (isInvocation(content) && (!isHeard || Object.hasOwn(this.#commands, content.name)))
      void answerTo(content, buffers, this.#commands).then(reply);
    else this.#emit("msg:custom", content, buffers);
  }

  #emit(event: string, ...details: unknown[]): void {
    for (const listener of [...(this.#listeners.get(event) ?? [])])
      listener(...(details as never[]));
  }
}

/**
 * Hosts any anywidget module, with its state synced both ways.
 *
 * @example
 * widget({ entry: "./cube.ts", state: { turn: 0 } })
 * @example
 * const esm = `export default { render({ model, el }) { el.textContent = model.get("name"); } }`;
 * widget({ esm, state: { name: "Ada" } })
 */
export function widget<S extends object = Record<string, unknown>>(
  options: WidgetOptions<S>,
): Widget<S> {
  warnOfUnknown("widget", Object(options), [
    "entry",
    "esm",
    "css",
    "state",
    "commands",
    "fallback",
  ]);
  return new Widget(options);
}
