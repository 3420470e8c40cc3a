/** A field has two states: the kernel's, in its markup, and the one that the user sees. */
import { BOUND } from "../../widget/protocol/markup.js";
import { within } from "../outputs/scope.js";

export type Field = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;
export const FIELDS = "input,select,textarea";

/** Whether its value is chosen, not typed. */
export const isChosen = (field: Field): boolean =>
  /^(range|checkbox|radio|select|color|file)/.test(field.type);

type Box = HTMLInputElement & { type: "checkbox" | "radio" };

const isBox = (field: Field): field is Box => /^(checkbox|radio)$/.test(field.type);

/** Radios of one name are one field: a tick on one takes it from another. */
export function groupOf(field: Field): Field[] {
  if (field.type !== "radio" || !field.name) return [field];
  const tree = field.getRootNode() as ParentNode;
  const named = tree.querySelectorAll<Field>(`[type=radio][name="${CSS.escape(field.name)}"]`);
  return [...named].filter((radio) => radio.form === field.form);
}

export function showKernelState(field: Field): void {
  if (field instanceof HTMLSelectElement) {
    for (const option of field.options) option.selected = option.defaultSelected;
  } else if (isBox(field)) field.checked = field.defaultChecked;
  else if (field.type === "file") field.value = "";
  else if (field.value !== field.defaultValue) {
    const { selectionStart, selectionEnd, value } = field;
    field.value = field.defaultValue;
    if (selectionStart === null || field !== document.activeElement) return;
    // A caret at the end stays there, also where the text has grown.
    if (selectionStart < value.length) field.setSelectionRange(selectionStart, selectionEnd);
  }
}

/** A change of markup moves a tick to options that the user never touched. This puts it back. */
export function keepChoice(field: Field): () => void {
  if (field instanceof HTMLSelectElement) {
    const chosen = new Set(field.selectedOptions);
    return () => {
      if (!field.multiple && ![...chosen].some((option) => field.contains(option))) return;
      for (const option of field.options) option.selected = chosen.has(option);
    };
  }
  const wasChecked = isBox(field) && field.checked;
  return () => {
    if (wasChecked) field.checked = true;
  };
}

/** Radios are named here, since two views of one control would otherwise be one group. */
export function groupRadios(parent: Element): void {
  for (const radio of within(parent, `[${BOUND}] [type=radio]:not([name])`) as HTMLInputElement[]) {
    const named = radio.closest(`[${BOUND}]`)?.querySelector<Field>("[type=radio][name]");
    radio.name = named?.name ?? `cellwire-${Math.random().toString(36).slice(2)}`;
  }
}

/** A control sends its own fields alone, each as `value`, whatever form it stands in. */
export function ownValues(fields: Field[]): FormData {
  const form = new FormData();
  for (const field of fields) {
    const { type, checked, files, value } = field as HTMLInputElement;
    let values: (string | File)[] = [value];
    if (field instanceof HTMLSelectElement)
      values = [...field.selectedOptions].map((option) => option.value);
    else if (type === "checkbox") values = [String(checked)];
    else if (type === "radio") values = checked ? [value] : [];
    else if (files) values = [...files];
    for (const item of values) form.append("value", item);
  }
  return form;
}
