/** A few characters of TeX can fill the kernel's memory, so a stranger's formula is checked first. */

const MAX_LENGTH = 10_000;
const DEFINITION = /\\([gex]?def|(future)?let|(new|renew|provide)command)(?![a-zA-Z])/;
/** Temml draws the arguments of these several times, so nesting multiplies the work. */
const REPEATING = /\\(cancelto|(math)?llap|equilibrium(Left|Right))|<=>>|<<=>/g;
const MAX_REPEATING = 4;
/** An environment whose name is not written out, or that asks for more than 99 columns. */
const ODD_ENVIRONMENT = /\\begin(?!\s*\{[a-zA-Z]+\*?\})|\\begin\s*\{[a-z]+at\*?\}(?!\s*\{\d\d?\})/;

/** Why a formula is not drawn, if it is not. */
export function refusalOf(tex: string): string | undefined {
  if (tex.length > MAX_LENGTH) return `longer than ${MAX_LENGTH} characters`;
  if (DEFINITION.test(tex)) return "macros cannot be defined here";
  if (ODD_ENVIRONMENT.test(tex)) return "this environment is not allowed here";
  return (tex.match(REPEATING)?.length ?? 0) > MAX_REPEATING ? "too complex" : undefined;
}
