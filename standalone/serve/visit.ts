/** One browser's stay at one address: its session, and its pages. */
import type { Envelope } from "../../widget/protocol/messages.js";
import type { Allowance } from "./allowance.js";
import type { App } from "./app.js";
import { unguessable } from "./cookies.js";
import { type Limits, PAGES_PER_VISITOR } from "./limits.js";
import { Meter, Refusal } from "./meter.js";
import type { ServedSession } from "./served-session.js";

const SAVE_PATIENCE_MS = 2000;
const MAX_CLIENT_LENGTH = 100;

export interface Socket {
  deliver(envelope: Envelope, buffers: Uint8Array[]): void;
  askToSave(): void;
  close(code: number, reason?: string): void;
}

/** A page's end of the link. It outlives a socket that drops, so that nothing under way is lost. */
export interface Page {
  meter: Meter;
  socket: Socket | undefined;
}

export interface VisitParts {
  /** The id in the browser's cookie. */
  owner: string;
  address: string;
  app: App;
  session: ServedSession;
  isShared: boolean;
  allowance: Allowance;
  limits: Limits;
}

export class Visit {
  readonly id: string = unguessable();
  readonly parts: VisitParts;
  readonly sockets: Set<Socket> = new Set();
  /** Frees it, while no page is connected. */
  timer: NodeJS.Timeout | undefined;
  #pages = new Map<string, Page>();
  /** It comes from a browser, so only that browser gets it back, even under `--shared`. */
  #saved: string | undefined;
  #saving: { done: Promise<void>; settle(): void } | undefined;

  constructor(parts: VisitParts) {
    this.parts = parts;
  }

  get isBusy(): boolean {
    return [...this.#pages.values()].some(({ socket, meter }) => socket && meter.isBusy);
  }

  /** What swaps have made of the outputs. Only pages know that, so the newest is asked. */
  async savedOutputs(): Promise<string | undefined> {
    const newest = [...this.sockets].at(-1);
    if (newest && !this.#saving) {
      let settle = (): void => {};
      const done = new Promise<void>((resolve) => {
        const timer = setTimeout(() => settle(), SAVE_PATIENCE_MS);
        settle = (): void => {
          this.#saving = undefined;
          resolve(clearTimeout(timer));
        };
      });
      this.#saving = { done, settle };
      newest.askToSave();
    }
    await this.#saving?.done;
    return this.#saved;
  }

  save(outputs: string): void {
    this.#saved = outputs;
    this.#saving?.settle();
  }

  /** The page with this name on the link, which from now on is reached through `socket`. */
  page(client: string, socket: Socket): Page {
    const page = this.#pages.get(client) ?? this.#admit(client);
    page.socket = socket;
    return page;
  }

  disconnect(socket: Socket): void {
    this.sockets.delete(socket);
    this.#saving?.settle();
    for (const page of this.#pages.values()) if (page.socket === socket) page.socket = undefined;
  }

  dismiss(client: string): void {
    const page = this.#pages.get(client);
    if (!page) return;
    this.#pages.delete(client);
    page.meter.close();
    this.parts.session.dismiss(client);
  }

  close(code: number, reason?: string): void {
    clearTimeout(this.timer);
    for (const socket of this.sockets) socket.close(code, reason);
    for (const client of this.#pages.keys()) this.dismiss(client);
    if (!this.parts.isShared) this.parts.session.end();
  }

  #admit(client: string): Page {
    const { session, allowance, limits } = this.parts;
    if (client.length > MAX_CLIENT_LENGTH) throw new RangeError("a page's name is too long");
    if (session.receivers.has(client)) throw new Refusal("That page is another visitor's.");
    // Each socket speaks for one page, so some page here has none.
    const [absent] = [...this.#pages].find(([, { socket }]) => !socket) ?? [];
    if (absent !== undefined && this.#pages.size >= PAGES_PER_VISITOR) this.dismiss(absent);
    allowance.spend(1);
    const meter = new Meter(allowance, {
      messageBytes: limits.messageBytes,
      uploadBytes: () => session.uploadBytes,
    });
    const page: Page = { meter, socket: undefined };
    this.#pages.set(client, page);
    session.receivers.set(client, (envelope, buffers) => {
      if (envelope.kind === "frame") meter.outgoing(envelope);
      page.socket?.deliver(envelope, buffers);
    });
    return page;
  }
}
