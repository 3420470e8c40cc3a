import { parseHTML } from "linkedom";

export function parse(markup) {
  return parseHTML(`<html><body>${markup}</body></html>`).document.body;
}

/** What a reader sees of the markup, with no style sheet and on one line. */
export function textOf(markup) {
  const body = parse(String(markup).replace(/<\/(li|summary)>/g, " $&"));
  for (const resource of body.querySelectorAll("style, script")) resource.remove();
  return body.textContent.replace(/\s+/g, " ").trim();
}

export const HOSTILE = `"'><img src=x onerror=alert(1)></span></style><!--repr 0-->&lt;`;

/** One text in every place where a value can hold one. */
export function everywhere(text) {
  const Named = { [text]: class {} }[text];
  const throwing = () => {
    throw new Error(text);
  };
  return [
    text,
    Symbol(text),
    { [text]: 1, [Symbol(text)]: 2 },
    { [Symbol.toStringTag]: text },
    new Named(),
    Named,
    new Map([[text, text]]),
    Object(text),
    new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")),
    Object.assign(new Error(text), { name: text, stack: `${text}\n    at ${text}` }),
    { [Symbol.for("nodejs.util.inspect.custom")]: () => text },
    { [Symbol.for("cellwire.repr")]: () => text },
    { [Symbol.for("cellwire.repr")]: (render) => render.fields(text, { [text]: text }) },
    { isEscaped: true, toString: () => text },
    new Proxy({}, { ownKeys: throwing }),
  ];
}

/** The elements and attributes in markup that `allowed` does not list. */
export function strangers(markup, allowed) {
  const names = [...parse(markup).querySelectorAll("*")].flatMap((element) => [
    element.localName,
    ...element.getAttributeNames(),
  ]);
  return names.filter((name) => !allowed.split(" ").includes(name));
}

export const MARKUP_PIECES = ["<", ">", `"`, "'", "&", "<b ", "</span>", "<!--", "&lt;", "$&", "a"];
