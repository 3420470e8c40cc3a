/** A front end's side of `thisNotebook()`. It needs no DOM, and is no part of the runtime. */
import type { NotebookReport, NotebookRequest } from "../../widget/protocol/notebook.js";
import type { Channel, ChannelStatus } from "../front-end.js";
import { Connection } from "../link/connection.js";
import { Changes } from "./changes.js";
import type { NotebookSource, NotebookSources } from "./source.js";

export class Reporter {
  #connection: Connection<NotebookRequest, NotebookReport>;
  #sources: NotebookSources;
  #stopping = new AbortController();
  #followed = new Map<NotebookSource, Changes>();
  #wanted: string[] = [];
  #files = 0;

  /** `name` is the same for this kernel after a reload, and differs from its runtime's. */
  constructor(channel: Channel, sources: NotebookSources, name: string) {
    const { signal } = this.#stopping;
    this.#sources = sources;
    this.#connection = new Connection(channel, name);
    this.#connection.attach(
      {
        receive: (request) => this.#receive(request),
        status: (status) => this.#followChannel(status),
        forgotten: () => this.#start(),
        outdated: () => this.stop(),
      },
      signal,
    );
    sources.watch?.(() => this.#review(), signal);
    globalThis.addEventListener?.("pagehide", () => this.#connection.sayGoodbye(), { signal });
    globalThis.addEventListener?.("pageshow", () => this.#connection.catchUp(), { signal });
    this.#start();
  }

  stop(): void {
    this.#stopping.abort();
    this.#connection.disconnect();
    this.#forgetAll();
  }

  #start(): void {
    this.#forgetAll();
    this.#connection.connect();
  }

  #forgetAll(): void {
    for (const changes of this.#followed.values()) changes.stop();
    this.#followed.clear();
    this.#wanted = [];
  }

  #followChannel(status: ChannelStatus): void {
    if (status === "connected") this.#connection.catchUp();
    if (status !== "closed") return;
    // The kernel may live on, and have another reporter in this page.
    this.#connection.leaveNote();
    this.stop();
  }

  #receive(request: NotebookRequest): void {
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
    this.#connection.send({ ...found, ...(changes && { file: changes.file }) });
  }

  /** A duplicate of a file has the same ids, so one that is followed already goes first. */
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
    this.#connection.send(report);
    if (report.type === "commit") this.#connection.flush();
  }

  #review(): void {
    const open = this.#sources.all();
    for (const [source, changes] of this.#followed) {
      if (open.includes(source)) continue;
      changes.stop();
      this.#followed.delete(source);
      this.#connection.send({ type: "closed", file: changes.file });
    }
    for (const source of open) if (this.#wanted.includes(source.path)) this.#follow(source);
  }
}

/** For a front end where a kernel has just one notebook. */
export function reportNotebook(
  channel: Channel,
  source: NotebookSource,
  signal: AbortSignal,
): void {
  const reporter = new Reporter(
    channel,
    { all: () => [source], senderOf: () => source },
    "notebook",
  );
  signal.addEventListener("abort", () => reporter.stop());
}
