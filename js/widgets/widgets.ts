import type { AnyModel } from "@anywidget/types";
import {
  messagesOf,
  type Note,
  NoteReader,
  WIDGET,
  type WidgetMessage,
} from "../../widget/protocol/widgets.js";
import { addStyle } from "../outputs/assets.js";
import { within } from "../outputs/scope.js";
import type { Parts } from "../parts.js";
import { Files } from "./files.js";
import { Instance } from "./instance.js";
import { Model } from "./model.js";
import { View, type ViewDelegate, WIDGET_STYLES } from "./view.js";

export type Dependencies = Pick<Parts, "scope" | "connection" | "fetch" | "problems" | "snapshots">;

/** An output that is off the page may only be out of view. This is how often we look again. */
const RECHECK_MS = 1000;

/** Hosts anywidget modules in this kernel's outputs. It needs no widget manager. */
export class Widgets {
  #parts: Dependencies;
  #files = new Files();
  #reader = new NoteReader();
  #views = new Map<Element, View>();
  #instances = new Map<string, Instance>();
  /** Widgets that the kernel wants run, with a view or without. */
  #started = new Set<string>();
  #updates = 0;
  #away = 0;
  #stopped: AbortSignal;
  #recheck: ReturnType<typeof setTimeout> | undefined;
  #observer = new MutationObserver(() => this.#noticeMoves());
  #manager: AnyModel["widget_manager"] = {
    get_model: async (id) => {
      this.#started.add(id);
      const { model, opened } = this.#instance(id);
      await opened;
      return model.facade(new AbortController().signal, this.#manager) as never;
    },
  };
  #delegate: ViewDelegate;

  constructor(parts: Dependencies, stopped: AbortSignal) {
    this.#parts = parts;
    this.#stopped = stopped;
    this.#delegate = {
      instance: (id) => this.#instance(id),
      manager: this.#manager,
      applyStyles: () => this.#applyStyles(),
      sweep: () => this.#sweep(),
      fetchRoute: (path, from) => parts.fetch(path, { root: parts.scope.rootOf(from) }),
      showProblem: (beside, text) => parts.problems.show(beside, text),
      noteChange: (element) => {
        const root = parts.scope.rootOf(element);
        if (root) parts.snapshots.noteChange(root);
      },
    };
    // Views stay as they are drawn, until their outputs go.
    stopped.addEventListener("abort", () => {
      for (const { model } of this.#instances.values()) model.failInvocations("The kernel is gone");
      this.#started.clear();
      this.#sweep();
    });
  }

  /** Starts the widgets in an element. */
  track(parent: Element): void {
    for (const element of within(parent, `[${WIDGET}]`)) {
      const known = this.#views.get(element);
      if (known?.isIntact) continue;
      known?.end();
      if (this.#views.size === 0) {
        addStyle(WIDGET_STYLES);
        this.#observer.observe(document.body, { childList: true, subtree: true });
      }
      const view = new View(element, this.#delegate);
      this.#views.set(element, view);
      view.start();
      if (known) this.#sweep();
    }
  }

  receive(message: WidgetMessage): void {
    const note = this.#reader.read(message);
    if (!note) return;
    const { action, id, values = [] } = note;
    const instance = this.#instances.get(id);
    if (action === "file") this.#files.add(id, note.text ?? "");
    else if (action === "update") instance?.model.acceptUpdate(values, note.heard ?? 0);
    else if (action === "custom" && values[0]) instance?.model.acceptCustom(values[0]);
    else if (action === "module" && note.module) {
      instance?.load(note.module);
      void this.#applyStyles();
    } else if (action === "start") this.#start(id);
    else {
      if (action === "close") instance?.end();
      this.#started.delete(id);
      this.#sweep();
    }
  }

  /** The kernel has forgotten this page. */
  startOver(): void {
    this.#updates = 0;
    this.#reader = new NoteReader();
    for (const [id, { model }] of this.#instances) {
      model.startOver();
      this.#send({ action: "open", id });
    }
  }

  #send(note: Note): void {
    for (const message of messagesOf(note)) this.#parts.connection.send(message);
  }

  #instance(id: string): Instance {
    const known = this.#instances.get(id);
    if (known) return known;
    const model = new Model({
      update: (values) => {
        this.#send({ action: "update", id, values });
        return ++this.#updates;
      },
      custom: (message) => this.#send({ action: "custom", id, values: [message] }),
    });
    const instance = new Instance(model, { files: this.#files, manager: this.#manager });
    this.#instances.set(id, instance);
    this.#send({ action: "open", id });
    return instance;
  }

  #start(id: string): void {
    this.#started.add(id);
    const instance = this.#instance(id);
    // A view that is on its way should hear the first messages too.
    const release = (): unknown => setTimeout(() => instance.model.releaseMessages(), RECHECK_MS);
    instance.exports().then(release, () => {});
  }

  #noticeMoves(): void {
    let away = 0;
    for (const view of this.#views.values())
      if (!view.element.isConnected || !view.isIntact) away++;
    if (away !== this.#away) this.#sweep();
  }

  /** Ends the views that no output holds, and the widgets that nothing uses. */
  #sweep(): void {
    const used = new Set(this.#started);
    this.#away = 0;
    for (const [element, view] of this.#views) {
      const isHeld = this.#stopped.aborted
        ? element.isConnected
        : this.#parts.scope.rootOf(element);
      if (view.isIntact && isHeld) {
        for (const id of view.uses) used.add(id);
        if (!element.isConnected) this.#away++;
      } else {
        this.#views.delete(element);
        view.end();
      }
    }
    for (const [id, instance] of this.#instances) {
      if (used.has(id)) continue;
      instance.end();
      this.#instances.delete(id);
      this.#send({ action: "release", id });
    }
    void this.#applyStyles();
    if (this.#views.size === 0) this.#observer.disconnect();
    clearTimeout(this.#recheck);
    if (this.#away > 0) this.#recheck = setTimeout(() => this.#sweep(), RECHECK_MS);
  }

  /** A widget's CSS is the page's, for as long as the widget is on the page. */
  #applyStyles(): Promise<void> {
    const shown = [...this.#views.values()].filter(({ element }) => element.isConnected);
    const ids = [...this.#started, ...shown.flatMap(({ uses }) => uses)];
    return this.#files.applyStyles(ids.flatMap((id) => this.#instances.get(id)?.css ?? []));
  }
}
