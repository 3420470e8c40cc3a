/** Attributes that Hono would drop, or write in a way that no browser heeds. */
import { isPlain } from "../values/reflect.js";
import { warnOfFailure } from "../warn.js";
import type { Props } from "./live.js";

const TAKE_OBJECTS = new Set(["children", "style", "dangerouslySetInnerHTML"]);

function isData(name: string, value: unknown): boolean {
  if (typeof value !== "object" || value === null || TAKE_OBJECTS.has(name)) return false;
  return isPlain(value) && !Object.hasOwn(value, "toString");
}

/** React says what a field holds in ways that HTML lacks. */
function hasReactNames(tag: string, props: Props): boolean {
  if (tag === "input") return "defaultValue" in props || "defaultChecked" in props;
  return (tag === "select" || tag === "textarea") && ("value" in props || "defaultValue" in props);
}

/** Whether `asHtml` would leave these as they are. */
export function areHtml(tag: string, props: Props): boolean {
  for (const name in props) if (name === "ref" || isData(name, props[name])) return false;
  return !hasReactNames(tag, props);
}

function fieldAsHtml(tag: string, { defaultValue, defaultChecked, ...props }: Props): Props {
  const { value = defaultValue, ...others } = props;
  if (tag === "input") return { ...props, value, checked: props.checked ?? defaultChecked };
  if (value === undefined || value === null) return others;
  if (tag === "textarea") return { ...others, children: others.children ?? String(value) };
  warnOfFailure("<select value>", "HTML has no such attribute. Give selected to the <option>.");
  return props;
}

/** An element's props as HTML has them. It may change the object that it is given. */
export function asHtml(tag: string, props: Props): Props {
  if (props.ref !== undefined && props.ref !== null) {
    warnOfFailure(
      `<${tag} ref>`,
      "the element is in the browser, and cells run in the kernel. Give it an id for swap() or a <script>, or use widget().",
    );
  }
  if (typeof props.formAction === "function") {
    throw new TypeError(
      "[cellwire] formAction cannot be a function. Give the function to the form as its action, " +
        'or write type="button" onClick={({ formData }) => …}.',
    );
  }
  for (const name in props)
    if (isData(name, props[name])) props[name] = JSON.stringify(props[name]);
  return hasReactNames(tag, props) ? fieldAsHtml(tag, props) : props;
}
