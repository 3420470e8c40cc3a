/** Runs a notebook for many visitors in one process, each in a session of their own. */

export type { EndReason, Question, SessionOptions } from "./options.js";
export { GRACE_MS, loadProgram, type Program, type ProgramOptions } from "./program.js";
export type { ProgramSession } from "./session.js";
export { stopLoopsAfter } from "./watchdog.js";
