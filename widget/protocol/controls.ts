/** The attributes by which the library's controls ask the browser for more than htmx gives them. */

/** On a table whose rows can be selected: the route that takes a selection. */
export const SELECT_URL = "data-cellwire-select";
/** On such a table: the route that turns its page. */
export const TURN_URL = "data-cellwire-turn";
/** On each of its rows: the name by which the kernel knows it. */
export const ROW = "data-cellwire-row";
