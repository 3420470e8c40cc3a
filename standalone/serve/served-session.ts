/** One session of the engine, with what it shows and the pages that show it. */
import { escapeHtml } from "../../widget/output/edit-html.js";
import { shown } from "../../widget/output/shown.js";
import { type Envelope, PROTOCOL_VERSION } from "../../widget/protocol/messages.js";
import { PROMPT_CLASS } from "../../widget/protocol/web.js";
import { configure, settings } from "../../widget/settings.js";
import type { Program, ProgramSession } from "../engine/index.js";
import { CellOutputs } from "./cell-outputs.js";

const RENDER_PATIENCE_MS = 200;
/** Of the outputs of one turn, the first few are sent at once, and then those so far at intervals. */
const EARLY_OUTPUTS = 4;
const BUSY_MS = 100;
const ENDINGS: Record<string, string> = {
  loop: "This session was ended, because its code ran on without a pause.",
  exit: "The notebook has ended this session.",
};

export interface PageRequest {
  url: string;
  headers: Headers;
}

export interface Watcher {
  /** An output, or how far the cells have run, has changed. */
  changed(): void;
  ended(reason: string): void;
}

export class ServedSession {
  readonly outputs: CellOutputs = new CellOutputs(() => this.#announce());
  readonly watchers: Set<Watcher> = new Set();
  /** Where the bridge's envelopes go, by the client that they name. */
  readonly receivers: Map<string, (envelope: Envelope, buffers: Uint8Array[]) => void> = new Map();
  /** The cells before this index have run, or never will. */
  finishedUpTo = 0;
  /** False once a cell has only its result left to show. */
  isEvaluating = false;
  ending: string | undefined;
  #session: ProgramSession;
  #questions = new Map<number, (text: string) => void>();
  #willAnnounce = false;
  #earlyAnnouncements = 0;
  #announcedAt = 0;

  constructor(program: Program, visitor: PageRequest | undefined, uploadBytes: number) {
    this.#session = program.start({
      visitor,
      interactive: true,
      trusted: false,
      cellStarted: (index) => {
        this.finishedUpTo = index;
        this.isEvaluating = true;
        this.outputs.setRunning(index, true);
      },
      output: (index, output) => {
        this.outputs.add(index, output);
        this.#announceDespiteWork();
      },
      cellEvaluated: () => {
        this.isEvaluating = false;
      },
      cellFinished: (index) => {
        this.finishedUpTo = index + 1;
        this.outputs.setRunning(index, false);
      },
      prompt: ({ index, message, password }) => this.#ask(index, message, password),
      send: (envelope, buffers) => this.receivers.get(envelope.client)?.(envelope, buffers),
      ended: (reason) => {
        this.ending = ENDINGS[reason] ?? "This session has ended.";
        for (const watcher of this.watchers) watcher.ended(this.ending);
      },
    });
    this.#session.enter(() => configure({ maxRequestBytes: uploadBytes }));
    void this.#session.done.then(() => {
      this.finishedUpTo = Number.POSITIVE_INFINITY;
      this.#announce();
    });
  }

  get mark(): string {
    return this.#session.mark;
  }

  get isAsking(): boolean {
    return this.#questions.size > 0;
  }

  /** A notebook may have changed it with `configure`. */
  get uploadBytes(): number {
    return this.ending ? 0 : this.#session.enter(() => settings().maxRequestBytes);
  }

  /** The style sheets that its code has asked for so far. */
  get styles(): string[] {
    return this.#session.assets.flatMap(({ kind, text }) => (kind === "style" && text) || []);
  }

  /** Takes components' present HTML for a new page. Pages that are open follow them by patches. */
  async refresh(): Promise<void> {
    if (this.ending) return;
    const updating = this.#session.enter(async () => {
      for await (const update of shown().updates()) this.outputs.update(update);
    });
    // A render that fails or takes long is shown once the page has connected.
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, RENDER_PATIENCE_MS);
      const settle = (): void => resolve(clearTimeout(timer));
      updating.then(settle, settle);
    });
  }

  receive(envelope: Envelope, buffers: Uint8Array[]): void {
    this.#session.receive(envelope, buffers);
  }

  /** Ends the requests and streams of a page that will not come back. */
  dismiss(client: string): void {
    this.receivers.delete(client);
    this.receive({ cellwire: PROTOCOL_VERSION, client, kind: "bye" }, []);
  }

  answer(id: number, text: string): void {
    this.#questions.get(id)?.(text);
  }

  end(): void {
    void this.#session.end();
  }

  #ask(index: number, message: string, isPassword: boolean): Promise<string> {
    const type = isPassword ? "password" : "text";
    const { id, remove } = this.outputs.show(
      index,
      `<form class="${PROMPT_CLASS}"><label>${escapeHtml(message)} ` +
        `<input type="${type}" autocomplete="off"></label><button>OK</button></form>`,
    );
    return new Promise((resolve) => {
      this.#questions.set(id, (text) => {
        this.#questions.delete(id);
        remove();
        // As in Jupyter, the question and its answer stay.
        const line = `${message.trimEnd()} ${isPassword ? "········" : text}\n`;
        this.outputs.add(index, { type: "stream", name: "stdout", text: line });
        resolve(text);
      });
    });
  }

  #announce(): void {
    if (this.#willAnnounce) return;
    this.#willAnnounce = true;
    setImmediate(() => {
      this.#willAnnounce = false;
      this.#earlyAnnouncements = 0;
      for (const watcher of this.watchers) watcher.changed();
    });
  }

  /** The code that made an output may work on for long before the event loop turns. */
  #announceDespiteWork(): void {
    const now = performance.now();
    if (this.#earlyAnnouncements++ >= EARLY_OUTPUTS && now - this.#announcedAt < BUSY_MS) return;
    this.#announcedAt = now;
    for (const watcher of this.watchers) watcher.changed();
  }
}
