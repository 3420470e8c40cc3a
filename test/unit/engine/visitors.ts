import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { loadProgram } from "cellwire/engine";
import { onTestFinished } from "vitest";
import { Link } from "../../../widget/protocol/link.js";
import { scratchFolder } from "../../support/scratch.js";

export function writeNotebook(cells: string[], files: Record<string, string> = {}, metadata = {}) {
  const folder = scratchFolder("engine");
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const notebook = {
    nbformat: 4,
    nbformat_minor: 4,
    metadata,
    cells: cells.map((source) => ({ cell_type: "code", source, metadata: {}, outputs: [] })),
  };
  for (const [name, text] of Object.entries({ "app.ipynb": JSON.stringify(notebook), ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return join(folder, "app.ipynb");
}

/** A notebook, and a way to visit it with the browser's own end of the link. */
export async function serve(cells: string[], files: Record<string, string> = {}, options = {}) {
  const log: string[] = [];
  const program = await loadProgram(writeNotebook(cells, files), {
    log: (text) => log.push(text),
    ...options,
  });
  onTestFinished(() => program.close());
  return { program, log, visit: (options = {}) => visit(program, options) };
}

async function visit(program, { name = "anonymous", ...options }) {
  const outputs = [];
  const messages = [];
  const answers = new Map();
  const link = new Link({
    transmit: (frame, buffers) =>
      session.receive({ cellwire: 1, client: "page", ...frame }, buffers),
    receive(message) {
      messages.push(message);
      if (message.type === "command") link.send({ type: "result", id: message.id });
      else answers.get(message.id)?.(message);
    },
    reject: console.error,
    schedule: setImmediate,
  });
  const session = program.start({
    visitor: { url: `http://localhost/?name=${name}`, headers: new Headers({ name }) },
    interactive: true,
    trusted: true,
    output: (index, output) => outputs.push({ index, ...output }),
    send: (envelope, buffers) =>
      envelope.kind === "frame" && setImmediate(() => link.accept(envelope, buffers)),
    ...options,
  });
  onTestFinished(() => link.close());
  link.send({ type: "ready" });
  const ok = await session.done;
  const html = () => outputs.map((output) => output.data?.["text/html"] ?? "").join("");

  function ask(method: string, url: string, values = {}) {
    const id = answers.size + 1;
    const headers = [
      ["content-type", "application/x-www-form-urlencoded"],
      ["hx-request", "true"],
    ];
    const text = method === "GET" ? undefined : String(new URLSearchParams(values));
    link.send({ type: "request", id, method, url, headers, text });
    const answer = { status: 0, text: "" };
    return new Promise<typeof answer>((resolve) => {
      answers.set(id, (message) => {
        if (message.type === "response") answer.status = message.status;
        answer.text += message.text ?? message.error ?? "";
        if (message.type === "end") resolve(answer);
      });
    });
  }

  return {
    session,
    ok,
    outputs,
    messages,
    link,
    html,
    ask,
    get: async (url: string) => (await ask("GET", url)).text,
    /** What the cells printed and showed, and their errors. */
    texts: () =>
      outputs.map(
        (output) => output.text?.trimEnd() ?? output.evalue ?? output.data?.["text/plain"],
      ),
    urls: () => [...html().matchAll(/hx-post="([^"]+)"/g)].map(([, url]) => url),
    watchAll() {
      for (const [, view] of html().matchAll(/data-cellwire-view="(\w+)"/g))
        link.send({ type: "watch", view, version: 0 });
    },
  };
}

/** Work that is cut short rejects, which is for the engine to hear and not for the test runner. */
export function leaveErrorsToEngine() {
  for (const event of ["unhandledRejection", "uncaughtException"]) {
    const [runners] = process.listeners(event);
    process.off(event, runners);
    onTestFinished(() => void process.prependListener(event, runners));
  }
}
