/** How the browser tells a JSX handler, such as `onClick`, of its event. */

/** In a handler's URL, between its component's id and its own. */
export const HANDLER_SEGMENT = "~on";
/** The field of a request that holds the event, as JSON. */
export const EVENT_FIELD = "cellwire-event";
/** The field that holds the files of the input that the event is from, or of a drop. */
export const FILES_FIELD = "cellwire-files";
/** To htmx, "load" means at once. So an element's own load and error come again under this prefix. */
export const RELAYED_PREFIX = "cellwire-on-";

/** The members of a DOM event that travel, each with its value for an event that lacks it. */
export const EVENT_MEMBERS = {
  key: "",
  code: "",
  repeat: false,
  isComposing: false,
  altKey: false,
  ctrlKey: false,
  metaKey: false,
  shiftKey: false,
  button: 0,
  buttons: 0,
  clientX: 0,
  clientY: 0,
  offsetX: 0,
  offsetY: 0,
  deltaX: 0,
  deltaY: 0,
};

/** The same for the elements that an event names. */
export const ELEMENT_MEMBERS = { id: "", name: "", value: "", checked: false, open: false };
