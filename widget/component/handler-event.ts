import type { Context } from "hono";
import { HTTPException } from "hono/http-exception";
import type { EventElement, HandlerEvent } from "../../display/content/events.js";
import { readValues, type Values } from "../../server/values.js";
import { ELEMENT_MEMBERS, EVENT_FIELD, EVENT_MEMBERS, FILES_FIELD } from "../protocol/events.js";

/** Of what a browser sent, the members that have the right types. */
function membersOf<Members extends object>(sent: Values, defaults: Members): Members {
  const entries = Object.entries(defaults).map(([name, fallback]) => [
    name,
    typeof sent[name] === typeof fallback ? sent[name] : fallback,
  ]);
  return Object.fromEntries(entries);
}

function elementOf(sent: Values, files: unknown): EventElement {
  const members = membersOf(sent, ELEMENT_MEMBERS);
  const isText = (item: unknown): item is string => typeof item === "string";
  const data = Object.entries(Object(sent.dataset)).filter(([, value]) => isText(value));
  return {
    ...members,
    valueAsNumber: members.value.trim() === "" ? Number.NaN : Number(members.value),
    selected: [sent.selected].flat().filter(isText),
    files: [files].flat().filter((file) => file instanceof File),
    dataset: Object.fromEntries(data) as EventElement["dataset"],
  };
}

function parse(text: unknown): Values {
  try {
    return Object(JSON.parse(String(text ?? "{}")));
  } catch {
    throw new HTTPException(400, { message: `The request's field ${EVENT_FIELD} is not JSON` });
  }
}

/** A request without the browser's description, as a test makes, is the event that `usual` names. */
export async function readEvent(
  c: Context,
  usual: { type: string; name: string },
): Promise<HandlerEvent> {
  const { [EVENT_FIELD]: text, [FILES_FIELD]: files, ...values } = await readValues(c, {});
  const sent = parse(text);
  const given = sent.target ?? { name: usual.name, value: values[usual.name] ?? values.value };
  const target = elementOf(Object(given), files);
  const formData = new FormData();
  for (const [name, value] of Object.entries(values)) {
    for (const item of [value].flat()) formData.append(name, item as string);
  }
  const { value, valueAsNumber, checked, selected } = target;
  return {
    ...membersOf(sent, { type: usual.type, ...EVENT_MEMBERS }),
    ...{ value, valueAsNumber, checked, selected, files: target.files },
    target,
    currentTarget: sent.currentTarget ? elementOf(Object(sent.currentTarget), files) : target,
    values: values as HandlerEvent["values"],
    formData,
    preventDefault(): void {},
  };
}
