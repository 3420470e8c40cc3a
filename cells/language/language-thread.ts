/** The language service's thread. It reads code and types, and runs none of the user's code. */
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { check, complete, describe } from "./answers.js";
import { CellModules } from "./cell-modules.js";
import { Project } from "./project.js";
import type { Answer, Question } from "./protocol.js";

const main = parentPort as MessagePort;
const folder = (workerData as string).replaceAll("\\", "/").replace(/\/$/, "");
const cells = new CellModules(folder);
const project = new Project(folder);

function answer(question: Question): Answer["value"] {
  const { kind, code, cursor, executed } = question;
  for (const cell of executed) cells.add(cell);
  // A check must not refuse a cell for a file or a package that has just appeared.
  if (executed.length > 0 || kind === "check") project.forgetDisk();
  const draft = cells.draft(code);
  project.show(cells.around(draft));
  if (kind === "complete") return complete(project.service, draft, question, cells.names());
  return kind === "check"
    ? check(project.service, draft)
    : describe(project.service, draft, cursor);
}

main.on("message", (question: Question) => {
  const { id } = question;
  try {
    main.postMessage({ id, value: answer(question) } satisfies Answer);
  } catch (error) {
    main.postMessage({ id, error: String(error) } satisfies Answer);
  }
});
