/**
 * Every test in this folder runs in every front end, but for what is named here with its reason.
 * A fault is never a reason.
 */
import { type FrontEndName, frontEndName } from "../support/front-end.js";

/** What a few lines of an otherwise shared test need. They are under `if (has(…))`. */
type Feature = "saving" | "renderers" | "wire" | "stderr";

interface Exceptions {
  /** By name, without ".test.ts". */
  files: Record<string, string>;
  /** By file, then by how the test's name begins. */
  tests: Record<string, Record<string, string>>;
  features: Partial<Record<Feature, string>>;
}

const RUNS_ONCE = "It starts a page or a server of its own, so once is enough";
const NO_FILE = "A served page is not saved as a notebook";
const NO_KERNEL = "A visitor cannot interrupt or restart a kernel";
const NO_EDITOR = "A served page has no editor";
const DRIVES_LAB = "It works JupyterLab's editor. test/vscode/ works VS Code's";
const LOSSLESS = "VS Code's channel has no connection to drop";
const WIRE = "It is about Jupyter's messages";

export const EXCEPTIONS: Record<FrontEndName, Exceptions> = {
  jupyter: { files: {}, tests: {}, features: {} },
  served: {
    files: {
      collaboration: "It is about jupyter-collaboration",
      counter: "It types into JupyterLab, opens two notebooks in a page, and blocks anywidget",
      documents: "It is about JupyterLab's documents: saving, undo, the clipboard and kernels",
      futures: WIRE,
      headless: "It is about nbclient and nbconvert",
      hosts: "It is about Notebook 7, Voilà and Kernel Gateway",
      hub: "It is about JupyterHub",
      "live-notebook": "It edits the document. test/cli/ has thisNotebook() in a served page",
      reruns: "A visitor's cells run once, and it counts Jupyter's comms",
      "htmx-edits": RUNS_ONCE,
      nginx: RUNS_ONCE,
      patches: RUNS_ONCE,
      serve: RUNS_ONCE,
    },
    tests: {
      components: { "saving stores the current HTML": NO_FILE },
      "controls-examples": { saved: NO_FILE },
      display: {
        "the record knows the cells": "It compares the record with JupyterLab's file",
        "a request without a cell id": WIRE,
        "JupyterLab draws each type": "serve.test.ts has the server draw them",
      },
      faults: {
        "when the kernel": NO_KERNEL,
        "a moved cell": NO_EDITOR,
        "scrolling away and back": "It is about JupyterLab's windowing",
        "a saved notebook": NO_FILE,
      },
      kernel: {
        "TSX is highlighted": NO_EDITOR,
        "Shift-Tab": NO_EDITOR,
        "the launcher": NO_EDITOR,
        "a deleted cell's": NO_EDITOR,
        "an interrupt stops": NO_KERNEL,
        "the kernel shows as busy": WIRE,
        "10,000 comm messages": WIRE,
        "a cell that prints 4 MB":
          "A served cell keeps its last MiB of text, as docs/serve.md says",
      },
      "table-chat": { "in a served page": RUNS_ONCE },
      requests: { "an interrupt stops": NO_KERNEL },
      streams: { "connections stop trying when their kernel is gone": NO_KERNEL },
      widgets: {
        "on a web page, each visitor": RUNS_ONCE,
        "over a channel that carries JSON alone": "Its socket always carries bytes",
      },
      host: { "keys in an output trigger no notebook shortcut": NO_EDITOR },
    },
    features: {
      saving: NO_FILE,
      wire: WIRE,
      stderr: "It may hold stacks, so it goes to the server's log",
      renderers: "Maths, JSON and Markdown are drawn by the server, not by JupyterLab's renderers",
    },
  },
  vscode: {
    files: {
      collaboration: "It is about jupyter-collaboration",
      counter: "It types into JupyterLab, opens two notebooks in a page, and blocks anywidget",
      documents: "It is about JupyterLab's documents. test/vscode/ has VS Code's",
      futures: WIRE,
      headless: "It is about nbclient and nbconvert",
      hosts: "It is about Notebook 7, Voilà and Kernel Gateway",
      hub: "It is about JupyterHub",
      "live-notebook": DRIVES_LAB,
      reruns: "It counts Jupyter's comms",
      "htmx-edits": RUNS_ONCE,
      nginx: RUNS_ONCE,
      patches: RUNS_ONCE,
      serve: RUNS_ONCE,
    },
    tests: {
      display: { "a request without a cell id": WIRE, "JupyterLab draws each type": DRIVES_LAB },
      faults: {
        "across dropped websockets": LOSSLESS,
        "when the kernel dies": DRIVES_LAB,
        "a moved cell": DRIVES_LAB,
        "scrolling away and back": "It is about JupyterLab's windowing",
        "a saved notebook": "It is about Jupyter's signatures. test/vscode/ opens a saved copy",
        "two tabs converge": "Each window has kernels of its own. test/vscode/ has two editors",
      },
      host: { "keys in an output trigger no notebook shortcut": DRIVES_LAB },
      kernel: {
        "TSX is highlighted": DRIVES_LAB,
        "Shift-Tab": DRIVES_LAB,
        "a password is typed": DRIVES_LAB,
        "a cell that prints 4 MB": DRIVES_LAB,
        "the launcher": DRIVES_LAB,
        "a deleted cell's": DRIVES_LAB,
        "the kernel shows as busy": WIRE,
        "10,000 comm messages": WIRE,
      },
      streams: { "a stream and a socket lose nothing while": LOSSLESS },
      "table-chat": { "in a served page": RUNS_ONCE },
      widgets: {
        "on a web page, each visitor": RUNS_ONCE,
        "across a dropped connection": LOSSLESS,
      },
    },
    features: {
      wire: WIRE,
      renderers: "Maths, JSON and Markdown are drawn by VS Code's renderers, not by JupyterLab's",
    },
  },
};

export function has(feature: Feature): boolean {
  return !EXCEPTIONS[frontEndName].features[feature];
}
