/** Attributes that Hono would drop, or write in a way that no browser heeds. */
import { isPlain } from "../values/reflect.js";
import { warnOnce } from "../warn.js";
import { isSignal, type Props } from "./live.js";

const TAKE_OBJECTS = new Set(["children", "style", "dangerouslySetInnerHTML"]);

/** Hono knows these in lower case alone, and would write `readOnly="false"`, which means true. */
const CAMEL_CASE_FLAGS = new Set(
  "allowFullScreen autoFocus autoPlay formNoValidate isMap itemScope noValidate playsInline readOnly".split(
    " ",
  ),
);

export function isLiveStyle(name: string, value: unknown): value is Props {
  return (
    name === "style" &&
    typeof value === "object" &&
    value !== null &&
    Object.values(value).some(isSignal)
  );
}

function presentStyle(style: Props): Props {
  const entries = Object.entries(style);
  return Object.fromEntries(
    entries.map(([name, value]) => [name, isSignal(value) ? value.value : value]),
  );
}

/** What to write for an attribute. Nearly all are written as they are given. */
function htmlValue(name: string, value: unknown): unknown {
  if (value === false) return CAMEL_CASE_FLAGS.has(name) ? undefined : value;
  if (isLiveStyle(name, value)) return presentStyle(value);
  return isData(name, value) ? JSON.stringify(value) : value;
}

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
  for (const name in props) {
    if (name === "ref" || CAMEL_CASE_FLAGS.has(name) || isData(name, props[name])) return false;
  }
  return !hasReactNames(tag, props);
}

function fieldAsHtml(tag: string, { defaultValue, defaultChecked, ...props }: Props): Props {
  const { value = defaultValue, ...others } = props;
  if (tag === "input") return { ...props, value, checked: props.checked ?? defaultChecked };
  if (value === undefined || value === null) return others;
  if (tag === "textarea") return { ...others, children: others.children ?? String(value) };
  warnOnce("select", () => "<select value> has no effect. Give selected to the <option>.");
  return props;
}

/** An element's props as HTML has them. It may change the object that it is given. */
export function asHtml(tag: string, props: Props): Props {
  if (props.ref !== undefined && props.ref !== null) {
    warnOnce(
      "ref",
      () =>
        `<${tag} ref> has no effect, since the element is in the browser and this code in the kernel. Give it an id for swap() or a <script>, or use widget().`,
    );
  }
  if (typeof props.formAction === "function") {
    throw new TypeError(
      "[cellwire] formAction cannot be a function. Give the function to the form as its action, " +
        'or write type="button" onClick={({ formData }) => …}.',
    );
  }
  for (const name in props) props[name] = htmlValue(name, props[name]);
  return hasReactNames(tag, props) ? fieldAsHtml(tag, props) : props;
}
