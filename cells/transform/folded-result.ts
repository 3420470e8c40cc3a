// esbuild drops a statement that folds to a constant, such as `-1` or `typeof null`, though it may
// be the cell's result. With another operand after it, the statement stays.

const OPERAND = "__cellwireEnd";
const FINAL_SEMICOLON = /;(?:[\s;]|\/\/.*(?!.)|\/\*(?:[^*]|\*(?!\/))*\*\/)*$/;
const LOOK_BACK = 2000;

/** Valid only if the source ends with an expression or a variable. */
export function withOperand(source: string): string {
  const ending = FINAL_SEMICOLON.exec(source.slice(-LOOK_BACK))?.[0] ?? "";
  return `${source.slice(0, source.length - ending.length)}\n, ${OPERAND}`;
}

/** Takes the operand out of compiled code again. Undefined if it did not end a statement. */
export function withoutOperand(code: string): string | undefined {
  const rest = code.replace(`, ${OPERAND};`, ";");
  return rest === code || rest.includes(OPERAND) ? undefined : rest;
}
