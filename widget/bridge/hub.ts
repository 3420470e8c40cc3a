import { randomBytes } from "node:crypto";
import { type Host, perHost, type Session } from "../../cells/host.js";
import { Model, restoreListeners } from "../anywidget/model.js";
import { currentCell } from "../cells.js";
import type { LiveView } from "../component/live-view.js";
import { decodeEnvelope } from "../protocol/decode.js";
import { type Asset, type Command, type Payload, PROTOCOL_VERSION } from "../protocol/messages.js";
import { settings, settingsListeners } from "../settings.js";
import { askForWidgetManager, type BrowserFiles, readBrowserFiles } from "./browser-files.js";
import { Client, sizeOf, type Verdict } from "./client.js";
import { Departure } from "./departure.js";

/** How long after the bridge opens kernel code waits for a first browser. */
export const FIRST_BROWSER_MS = 5000;
const ASSETS_FIRST_MS = 400;
const MAX_BACKLOG_SIZE = 64 * 1024 * 1024;

interface Waiting {
  command: Command;
  settle(verdict: Verdict | Promise<Verdict>): void;
}

export interface HubObserver {
  connected(client: Client): void;
  /** The widget has been opened, or a front end has closed it. */
  widgetChanged(isOpen: boolean): void;
}

/** The kernel's one widget, and the browser pages connected through it. */
export class Hub {
  /** Marks this kernel's outputs, so that those of an earlier one never reach its routes. */
  readonly session: string = randomBytes(6).toString("hex");
  readonly departure: Departure;
  observer: HubObserver | undefined;
  /** Carries the messages where there is no Jupyter, and so no widget. */
  readonly #direct: Session | undefined;
  #model: Model | undefined;
  #firstBrowser: NodeJS.Timeout | undefined;
  /** Read once, so that an upgrade on disk does not reach a running kernel by halves. */
  #files: BrowserFiles | undefined;
  #mayLackManager = true;
  #clients = new Map<string, Client>();
  /** One that failed stays, without its promise: outputs have counted it among their libraries. */
  #assets = new Map<string, { asset: Asset; command: Command; loaded?: Promise<void> }>();
  #backlog = new Set<Waiting>();
  #backlogSize = 0;
  #expectsBrowser = false;
  #welcomed: (() => void) | undefined;

