/** Tells JSX handlers, such as `onClick`, of their events. */
import {
  ELEMENT_MEMBERS,
  EVENT_FIELD,
  EVENT_MEMBERS,
  FILES_FIELD,
  HANDLER_SEGMENT,
  RELAYED_PREFIX,
} from "../../widget/protocol/events.js";
import type { Hooks, RequestContext } from "../htmx/types.js";

function isForHandler({ request }: RequestContext): boolean {
  return request.action.includes(`/${HANDLER_SEGMENT}/`);
}

/** A form's members are hidden by fields of the same name, so each is checked for its type. */
function membersOf(source: object, defaults: object): object {
  const entries = Object.entries(defaults).flatMap(([name, fallback]) => {
    const value: unknown = Reflect.get(source, name);
    return typeof value === typeof fallback && value !== fallback ? [[name, value]] : [];
  });
  return Object.fromEntries(entries);
}

function describe(element: Element): object {
  const { dataset, isContentEditable } = element as HTMLElement;
  const selected = element instanceof HTMLSelectElement ? [...element.selectedOptions] : [];
  return {
    ...membersOf(element, ELEMENT_MEMBERS),
    ...(isContentEditable && { value: element.textContent }),
    selected: selected.map(({ value }) => value),
    dataset: Object.fromEntries(
      Object.entries(dataset ?? {}).filter(([name]) => !name.startsWith("cellwire")),
    ),
  };
}

/** htmx cancels the click of a submit button that asks for something itself. */
function submitAfterClick(element: Element, event: Event): void {
  const { form, type } = element as HTMLButtonElement;
  if (event.type !== "click" || !event.defaultPrevented || type !== "submit") return;
  setTimeout(() => element.isConnected && form?.requestSubmit(element as HTMLElement));
}

/** A drop shows its files only while it is dispatched, and a request may have to wait. */
const filesOfRequest = new WeakMap<RequestContext, File[]>();

function filesOf(element: Element, event: Event): File[] {
  if (event instanceof DragEvent) return [...(event.dataTransfer?.files ?? [])];
  return element instanceof HTMLInputElement ? [...(element.files ?? [])] : [];
}

/** By now htmx has encoded the values, and unless it was told otherwise, in a way that holds no file. */
function attachFiles(ctx: RequestContext): void {
  const files = filesOfRequest.get(ctx);
  if (!files?.length) return;
  const body = new FormData();
  for (const [name, value] of ctx.request.body as FormData) body.append(name, value);
  for (const file of files) body.append(FILES_FIELD, file);
  ctx.request.body = body;
}

export const handlerHooks: Hooks = {
  htmx_config_request(element, { ctx }) {
    const { sourceEvent: event, request } = ctx;
    if (!event || !isForHandler(ctx) || !(request.body instanceof FormData)) return;
    const origin = event.target instanceof Element ? event.target : element;
    // A click on the words inside a button is a click on the button.
    const button = origin.closest("button");
    const target = button && element.contains(button) ? button : origin;
    const sent = {
      ...membersOf(event, EVENT_MEMBERS),
      type: event.type.replace(RELAYED_PREFIX, ""),
      target: describe(target),
      currentTarget: target === element ? undefined : describe(element),
    };
    request.body.set(EVENT_FIELD, JSON.stringify(sent));
    filesOfRequest.set(ctx, filesOf(element, event));
    if (element.getAttribute("hx-post")?.includes(HANDLER_SEGMENT))
      submitAfterClick(element, event);
  },

  htmx_before_request(element, { ctx }) {
    attachFiles(ctx);
    // As with a listener, the next event does not wait for this one: in htmx's queue it would be
    // dropped, or overtaken by another element's.
    const state: { rq?: unknown } | undefined = Reflect.get(element, "_htmx_state");
    if (state && isForHandler(ctx) && !element.hasAttribute("hx-sync")) state.rq = undefined;
  },
};
