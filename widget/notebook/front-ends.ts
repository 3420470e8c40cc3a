/** Asks the front ends of a Jupyter kernel for the notebook that a cell is in. */
import { type Cell, getHost, type Host, perHost } from "../../cells/host.js";
import { Model, restoreListeners } from "../anywidget/model.js";
import { readBrowserFile } from "../bridge/browser-files.js";
import { hub } from "../bridge/hub.js";
import { decodeEnvelope } from "../protocol/decode.js";
import { type Payload, PROTOCOL_VERSION } from "../protocol/messages.js";
import { NOTEBOOK_WIDGET, type NotebookRequest } from "../protocol/notebook.js";
import { Copies } from "./copies.js";
import type { NotebookCopy } from "./document.js";
import { type OpenFile, Page } from "./page.js";
import { CLOSED, IN_CONSOLE, NO_ANSWER, NO_WIDGETS, unavailable } from "./reasons.js";

const ANSWER_MS = 15_000;
/** The page that ran the cell has this long to answer after another has. It may have been reloaded. */
const SENDER_MS = 3000;
/** A notebook that got its kernel late refuses the widget, and is then given a manager. */
const MANAGER_MS = 4000;

interface Search {
  request: NotebookRequest;
  /** The best answer so far. */
  file?: OpenFile | undefined;
  /** Replaces the last deadline. */
  endIn(delay: number, reason: string): void;
  end(reason: string): void;
}

class FrontEnds {
  readonly #copies: Copies;
  readonly #pages = new Map<string, Page>();
  readonly #searches = new Map<number, Search>();
  readonly #found = new WeakMap<Cell, Promise<NotebookCopy>>();
  #searchCount = 0;
  #model: Model | undefined;

  constructor(host: Host) {
    this.#copies = new Copies(host, () => {
      this.#broadcast({ type: "follow", paths: this.#copies.paths });
    });
    restoreListeners().add(() => this.#open());
  }

  /** A run asks once, which brings the copy up to date. After that, changes come by themselves. */
  find(cell: Cell, id: string): Promise<NotebookCopy> {
    const found = this.#found.get(cell) ?? this.#search(id, getHost().senderOf?.(cell));
    this.#found.set(cell, found);
    found.catch(() => this.#found.delete(cell));
    return found;
  }

  #search(cell: string, client: string | undefined): Promise<NotebookCopy> {
    // The bridge sees to it that the page has a widget manager, and keeps one.
    hub().open();
    this.#open();
    const id = ++this.#searchCount;
    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined;
      const search: Search = {
        request: { type: "find", id, cell, client },
        endIn(delay, reason) {
          clearTimeout(timer);
          // An answer that came while the kernel was busy is read first.
          timer = setTimeout(() => {
            timer = setTimeout(search.end, 100, reason);
          }, delay);
        },
        end: (reason) => {
          clearTimeout(timer);
          this.#searches.delete(id);
          if (search.file) resolve(this.#copies.show(search.file));
          else reject(unavailable(reason));
        },
      };
      this.#searches.set(id, search);
      // A reload begins with a goodbye too, so the page has the same time, counted from then.
      const absence = hub().departure.msSince(client);
      if (absence === undefined) search.endIn(ANSWER_MS, NO_ANSWER);
      else search.endIn(Math.max(0, ANSWER_MS - absence), CLOSED);
      this.#broadcast(search.request);
    });
  }

  #open(): void {
    if (this.#model) return;
    const _esm = readBrowserFile("live-notebook");
    this.#model = new Model(
      { _anywidget_id: NOTEBOOK_WIDGET, _esm, session: hub().session },
      {
        message: (content) => this.#receive(content),
        closed: () => {
          this.#model = undefined;
          for (const page of this.#pages.values()) page.close();
          for (const search of this.#searches.values()) search.endIn(MANAGER_MS, NO_WIDGETS);
        },
      },
      { deferStatus: true },
    );
    for (const search of this.#searches.values()) search.endIn(ANSWER_MS, NO_ANSWER);
  }

  #broadcast(request: NotebookRequest): void {
    for (const page of this.#pages.values()) page.send(request);
  }

  #post(client: string, payload: Payload): void {
    this.#model?.send({ cellwire: PROTOCOL_VERSION, client, ...payload });
  }

  #receive(content: unknown): void {
    try {
      const envelope = decodeEnvelope(content);
      const page = this.#pages.get(envelope.client);
      if (envelope.kind === "bye") page?.close();
      if (envelope.kind !== "frame") return;
      if (page || envelope.ack === 0) (page ?? this.#admit(envelope.client)).accept(envelope);
      else this.#post(envelope.client, { kind: "unknown-client" });
    } catch (error) {
      const reason = (error as Error).message;
      this.#post(String(Object(content).client), { kind: "refused", reason });
    }
  }

  #admit(client: string): Page {
    for (const other of this.#pages.values()) other.doubt();
    const page = new Page({
      post: (payload) => this.#post(client, payload),
      changed: (file, isEdit) => this.#copies.changed(file, isEdit),
      closed: (file) => this.#forget(file),
      found: (id, file, isSender) => this.#takeAnswer(id, file, isSender),
      gone: () => this.#pages.delete(client),
    });
    this.#pages.set(client, page);
    page.send({ type: "follow", paths: this.#copies.paths });
    for (const { request } of this.#searches.values()) page.send(request);
    return page;
  }

  #forget(file: OpenFile): void {
    for (const search of this.#searches.values()) if (search.file === file) search.file = undefined;
    this.#copies.closed(file);
  }

  #takeAnswer(id: number, file: OpenFile | undefined, isSender: boolean): void {
    const search = this.#searches.get(id);
    if (!search) return;
    if (isSender || !search.file) search.file = file;
    if (isSender) search.end(IN_CONSOLE);
    else search.endIn(SENDER_MS, IN_CONSOLE);
  }
}

export const frontEnds: () => FrontEnds = perHost((host) => new FrontEnds(host));
