import {
  type NotebookCell,
  type NotebookCellOutput,
  NotebookCellOutputItem,
  type NotebookDocument,
  type NotebookEditor,
  type NotebookRendererMessaging,
  window,
} from "vscode";
import { storedIdOf } from "../js/outputs/stored-id.js";
import type { Dialog, FromPage, LiveOutput, ToPage } from "../widget/protocol/vscode.js";
import type { OutputEditor } from "./output-editor.js";

/** VS Code saves after 1.75 s in any case. What is stored later leaves the notebook dirty. */
const COLLECT_MS = 3000;
const DIRTY_DELAY_MS = 300;

/** Modal, since a notification would make links of the question's text. */
const DIALOGS: Record<Dialog, (text: string) => Thenable<string | undefined>> = {
  alert: (text) => window.showInformationMessage(text, { modal: true }),
  confirm: (text) => window.showWarningMessage(text, { modal: true }, "OK"),
  prompt: (text) => window.showInputBox({ title: text, ignoreFocusOut: true }),
};

/** A kernel's bridge, once its first live output has opened it. */
export interface Bridge {
  session: string;
  runtime: string;
  send(envelope: unknown): void;
}

interface Stored {
  cell: NotebookCell;
  output: NotebookCellOutput;
  id: string;
  html: string;
}

