/** Runs a notebook without Jupyter, as many times at once as there are visitors. */
export { stopLoopsAfter } from "./guards.js";
export type { EndReason, Question, SessionOptions } from "./options.js";
export { loadProgram, type Program, type ProgramOptions } from "./program.js";
export type { Session } from "./session.js";
