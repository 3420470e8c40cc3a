/** The names by which compiled code reaches the kernel. */

/** A global that is undefined, except during an interrupt: then it is a function that throws. */
export const STOP = "__cellwireStop";
/** A global function. It gives an async function the check to make each time it resumes. */
export const WATCH = "__cellwireWatch";
/** A global function that the socket thread calls to set `STOP`. */
export const RAISE = "__cellwireRaise";
export const RAISE_INTERRUPT: string = `globalThis.${RAISE}?.()`;
/** The parameter that holds a cell's `CellRuntime`. */
export const RUNTIME = "__cellwire";
/** The function that wraps a cell's statements. */
export const CELL_FUNCTION = "__cellwireCell";
/** The object that holds a session's variables, where the global object cannot. Also its tag. */
export const VARIABLES = "__cellwireVariables";
