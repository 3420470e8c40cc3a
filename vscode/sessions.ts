import {
  commands,
  type Disposable,
  type NotebookController,
  NotebookControllerAffinity,
  type NotebookDocument,
  notebooks,
  type OutputChannel,
  window,
  workspace,
} from "vscode";
import {
  adopt,
  LANGUAGES,
  NOTEBOOK_TYPE,
  namesCellwire,
  onClosed,
  suitsCellwire,
} from "./notebooks.js";
import { type Services, Session } from "./session.js";

const NOT_OURS =
  "This notebook is for another language, so Cellwire leaves it as it is. Select another kernel.";

/** Offers Cellwire as a kernel, and keeps a session for each notebook that suits it. */
export class Sessions implements Disposable {
  readonly #log: OutputChannel;
  readonly #changed: () => void;
  readonly #messaging = notebooks.createRendererMessaging("cellwire");
  readonly #sessions = new Map<NotebookDocument, Session>();
  readonly #selections = new Map<NotebookDocument, boolean>();
  readonly #disposables: Disposable[];
  #services: Services | undefined;
  #noKernel: NotebookController | undefined;

  /** `changed` tells that `runs` may now answer otherwise. */
  constructor(log: OutputChannel, changed: () => void) {
    this.#log = log;
    this.#changed = changed;
    this.#disposables = [
      workspace.onDidOpenNotebookDocument((notebook) => this.#offer(notebook)),
      onClosed((notebook) => this.#close(notebook)),
      workspace.onDidChangeNotebookDocument(({ notebook, metadata }) => {
        if (metadata) this.#offer(notebook);
        this.#sessions.get(notebook)?.pages.share();
      }),
      workspace.onWillSaveNotebookDocument((event) => {
        const session = this.of(event.notebook);
        if (session) event.waitUntil(session.prepareToSave());
      }),
      workspace.onDidSaveNotebookDocument((notebook) =>
        this.#sessions.get(notebook)?.pages.markNotebookDirty(),
      ),
      this.#messaging.onDidReceiveMessage(({ editor, message }) =>
        this.#sessions.get(editor.notebook)?.pages.receive(editor, message),
      ),
      window.onDidChangeVisibleNotebookEditors((editors) => {
        for (const { notebook } of editors) this.#sessions.get(notebook)?.pages.greet();
      }),
      window.onDidChangeActiveNotebookEditor(() => this.#update()),
    ];
  }

  start(): void {
    for (const notebook of workspace.notebookDocuments) this.#offer(notebook);
  }

  /** The session of a notebook that is Cellwire's to run. */
  of(notebook: NotebookDocument | undefined): Session | undefined {
    const isOurs = notebook && (this.#selections.get(notebook) ?? namesCellwire(notebook));
    return isOurs && suitsCellwire(notebook) ? this.#sessions.get(notebook) : undefined;
  }

  dispose(): void {
    for (const session of this.#sessions.values()) session.stop();
    this.#noKernel?.dispose();
    for (const disposable of this.#disposables) disposable.dispose();
  }

  #offer(notebook: NotebookDocument): void {
    if (suitsCellwire(notebook)) this.#addSession(notebook);
    this.#update();
  }

  #addSession(notebook: NotebookDocument): void {
    this.#services ??= this.#createServices();
    if (!this.#sessions.has(notebook))
      this.#sessions.set(notebook, new Session(notebook, this.#services));
    if (namesCellwire(notebook))
      this.#services.controller.updateNotebookAffinity(
        notebook,
        NotebookControllerAffinity.Preferred,
      );
  }

  #createServices(): Services {
    const controller = notebooks.createNotebookController("cellwire", NOTEBOOK_TYPE, "Cellwire");
    controller.description = "TypeScript and JSX on Node";
    controller.supportedLanguages = LANGUAGES;
    controller.supportsExecutionOrder = true;
    controller.executeHandler = (cells, notebook) => this.of(notebook)?.run(cells);
    controller.interruptHandler = (notebook) => this.of(notebook)?.interrupt();
    controller.onDidChangeSelectedNotebooks(({ notebook, selected }) => {
      if (!notebook.isClosed) this.#select(notebook, selected);
    });
    this.#disposables.push(controller);
    return { controller, messaging: this.#messaging, log: this.#log };
  }

  #select(notebook: NotebookDocument, isSelected: boolean): void {
    this.#selections.set(notebook, isSelected);
    this.#offer(notebook);
    if (!isSelected) this.#sessions.get(notebook)?.stop();
    else if (suitsCellwire(notebook)) void adopt(notebook);
    else void window.showWarningMessage(NOT_OURS);
  }

  #close(notebook: NotebookDocument): void {
    this.#sessions.get(notebook)?.stop();
    if (!notebook.isClosed) return;
    this.#sessions.delete(notebook);
    this.#selections.delete(notebook);
    this.#update();
  }

  #update(): void {
    this.#keepFromOthers();
    const notebook = window.activeNotebookEditor?.notebook;
    const isActive = this.of(notebook) !== undefined;
    void commands.executeCommand("setContext", "cellwire.isActive", isActive);
    // A notebook that names its kernel should not have to be asked.
    if (notebook && isActive && !this.#selections.has(notebook))
      void commands.executeCommand("notebook.selectKernel", {
        notebookEditor: window.activeNotebookEditor,
        id: "cellwire",
        extension: "cellwire.cellwire",
      });
    this.#changed();
  }

  /** VS Code gives any notebook the only kernel that there is, so beside Python there are two. */
  #keepFromOthers(): void {
    const hasOthers = workspace.notebookDocuments.some(
      (one) => one.notebookType === NOTEBOOK_TYPE && !one.isClosed && !suitsCellwire(one),
    );
    if (this.#services && hasOthers) {
      this.#noKernel ??= notebooks.createNotebookController(
        "none",
        NOTEBOOK_TYPE,
        "No Kernel",
        () => commands.executeCommand("notebook.selectKernel"),
      );
    } else {
      this.#noKernel?.dispose();
      this.#noKernel = undefined;
    }
  }
}
