/** The extension's renderer. It starts each kernel's own runtime, and passes its messages on. */
import type {
  FromPage,
  PageRuntime,
  StartRuntime,
  ToPage,
} from "../../../widget/protocol/vscode.js";
import { evaluate } from "../../widgets/evaluate.js";
import { Drawing, type Renderer } from "./drawing.js";
import { centreModals } from "./modals.js";
import { THEME } from "./theme.js";

interface RendererContext {
  workspace: { isTrusted: boolean };
  getRenderer(id: string): Promise<Renderer | undefined>;
  postMessage?(message: FromPage): void;
  onDidReceiveMessage?(listener: (message: ToPage) => void): void;
}

export async function activate(context: RendererContext): Promise<void> {
  const builtIn = await context.getRenderer("vscode.builtin-renderer");
  if (!builtIn || !context.workspace.isTrusted) return;
  // Here, so that saved outputs have it with no kernel.
  document.head.append(Object.assign(document.createElement("style"), { textContent: THEME }));
  centreModals();
  const drawing = new Drawing(builtIn);
  const runtimes = new Map<string, PageRuntime>();
  const post = (message: FromPage): void => context.postMessage?.(message);

  async function receive(message: ToPage): Promise<void> {
    if (message.type === "stored") drawing.noteStored(message.changes);
    if (message.type === "hello") post({ type: "ready", isNew: false });
    else if (message.type === "reloaded") drawing.catchUp(message.outputs);
    else if (message.type === "collect") {
      const outputs = [...runtimes.values()].flatMap((runtime) => runtime.collect());
      for (const { id, html } of outputs) drawing.noteShown(id, html);
      post({ type: "collected", id: message.id, outputs });
    } else if (message.type !== "start") runtimes.get(message.session)?.receive(message);
    else if (!runtimes.has(message.session)) {
      const { session, source } = message;
      const { start } = await evaluate<{ start: StartRuntime }>(source);
      runtimes.set(
        session,
        start(session, (sent) => post({ ...sent, session })),
      );
    }
  }

  let previous = Promise.resolve();
  context.onDidReceiveMessage?.((message) => {
    previous = previous.then(() => receive(message)).catch(reportError);
  });
  window.addEventListener("blur", () => runtimes.size > 0 && post({ type: "left" }));
  // The renderer loads with a notebook's first output, which may be long after its kernel spoke.
  post({ type: "ready", isNew: true });
}
