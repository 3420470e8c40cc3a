/** A front end's side of `thisNotebook()`. It needs no DOM, and is loaded apart from the runtime. */
import type { NotebookReport, NotebookRequest } from "../../widget/protocol/notebook.js";
import type { Connection } from "../link/connection.js";
import { Changes } from "./changes.js";
import type { NotebookSource, NotebookSources } from "./source.js";

export class Reporter {
  #connection: Connection;
  #sources: NotebookSources;
  #stopping = new AbortController();
  #followed = new Map<NotebookSource, Changes>();
  #wanted: string[] = [];
  #files = 0;

  /** It serves one client id. If the connection starts again, stop it and make another. */
  constructor(connection: Connection, sources: NotebookSources) {
    this.#connection = connection;
    this.#sources = sources;
    sources.watch?.(() => this.#review(), this.#stopping.signal);
  }

  stop(): void {
    this.#stopping.abort();
    for (const changes of this.#followed.values()) changes.stop();
  }

  receive(request: NotebookRequest): void {
    if (request.type === "follow") {
      this.#wanted = request.paths;
      this.#review();
      return;
    }
    const sender = this.#sources.senderOf(request.client);
    const source = sender ?? this.#holderOf(request.cell);
    const changes = source && source !== "other" ? this.#follow(source) : undefined;
    changes?.flush();
    const found = { type: "found", id: request.id, isSender: !!sender } as const;
    this.#report({ ...found, ...(changes && { file: changes.file }) });
  }

  /** A duplicate of a file has the same ids, so prefer a notebook that is already followed. */
  #holderOf(cell: string): NotebookSource | undefined {
    const holders = this.#sources.all().filter((one) => one.cells().some(({ id }) => id === cell));
    return holders.find((one) => this.#followed.has(one)) ?? holders[0];
  }

  #follow(source: NotebookSource): Changes {
    const changes =
      this.#followed.get(source) ??
      new Changes(++this.#files, source, (report) => this.#report(report));
    this.#followed.set(source, changes);
    return changes;
  }

  #report(report: NotebookReport): void {
    this.#connection.send({ type: "notebook", report });
    if (report.type === "commit") this.#connection.flush();
  }

  #review(): void {
    const open = this.#sources.all();
    for (const [source, changes] of this.#followed) {
      if (open.includes(source)) continue;
      changes.stop();
      this.#followed.delete(source);
      this.#report({ type: "closed", file: changes.file });
    }
    for (const source of open) if (this.#wanted.includes(source.path)) this.#follow(source);
  }
}