  constructor(host: Host) {
    this.departure = new Departure(host);
    this.#direct = host.session;
    this.#direct?.onEnd(() => {
      clearTimeout(this.#firstBrowser);
      // Code that awaits a swap goes on, so that it reaches its `finally` blocks.
      this.#dropBacklog();
      for (const client of this.#clients.values()) client.close();
    });
    settingsListeners().add(() => {
      for (const client of this.#ready()) this.#sendSettings(client);
      this.#flush();
    });
    // A page that refused the widget has a manager now, or has been reloaded.
    restoreListeners().add(() => this.#files && this.open());
  }

  /** How many scripts and modules have been asked for. Every page loads them in the same order. */
  get libraryCount(): number {
    return [...this.#assets.values()].filter(({ asset }) => asset.kind !== "style").length;
  }

  /** What every page has to load, in its order. */
  get assets(): Asset[] {
    return [...this.#assets.values()].map(({ asset }) => asset);
  }

  get clients(): Iterable<Client> {
    return this.#clients.values();
  }

  get isAttached(): boolean {
    return this.#ready().length > 0;
  }

  /** Whether a browser is attached, or may be about to be. */
  get hasAudience(): boolean {
    return this.isAttached || (this.#expectsBrowser && !!currentCell()?.interactive);
  }

  /**
   * The widget's module is only a loader, and the runtime follows as a message: state is what
   * nbclient and JupyterLab may save in the notebook.
   */
  open(): void {
    if (this.#direct && !this.#firstBrowser) this.#expectBrowser();
    if (this.#direct || this.#model) return;
    this.#files ??= readBrowserFiles();
    const { loader, build } = this.#files;
    this.#model = new Model(
      { _anywidget_id: "cellwire", _esm: loader, build, session: this.session },
      {
        message: (content, buffers) => this.receive(content, buffers),
        closed: () => {
          this.#model = undefined;
          for (const client of this.#clients.values()) client.close();
          this.observer?.widgetChanged(false);
          if (this.#mayLackManager && currentCell()?.interactive) askForWidgetManager();
          this.#mayLackManager = false;
        },
      },
    );
    this.observer?.widgetChanged(true);
    this.#expectBrowser();
  }

  #expectBrowser(): void {
    this.#expectsBrowser = true;
    this.#firstBrowser = setTimeout(() => {
      this.#expectsBrowser = false;
      for (const waiting of this.#backlog) waiting.settle("unheard");
    }, FIRST_BROWSER_MS).unref();
  }

  /**
   * Waits a moment for a browser that is about to connect, if it has assets to load. A style sheet
   * that follows its output makes the page flash, and lay that output out twice.
   */
  assetsSent(): Promise<void> | undefined {
    // A served page has them in its head.
    if (this.#direct) return;
    if (this.#assets.size === 0 || this.#welcomed || this.isAttached || !this.hasAudience) return;
    return new Promise((resolve) => {
      this.#welcomed = resolve;
      setTimeout(resolve, ASSETS_FIRST_MS);
    });
  }

  /** Sends what is due now, for kernel code that will not yield for a while. */
  #flush(): void {
    for (const client of this.#ready()) client.flush();
  }

  /**
   * Shows views as they are now, from code that does not yield. Frames would stop when their window
   * is full, and leave out a view that the browser has yet to ask for. False if no browser listens.
   */
  preview(views: LiveView[]): boolean {
    const listeners = this.#ready();
    for (const client of listeners) for (const view of views) client.preview(view);
    return listeners.length > 0;
  }

  /** Resolves once a browser has carried the command out, or when none is there to do so. */
  async order(command: Command): Promise<void> {
    this.open();
    const verdict = await (this.isAttached ? this.#broadcast(command) : this.#defer(command));
    if (verdict instanceof Error) throw new Error(`[cellwire] ${verdict.message}`);
  }

  /** Loads an asset in every page, now and after a reload, once. */
  load(asset: Asset): Promise<void> {
    const key = JSON.stringify(asset);
    const known = this.#assets.get(key);
    if (known?.loaded) return known.loaded;
    const command: Command = { action: "load", asset };
    const loaded = this.order(command).catch((error: unknown) => {
      this.#assets.set(key, { asset, command });
      throw error;
    });
    this.#assets.set(key, { asset, command, loaded });
    this.#flush();
    return loaded;
  }

  #ready(): Client[] {
    return [...this.#clients.values()].filter((client) => client.isReady);
  }

  /** One page that carries it out is enough: another tab may lack the output. */
  #broadcast(command: Command): Promise<Verdict> {
    return new Promise((resolve) => {
      const verdicts = this.#ready().map(async (client) => {
        const verdict = await client.order(command);
        if (verdict === "done") resolve(verdict);
        return verdict;
      });
      void Promise.all(verdicts).then((all) =>
        resolve(all.find((verdict) => verdict instanceof Error) ?? "unheard"),
      );
    });
  }

  #defer(command: Command): Promise<Verdict> {
    return new Promise((settle) => {
      this.#backlog.add({ command, settle });
      this.#backlogSize += sizeOf(command);
      if (this.#backlogSize > MAX_BACKLOG_SIZE) this.#dropBacklog();
      if (!this.hasAudience) settle("unheard");
    });
  }

  #dropBacklog(): void {
    for (const waiting of this.#backlog) waiting.settle("unheard");
    this.#backlog.clear();
    this.#backlogSize = 0;
  }

  #post(client: string, payload: Payload, buffers: Uint8Array[] = []): void {
    const envelope = { cellwire: PROTOCOL_VERSION, client, ...payload };
    (this.#direct ?? this.#model)?.send(envelope, buffers);
  }

  receive(content: unknown, buffers: Uint8Array[]): void {
    try {
      const envelope = decodeEnvelope(content);
      const client = this.#clients.get(envelope.client);
      if (envelope.kind === "hello") this.#greet(envelope.client);
      else if (envelope.kind === "bye") this.#seeOff(client);
      else if (envelope.kind !== "frame")
        throw new Error(`only a kernel may send ${envelope.kind}`);
      else if (client) client.accept(envelope, buffers);
      else if (envelope.ack === 0)
        this.#admit(envelope.client, envelope.styles).accept(envelope, buffers);
      else this.#post(envelope.client, { kind: "unknown-client" });
    } catch (error) {
      const { client } = Object(content);
      const reason = (error as Error).message;
      this.#post(typeof client === "string" ? client : "", { kind: "refused", reason });
    }
  }

  #greet(id: string): void {
    if (!this.#files) throw new Error("this page has to bring its own runtime");
    this.#post(id, { kind: "runtime", source: this.#files.runtime });
  }

  #seeOff(client: Client | undefined): void {
    client?.close();
    if (client && this.#clients.size === 0) this.departure.note();
  }

  #admit(id: string, styles = 0): Client {
    this.departure.forget();
    // A new page is often an old one reloaded, whose goodbye was lost. A server knows that
    // from its sockets, and may have thousands of pages in one session.
    if (!this.#direct) for (const other of this.#clients.values()) other.probe();
    const client: Client = new Client({
      post: (payload, buffers) => this.#post(id, payload, buffers),
      ready: () => this.#welcome(client, styles),
      gone: () => this.#clients.delete(id),
    });
    this.#clients.set(id, client);
    this.observer?.connected(client);
    return client;
  }

  #welcome(client: Client, styles: number): void {
    this.#expectsBrowser = false;
    this.#sendSettings(client);
    const sheets = [...this.#assets.values()].filter(
      ({ asset }) => asset.kind === "style" && asset.text,
    );
    const inPage = new Set(sheets.slice(0, styles).map(({ command }) => command));
    const waiting = new Set([...this.#backlog].map(({ command }) => command));
    for (const { command } of this.#assets.values()) {
      if (!waiting.has(command) && !inPage.has(command)) void client.order(command);
    }
    for (const { command, settle } of this.#backlog)
      settle(inPage.has(command) ? "done" : client.order(command));
    this.#dropBacklog();
    client.flush();
    this.#welcomed?.();
    // Node loads its fetch classes on first use, which would add some 35 ms to the first click.
    setImmediate(() => Request);
  }

  #sendSettings(client: Client): void {
    const { htmx, htmx2 } = settings();
    client.send({ type: "settings", settings: { htmx, htmx2 } });
  }
}

export const hub: () => Hub = perHost((host) => new Hub(host));
