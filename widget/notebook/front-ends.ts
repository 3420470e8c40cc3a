/** Asks the front ends of a Jupyter kernel for the notebook that a cell is in. */
import { type Cell, getHost, type Host, perHost } from "../../cells/host.js";
import { readBrowserFile } from "../bridge/browser-files.js";
import type { Client } from "../bridge/client.js";
import { type HubObserver, hub } from "../bridge/hub.js";
import type { NotebookRequest } from "../protocol/notebook.js";
import { Copies } from "./copies.js";
import type { NotebookCopy } from "./document.js";
import { type OpenFile, OpenFiles } from "./open-files.js";
import { CLOSED, IN_CONSOLE, NO_ANSWER, NO_WIDGETS, unavailable } from "./reasons.js";

const ANSWER_MS = 15_000;
/** Once another page has responded, how long to wait for the page that ran the cell. */
const SENDER_MS = 3000;
/** A notebook that got its kernel late refuses the widget, and is then given a manager. */
const MANAGER_MS = 4000;

interface Search {
  request: NotebookRequest;
  /** The best match so far. */
  file?: OpenFile | undefined;
  /** Replaces the current deadline. */
  endIn(delay: number, reason: string): void;
  end(reason: string): void;
}

class FrontEnds implements HubObserver {
  readonly #copies: Copies;
  readonly #searches = new Map<number, Search>();
  readonly #results = new WeakMap<Cell, Promise<NotebookCopy>>();
  #searchCount = 0;

  constructor(host: Host) {
    this.#copies = new Copies(host, () => this.#broadcast(this.#follow()));
    hub().observer = this;
    for (const client of hub().clients) this.connected(client);
  }

  connected(client: Client): void {
    const request = this.#follow();
    // The others must acknowledge this, which exposes one that was reloaded without a goodbye.
    for (const other of hub().clients) if (other.reports) other.send({ type: "notebook", request });
    client.reports = new OpenFiles({
      changed: (file, isEdit) => this.#copies.changed(file, isEdit),
      closed: (file) => this.#forget(file),
      found: (id, file, isSender) => this.#found(id, file, isSender),
    });
    client.send({ type: "notebook", request, source: readBrowserFile("live-notebook.js") });
    for (const { request } of this.#searches.values()) client.send({ type: "notebook", request });
  }

  widgetChanged(isOpen: boolean): void {
    for (const search of this.#searches.values()) {
      if (isOpen) search.endIn(ANSWER_MS, NO_ANSWER);
      else search.endIn(MANAGER_MS, NO_WIDGETS);
    }
  }

  /** Each run of a cell asks once, which brings the copy up to date. Pages send later changes unasked. */
  find(cell: Cell, id: string): Promise<NotebookCopy> {
    const found = this.#results.get(cell) ?? this.#search(id, getHost().senderOf?.(cell));
    this.#results.set(cell, found);
    found.catch(() => this.#results.delete(cell));
    return found;
  }

  #search(cell: string, client: string | undefined): Promise<NotebookCopy> {
    hub().open();
    const id = ++this.#searchCount;
    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined;
      const search: Search = {
        request: { type: "find", id, cell, client },
        endIn(delay, reason) {
          clearTimeout(timer);
          // Leave time to read a response that arrived while the kernel was busy.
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
      // A page also says goodbye when it reloads, so it gets the usual time, counted from then.
      const absence = hub().departure.msSince(client);
      if (absence === undefined) search.endIn(ANSWER_MS, NO_ANSWER);
      else search.endIn(Math.max(0, ANSWER_MS - absence), CLOSED);
      this.#broadcast(search.request);
    });
  }

  #follow(): NotebookRequest {
    return { type: "follow", paths: this.#copies.paths };
  }

  #broadcast(request: NotebookRequest): void {
    for (const client of hub().clients) client.send({ type: "notebook", request });
  }

  #forget(file: OpenFile): void {
    for (const search of this.#searches.values()) if (search.file === file) search.file = undefined;
    this.#copies.closed(file);
  }

  #found(id: number, file: OpenFile | undefined, isSender: boolean): void {
    const search = this.#searches.get(id);
    if (!search) return;
    if (isSender || !search.file) search.file = file;
    if (isSender) search.end(IN_CONSOLE);
    else search.endIn(SENDER_MS, IN_CONSOLE);
  }
}

export const frontEnds: () => FrontEnds = perHost((host) => new FrontEnds(host));
