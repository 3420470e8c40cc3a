/** The widget's module. It asks the kernel for the runtime, which is thus never saved as state. */
import type { AnyModel } from "@anywidget/types";
import { type Envelope, PROTOCOL_VERSION } from "../../../widget/protocol/messages.js";
import { evaluate } from "../../widgets/evaluate.js";
import type { start } from "./main.js";

const FIRST_RETRY_MS = 2000;

function initialize({ model }: { model: AnyModel }): () => void {
  const client = Math.random().toString(36).slice(2);
  const closing = new AbortController();
  let retry: ReturnType<typeof setTimeout>;
  let isLoaded = false;

  const hello = (delay: number): void => {
    retry = setTimeout(hello, delay, delay * 2);
    try {
      model.send({ cellwire: PROTOCOL_VERSION, client, kind: "hello" });
    } catch (error) {
      // The comm goes with its kernel connection, and the widget is not always told.
      console.warn("[cellwire]", error);
    }
  };

  model.on("msg:custom", async (envelope: Envelope) => {
    if (isLoaded || envelope?.client !== client || envelope.kind !== "runtime") return;
    isLoaded = true;
    clearTimeout(retry);
    const runtime = await evaluate<{ start: typeof start }>(envelope.source);
    if (!closing.signal.aborted) await runtime.start(model, closing.signal);
  });
  hello(FIRST_RETRY_MS);

  return () => {
    clearTimeout(retry);
    closing.abort();
  };
}

export default { initialize };
