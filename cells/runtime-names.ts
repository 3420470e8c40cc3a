/** The names by which compiled code calls the engine. */

/** Every name that the compiler adds begins with this. */
export const PREFIX = "__cellwire";
/** A global that is undefined, except during an interrupt: then it is a function that throws. */
export const STOP = "__cellwireStop";
/** A global function. It gives an async function the check to make each time it resumes. */
export const WATCH = "__cellwireWatch";
/** A global function that another thread calls, through the inspector, to set `STOP`. */
export const RAISE = "__cellwireRaise";
export const RAISE_INTERRUPT: string = `globalThis.${RAISE}?.()`;
/** A global object, whose functions give timers, listeners and other resources to their owner. */
export const OWNERSHIP = "__cellwireOwnership";
/** A global object under `cellwire serve`, whose functions bind callbacks to their visitor. */
export const BINDING = "__cellwireBinding";
/** The parameter that holds a cell's `CellRuntime`. */
export const RUNTIME = "__cellwire";
/** The function that wraps a cell's statements. */
export const CELL_FUNCTION = "__cellwireCell";
/** The object that holds one visitor's variables. It is also that object's `Symbol.toStringTag`. */
export const VARIABLES = "__cellwireVariables";