/** The pages that show one notebook's outputs: one for each editor of it. */
export class Pages {
  readonly #notebook: NotebookDocument;
  readonly #messaging: NotebookRendererMessaging;
  readonly #outputs: OutputEditor;
  /** The one that the user last changed an output in comes last. */
  readonly #editors = new Set<NotebookEditor>();
  readonly #decoded = new WeakMap<Uint8Array, string>();
  readonly #collecting = new Map<number, (outputs: LiveOutput[]) => void>();
  #bridge: Bridge | undefined;
  #shared = new Map<string, string>();
  #collected = 0;
  #hasBeenLive = false;
  #isDirty = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    notebook: NotebookDocument,
    messaging: NotebookRendererMessaging,
    outputs: OutputEditor,
  ) {
    this.#notebook = notebook;
    this.#messaging = messaging;
    this.#outputs = outputs;
  }

  open(bridge: Bridge): void {
    this.#bridge = bridge;
    this.#hasBeenLive = true;
    for (const editor of this.#editors) this.#start(editor);
    this.greet();
  }

  /** Finds pages whose "ready" went unheard, as when the extension host has been restarted. */
  greet(): void {
    for (const editor of window.visibleNotebookEditors) {
      if (editor.notebook === this.#notebook && !this.#editors.has(editor))
        void this.#messaging.postMessage({ type: "hello" } satisfies ToPage, editor);
    }
  }

  deliver(envelope: unknown): void {
    if (this.#bridge) this.#post({ type: "envelope", session: this.#bridge.session, envelope });
  }

  close(): void {
    if (this.#bridge) this.#post({ type: "closed", session: this.#bridge.session });
    this.#bridge = undefined;
  }

  receive(editor: NotebookEditor, message: FromPage): void {
    if (message.type === "ready" && message.isNew && this.#editors.has(editor))
      this.#catchUp(editor);
    if (message.type === "dirty") this.#editors.delete(editor);
    this.#editors.add(editor);
    if (message.type === "ready") this.#start(editor);
    else if (message.type === "collected") this.#collecting.get(message.id)?.(message.outputs);
    else if (message.type === "ask") void this.#ask(editor, message);
    else if (message.type === "envelope") {
      if (message.session === this.#bridge?.session) this.#bridge.send(message.envelope);
    } else if (message.type === "dirty") {
      this.#isDirty = true;
      this.markNotebookDirty();
    } else if (this.#isDirty) void this.store();
  }

  /** Only an edit makes a notebook dirty, so the first change after a save is stored soon. */
  markNotebookDirty(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      if (this.#isDirty && !this.#notebook.isDirty) void this.store();
    }, DIRTY_DELAY_MS);
  }

  /** Tells the pages of changes to what is stored, so that they know of outputs not yet drawn. */
  share(): void {
    if (!this.#hasBeenLive) return;
    const before = this.#shared;
    this.#shared = new Map([...this.#stored()].map(({ id, html }) => [id, html]));
    this.#postStored([
      ...[...this.#shared].filter(([id, html]) => before.get(id) !== html),
      ...[...before.keys()].flatMap((id): [string, null][] =>
        this.#shared.has(id) ? [] : [[id, null]],
      ),
    ]);
  }

  /** Writes the outputs into the document as they are shown. */
  async store(): Promise<void> {
    const live = new Map<string, LiveOutput>();
    this.#isDirty = false;
    await this.#outputs.settled();
    const editors = this.#hasBeenLive ? [...this.#editors] : [];
    for (const outputs of await Promise.all(editors.map((editor) => this.#collect(editor))))
      for (const output of outputs) live.set(output.id, output);
    await this.#outputs.settled();
    for (const { cell, output, id, html } of live.size > 0 ? this.#stored() : []) {
      const now = live.get(id);
      if (!now || now.html === html) continue;
      const items = [
        NotebookCellOutputItem.text(now.html, "text/html"),
        NotebookCellOutputItem.text(now.text, "text/plain"),
        ...output.items.filter(({ mime }) => mime !== "text/html" && mime !== "text/plain"),
      ];
      this.#outputs.edit(cell, (execution) => execution.replaceOutputItems(items, output));
    }
    await this.#outputs.settled();
  }

  *#stored(): Iterable<Stored> {
    for (const cell of this.#notebook.getCells()) {
      for (const output of cell.outputs) {
        const data = output.items.find(({ mime }) => mime === "text/html")?.data;
        if (!data) continue;
        const html = this.#decoded.get(data) ?? new TextDecoder().decode(data);
        this.#decoded.set(data, html);
        const id = storedIdOf(html);
        if (id) yield { cell, output, id, html };
      }
    }
  }

  #collect(editor: NotebookEditor): Promise<LiveOutput[]> {
    const id = ++this.#collected;
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        finish([]);
        this.#isDirty = true;
        void window.showWarningMessage(
          "Cellwire's outputs did not answer in time, so their latest changes are not stored yet.",
        );
      }, COLLECT_MS);
      const finish = (outputs: LiveOutput[]): void => {
        clearTimeout(timer);
        this.#collecting.delete(id);
        resolve(outputs);
      };
      this.#collecting.set(id, finish);
      void this.#postTo(editor, { type: "collect", id }).then((isSent) => isSent || finish([]));
    });
  }

  /** VS Code fills a reloaded page with each output as it first drew it. */
  #catchUp(editor: NotebookEditor): void {
    this.share();
    void this.#postTo(editor, { type: "reloaded", outputs: [...this.#shared] });
    this.#outputs.redrawChanged(this.#notebook.getCells());
  }

  #start(editor: NotebookEditor): void {
    if (!this.#bridge) return;
    const { session, runtime: source } = this.#bridge;
    this.share();
    void this.#postTo(editor, { type: "start", session, source });
    const changes = [...this.#shared].filter(([id]) => id.startsWith(`${session}.`));
    void this.#postTo(editor, { type: "stored", session, changes });
  }

  #postStored(changes: [string, string | null][]): void {
    for (const session of new Set(changes.map(([id]) => id.split(".")[0] as string))) {
      const own = changes.filter(([id]) => id.startsWith(`${session}.`));
      this.#post({ type: "stored", session, changes: own });
    }
  }

  async #ask(editor: NotebookEditor, message: FromPage & { type: "ask" }): Promise<void> {
    const { session, id, dialog, question } = message;
    const answer = await DIALOGS[dialog](question);
    await this.#postTo(editor, { type: "answer", session, id, answer: answer ?? null });
  }

  #post(message: ToPage): void {
    for (const editor of this.#editors) void this.#postTo(editor, message);
  }

  async #postTo(editor: NotebookEditor, message: ToPage): Promise<boolean> {
    const isSent = await this.#messaging.postMessage(message, editor);
    if (!isSent) this.#editors.delete(editor);
    return isSent;
  }
}
