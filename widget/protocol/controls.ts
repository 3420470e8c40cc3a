/** The attributes by which the library's controls ask the browser for more than htmx gives them. */

/** On a table whose rows can be selected: the route that takes a selection. */
export const SELECT_URL = "data-cellwire-select";
/** On such a table: the route that turns its page. */
export const TURN_URL = "data-cellwire-turn";
/** On each of its rows: the name by which the kernel knows it. */
export const ROW = "data-cellwire-row";
/** On a text field that has `onSubmit`, and on a chat's composer: the route for Enter. */
export const SUBMIT_URL = "data-cellwire-submit";
/** On a chat's composer while a reply is under way: the route that stops it. */
export const STOP_URL = "data-cellwire-stop";
/** On the box of a `TagsInput`: the route that adds tags, or takes the last away. */
export const TAGS_URL = "data-cellwire-tags";
/** On a slider's readout: the route that takes a typed value. */
export const ENTER_URL = "data-cellwire-enter";
