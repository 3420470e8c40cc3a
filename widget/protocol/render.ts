/**
 * A render is one component's HTML as patches carry it. It differs from the page's: other
 * components stand in it as empty stubs of version 0, and elements say which child they are.
 */

export interface Render {
  version: number;
  html: string;
}

/**
 * An element's path among its siblings in the JSX, as in "2/#a": steps that are positions, or keys
 * after a "#". An element without one goes with the sibling before it. It never reaches the page.
 */
export const PLACE = "data-cellwire-place";
export const STEP_SEPARATOR = "/";
export const KEY_PREFIX = "#";
/** On the stub of a component that a render made, and that the next render will make again. */
export const REMADE = "data-cellwire-remade";
/** On a form, a box or an option whose state a render gives, and which therefore returns to it. */
export const CONTROLLED = "data-cellwire-controlled";
