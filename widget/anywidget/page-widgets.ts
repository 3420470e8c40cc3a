import { readBrowserFile } from "../bridge/browser-files.js";
import {
  type Encoded,
  type FileReference,
  messagesOf,
  type Note,
  NoteReader,
  type WidgetMessage,
} from "../protocol/widgets.js";
import type { BrowserFile } from "./module.js";
import { findWidget, type Hosted, type Page, registry } from "./registry.js";

/** The widgets that one browser page runs, and what it is still to be told of them. */
export class PageWidgets implements Page {
  #wake: () => void;
  #pages = registry().pages;
  #open = new Map<string, Hosted>();
  #files = new Set<string>();
  #reader = new NoteReader();
  #notes: Note[] = [];
  #unsent = new Map<string, Map<string, Encoded>>();
  #heard = 0;
  #hasHost = false;

  constructor(wake: () => void) {
    this.#wake = wake;
  }

  welcome(): void {
    this.#pages.add(this);
    for (const id of registry().started) this.send({ action: "start", id });
  }

  receive(message: WidgetMessage): void {
    const note = this.#reader.read(message);
    if (!note) return;
    const { action, id } = note;
    if (action === "host") this.#sendHost();
    else if (action === "open") this.#join(id);
    else if (action === "release") this.#leave(id);
    else {
      if (action === "update") {
        this.#heard++;
        for (const { name } of note.values ?? []) this.#unsent.get(id)?.delete(name);
      }
      this.#open.get(id)?.receive(note, this);
    }
  }

  send(note: Note): void {
    this.#queueUpdates();
    this.#notes.push(note);
    this.#wake();
  }

  update(id: string, trait: Encoded): void {
    this.#unsent.set(id, (this.#unsent.get(id) ?? new Map()).set(trait.name, trait));
    this.#wake();
  }

  provide(file: BrowserFile): FileReference {
    if ("url" in file) return file;
    const { hash, text } = file;
    if (!this.#files.has(hash)) this.send({ action: "file", id: hash, text });
    this.#files.add(hash);
    return { hash };
  }

  /** What is due, at the moment a frame is sent. */
  messages(): WidgetMessage[] {
    this.#queueUpdates();
    return this.#notes.splice(0).flatMap(messagesOf);
  }

  clear(): void {
    this.#pages.delete(this);
    for (const id of this.#open.keys()) this.#leave(id);
  }

  #sendHost(): void {
    if (!this.#hasHost) this.send({ action: "host", id: "", text: readBrowserFile("widgets.js") });
    this.#hasHost = true;
  }

  #queueUpdates(): void {
    for (const [id, traits] of this.#unsent)
      this.#notes.push({ action: "update", id, values: [...traits.values()], heard: this.#heard });
    this.#unsent.clear();
  }

  #join(id: string): void {
    const widget = findWidget(id);
    if (widget) this.#open.set(id, widget);
    else this.send({ action: "close", id });
    widget?.join(this);
  }

  #leave(id: string): void {
    this.#open.get(id)?.leave(this);
    this.#open.delete(id);
    this.#unsent.delete(id);
  }
}
