/** The bundle that the extension reads from the workspace's Cellwire, and sends to its renderer. */
import type { Dialog, StartRuntime } from "../../../widget/protocol/vscode.js";
import type { ChannelListener } from "../../front-end.js";
import { Runtime } from "../../runtime.js";
import { replaceDialogs } from "./dialogs.js";
import { StoredOutputs } from "./document.js";
import { keepInput, openExternal } from "./input.js";

export const start: StartRuntime = (session, post) => {
  const stored = new StoredOutputs(() => post({ type: "dirty" }));
  const questions = new Map<number, (answer: string | null) => void>();
  let asked = 0;
  let listener: ChannelListener | undefined;

  const ask = (dialog: Dialog, question: string): Promise<string | null> =>
    new Promise((resolve) => {
      questions.set(++asked, resolve);
      post({ type: "ask", id: asked, dialog, question });
    });

  const stopping = new AbortController();
  replaceDialogs(ask, stopping.signal);
  new Runtime({
    session,
    channel: {
      carriesBytes: () => false,
      send: (envelope) => post({ type: "envelope", envelope }),
      listen(given, signal): void {
        listener = given;
        signal.addEventListener("abort", () => {
          listener = undefined;
          stopping.abort();
        });
      },
    },
    document: stored,
    dialogs: {
      confirm: async (question) => (await ask("confirm", question)) !== null,
      prompt: (question) => ask("prompt", question),
    },
    links: { isOwn: () => false, openExternal },
    // The renderer has set it.
    theme: "",
    keepKeys: keepInput,
  });

  return {
    collect: () => stored.collect(),
    receive(message): void {
      if (message.type === "envelope") listener?.message(message.envelope, []);
      else if (message.type === "stored") stored.apply(message.changes);
      else if (message.type === "closed") listener?.status("closed");
      else if (message.type === "answer") {
        questions.get(message.id)?.(message.answer);
        questions.delete(message.id);
      }
    },
  };
};
