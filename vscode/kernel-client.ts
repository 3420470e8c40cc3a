import {
  CancellationTokenSource,
  type NotebookCellExecution,
  type NotebookCellOutput,
  type NotebookDocument,
  type Uri,
  window,
} from "vscode";
import type { Output, RichOutput } from "../cells/host.js";
import type { Json } from "../kernel/wire/messages.js";
import type { PipeMessage } from "../kernel/wire/pipe.js";
import { OutputGroup } from "../notebook/outputs.js";
import type { Installation } from "./installation.js";
import { type KernelDelegate, KernelProcess } from "./kernel-process.js";
import { reportNotebook } from "./live-notebook.js";
import { idOf } from "./notebooks.js";
import { OutputArea } from "./output-area.js";
import type { OutputEditor } from "./output-editor.js";
import type { Pages } from "./pages.js";

const OUTPUT_TYPE = /^(stream|error|clear_output|(update_)?display_data|execute_result)$/;

interface Parts extends Pick<KernelDelegate, "log" | "died"> {
  installation: Installation;
  folder: string;
  editor: OutputEditor;
  pages: Pages;
}

interface Running {
  id: string;
  execution: NotebookCellExecution;
  /** Closes its input box. */
  ending: CancellationTokenSource;
  finish(success: boolean): void;
}

/** Runs cells in one kernel, and carries what it says to the outputs and the pages. */
export class KernelClient {
  readonly #parts: Parts;
  readonly #process: KernelProcess;
  /** By the id of the request, for each cell's latest run. */
  readonly #areas = new Map<string, { area: OutputArea; cellId: string }>();
  readonly #group = new OutputGroup<NotebookCellOutput>();
  readonly #cellsByCount = new Map<number, Uri>();
  #running: Running | undefined;
  #notebook: NotebookDocument | undefined;
  #hub: { commId: unknown; receive(content: unknown): void } | undefined;
  readonly #ending = new AbortController();

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#process = new KernelProcess(parts.installation, parts.folder, {
      message: (message) => this.#receive(message),
      log: parts.log,
      died: (how) => {
        this.#end(`The kernel ${how}. Its variables are lost.`);
        parts.died(how);
      },
    });
  }

  /** Resolves to whether the cell succeeded. Call it for one cell at a time. */
  run(execution: NotebookCellExecution): Promise<boolean> {
    const { cell } = execution;
    this.#notebook = cell.notebook;
    const cellId = idOf(cell);
    const present = new Set(cell.notebook.getCells().map(idOf));
    const deletedCells: string[] = [];
    for (const [id, earlier] of this.#areas) {
      const isDeleted = earlier.area.cell.index < 0 && !present.has(earlier.cellId);
      if (isDeleted) deletedCells.push(earlier.cellId);
      if (!isDeleted && earlier.area.cell !== cell) continue;
      earlier.area.forget();
      this.#areas.delete(id);
    }
    // The queue is the extension's, so the kernel has none to abort.
    const content = { code: cell.document.getText(), allow_stdin: true, stop_on_error: false };
    const id = this.#process.send("shell", "execute_request", content, { cellId, deletedCells });
    this.#parts.editor.start(execution);
    const area = new OutputArea(cell, {
      editor: this.#parts.editor,
      group: this.#group,
      cellOf: (count) => this.#cellsByCount.get(count),
    });
    this.#areas.set(id, { area, cellId });
    return new Promise((finish) => {
      this.#running = { id, execution, finish, ending: new CancellationTokenSource() };
    });
  }

  ask(type: string, content: Json): Promise<Json | undefined> {
    return this.#process.ask(type, content);
  }

  interrupt(): void {
    this.#process.send("control", "interrupt_request", {});
  }

  stop(): void {
    this.#process.stop();
    this.#end("The kernel was stopped.");
  }

  #end(reason: string): void {
    this.#ending.abort();
    this.#parts.pages.close();
    const error = { ename: "KernelStopped", evalue: reason, traceback: [reason] };
    this.#areas.get(this.#running?.id ?? "")?.area.apply({ type: "error", ...error });
    this.#finish(false);
  }

  #finish(success: boolean): void {
    const running = this.#running;
    this.#running = undefined;
    this.#parts.editor.end(success);
    running?.ending.cancel();
    running?.finish(success);
  }

  #receive({ type, parent, content }: PipeMessage): void {
    const area = this.#areas.get(parent.msg_id ?? "")?.area;
    const running = this.#running?.id === parent.msg_id ? this.#running : undefined;
    if (type.startsWith("comm_")) this.#receiveComm(type, content);
    else if (OUTPUT_TYPE.test(type)) {
      const output = {
        ...content,
        type,
        displayId: Object(content.transient).display_id,
      } as Output;
      if (area) area.apply(output);
      else this.#group.update(output);
    } else if (!running) return;
    else if (type === "input_request") void this.#prompt(running, content);
    else if (type === "execute_input") {
      running.execution.executionOrder = Number(content.execution_count);
      this.#cellsByCount.set(Number(content.execution_count), running.execution.cell.document.uri);
    } else if (type === "execute_reply") {
      for (const { data } of (content.payload ?? []) as RichOutput[])
        area?.apply({ type: "display_data", data, metadata: {} });
      this.#finish(content.status === "ok");
    }
  }

  /** There is no widget manager here, so the only widget that works is the hub's. */
  #receiveComm(type: string, { comm_id, data }: Json): void {
    const { state, method, content } = Object(data);
    if (method === "custom" && comm_id === this.#hub?.commId) this.#hub?.receive(content);
    if (type !== "comm_open" || state?._anywidget_id !== "cellwire" || !this.#notebook) return;
    const { pages, installation } = this.#parts;
    const send = (content: unknown): void =>
      void this.#process.send("shell", "comm_msg", {
        comm_id,
        data: { method: "custom", content },
      });
    const report = reportNotebook(this.#notebook, send, this.#ending.signal);
    this.#hub = {
      commId: comm_id,
      receive(content): void {
        report(content);
        pages.deliver(content);
      },
    };
    pages.open({ session: state.session, runtime: installation.runtime, send });
  }

  async #prompt({ ending }: Running, { prompt, password }: Json): Promise<void> {
    const options = { title: String(prompt), password: password === true, ignoreFocusOut: true };
    const value = await window.showInputBox(options, ending.token);
    if (ending.token.isCancellationRequested) return;
    if (value === undefined) this.interrupt();
    else this.#process.send("stdin", "input_reply", { value });
  }
}
