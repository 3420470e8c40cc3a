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
  /** By file, then by the test's whole name. */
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

const WINDOWING_TESTS = Object.fromEntries(
  ["full", "defer", "contentVisibility", "none"].map((mode) => [
    `scrolling away and back keeps inputs and handlers, with windowing ${mode}`,
    "It is about JupyterLab's windowing",
  ]),
);

export const EXCEPTIONS: Record<FrontEndName, Exceptions> = {
  jupyter: { files: {}, tests: {}, features: {} },
  served: {
    files: {
      counter: "It types into JupyterLab, opens two notebooks in a page, and blocks anywidget",
      documents: "It is about JupyterLab's documents: saving, undo, the clipboard and kernels",
      futures: WIRE,
      headless: "It is about nbclient and nbconvert",
      "live-notebook": "It edits the document. test/cli/ has thisNotebook() in a served page",
      reruns: "A visitor's cells run once, and it counts Jupyter's comms",
      "htmx-edits": RUNS_ONCE,
      patches: RUNS_ONCE,
      serve: RUNS_ONCE,
    },
    tests: {
      components: {
        "saving stores the current HTML, keeps the focus, and never stores a password": NO_FILE,
      },
      "controls-examples": {
        "saved and opened elsewhere, the gallery reads as it stood": NO_FILE,
        "saved, a long list of sliders is laid out only where it is in view": NO_FILE,
      },
      display: {
        "the record knows the cells from before its import, by JupyterLab's ids":
          "It compares the record with JupyterLab's file",
        "a request without a cell id is recorded, and a flood of text keeps its end": WIRE,
        "JupyterLab draws each type": "serve.test.ts has the server draw them",
      },
      faults: {
        "when the kernel restarts, old outputs are marked and never reach the new one": NO_KERNEL,
        "when the kernel dies, old outputs are marked and never reach the new one": NO_KERNEL,
        "a moved cell and a second view keep inputs and handlers": NO_EDITOR,
        ...WINDOWING_TESTS,
        "a saved notebook is marked inactive without its kernel, and untrusted it sends nothing":
          NO_FILE,
      },
      kernel: {
        "TSX is highlighted": NO_EDITOR,
        "Shift-Tab shows a signature, and Tab completes": NO_EDITOR,
        "the launcher shows the logo": NO_EDITOR,
        "a deleted cell's middleware ends, and after serve(app) a route can answer with what fetch gave":
          NO_EDITOR,
        "an interrupt stops a route that a click set spinning": NO_KERNEL,
        "the kernel shows as busy while a cell awaits clicks, and no future is left over": WIRE,
        "10,000 comm messages all arrive, in order": WIRE,
        "a cell that prints 4 MB loses nothing":
          "A served cell keeps its last MiB of text, as docs/serve.md says",
      },
      "table-chat": {
        "in a served page, a row that is clicked and a message that is sent before the runtime count":
          RUNS_ONCE,
      },
      requests: {
        "an interrupt stops a route's busy loop, and the output goes on working": NO_KERNEL,
      },
      streams: { "connections stop trying when their kernel is gone": NO_KERNEL },
      widgets: {
        "on a web page, each visitor has a widget of their own, which reloads after the first has left":
          RUNS_ONCE,
        "over a channel that carries JSON alone, bytes still pass both ways":
          "Its socket always carries bytes",
      },
      host: {
        "keys in an output trigger no notebook shortcut, but the notebook can still be saved":
          NO_EDITOR,
      },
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
      counter: "It types into JupyterLab, opens two notebooks in a page, and blocks anywidget",
      documents: "It is about JupyterLab's documents. test/vscode/ has VS Code's",
      futures: WIRE,
      headless: "It is about nbclient and nbconvert",
      "live-notebook": DRIVES_LAB,
      reruns: "It counts Jupyter's comms",
      "htmx-edits": RUNS_ONCE,
      patches: RUNS_ONCE,
      serve: RUNS_ONCE,
    },
    tests: {
      display: {
        "a request without a cell id is recorded, and a flood of text keeps its end": WIRE,
        "JupyterLab draws each type": DRIVES_LAB,
      },
      faults: {
        "across dropped websockets each of 1,000 clicks runs once, and pushes catch up": LOSSLESS,
        "when the kernel dies, old outputs are marked and never reach the new one": DRIVES_LAB,
        "a moved cell and a second view keep inputs and handlers": DRIVES_LAB,
        ...WINDOWING_TESTS,
        "a saved notebook is marked inactive without its kernel, and untrusted it sends nothing":
          "It is about Jupyter's signatures. test/vscode/ opens a saved copy",
        "two tabs converge, and an answer is swapped only where it was asked for":
          "Each window has kernels of its own. test/vscode/ has two editors",
      },
      host: {
        "keys in an output trigger no notebook shortcut, but the notebook can still be saved":
          DRIVES_LAB,
      },
      kernel: {
        "TSX is highlighted": DRIVES_LAB,
        "Shift-Tab shows a signature, and Tab completes": DRIVES_LAB,
        "a password is typed unseen": DRIVES_LAB,
        "a cell that prints 4 MB loses nothing": DRIVES_LAB,
        "the launcher shows the logo": DRIVES_LAB,
        "a deleted cell's middleware ends, and after serve(app) a route can answer with what fetch gave":
          DRIVES_LAB,
        "the kernel shows as busy while a cell awaits clicks, and no future is left over": WIRE,
        "10,000 comm messages all arrive, in order": WIRE,
      },
      streams: {
        "a stream and a socket lose nothing while the notebook's own connection drops": LOSSLESS,
      },
      "table-chat": {
        "in a served page, a row that is clicked and a message that is sent before the runtime count":
          RUNS_ONCE,
      },
      widgets: {
        "on a web page, each visitor has a widget of their own, which reloads after the first has left":
          RUNS_ONCE,
        "across a dropped connection, traits, messages and commands each arrive once": LOSSLESS,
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
