/** What a JSX handler is given. It runs in the kernel, so these are copies made in the browser. */

/** An element, as it was when the event happened. */
export interface EventElement {
  id: string;
  name: string;
  /** A field's or a button's value, or the text of an editable element. */
  value: string;
  /** `value` as a number. NaN when it is empty, or no number. */
  valueAsNumber: number;
  checked: boolean;
  /** Of a `<details>` or a `<dialog>`. */
  open: boolean;
  /** The values of a `<select>`'s chosen options. */
  selected: string[];
  /** What was chosen in an `<input type="file">`, or dropped on an element with `onDrop`. */
  files: File[];
  dataset: Record<string, string | undefined>;
}

/**
 * The argument of `onClick` and its siblings. A member that an event lacks is "", 0 or false.
 *
 * @example
 * <input onInput={({ value }) => (name.value = value)} />;
 * <form onSubmit={({ values }) => save(values)}>…</form>;
 */
export interface HandlerEvent
  extends Pick<EventElement, "value" | "valueAsNumber" | "checked" | "selected" | "files"> {
  /** The DOM's name for the event, such as "click". */
  type: string;
  /** Where the event began. The event's own `value`, `checked` and so on are this element's. */
  target: EventElement;
  /** The element that has the handler. */
  currentTarget: EventElement;
  /** The fields of the element's form, by name. A repeated name gives an array. */
  values: Record<string, string | File | (string | File)[] | undefined>;
  formData: FormData;
  key: string;
  code: string;
  repeat: boolean;
  isComposing: boolean;
  altKey: boolean;
  ctrlKey: boolean;
  metaKey: boolean;
  shiftKey: boolean;
  button: number;
  buttons: number;
  clientX: number;
  clientY: number;
  offsetX: number;
  offsetY: number;
  deltaX: number;
  deltaY: number;
  /** Does nothing: a form with `onSubmit` and a link with `onClick` already stay where they are. */
  preventDefault(): void;
}

export type Handler = (event: HandlerEvent) => unknown;
