const SHORT_NAMES: Record<string, string> = {
  text: "text/plain",
  html: "text/html",
  markdown: "text/markdown",
  latex: "text/latex",
  svg: "image/svg+xml",
  png: "image/png",
  jpeg: "image/jpeg",
  pdf: "application/pdf",
  json: "application/json",
  javascript: "application/javascript",
};

export function isMimeType(text: string): boolean {
  return /^[\w.+-]+\/[\w.+-]+(;.*)?$/.test(text);
}

export function isTextType(type: string): boolean {
  return type.startsWith("text/") || type === "image/svg+xml" || type === "application/javascript";
}

export function mimeTypeOf(name: unknown): string {
  if (typeof name === "string") {
    if (isMimeType(name)) return name;
    if (Object.hasOwn(SHORT_NAMES, name)) return SHORT_NAMES[name] as string;
  }
  const given = typeof name === "string" ? `"${name}"` : `A value of type ${typeof name}`;
  throw new TypeError(
    `[cellwire] ${given} is not a MIME type. Write one such as "text/html", or one of: ` +
      `${Object.keys(SHORT_NAMES).join(", ")}.`,
  );
}

/** MIME types, short names such as "html", or families such as "image/*". */
export type MimeTypes = string | readonly string[];

export interface RenderOptions {
  /** Asks for these types. A string becomes any text type, and plain data becomes JSON. */
  as?: MimeTypes;
  /** Keeps only these of the types that the value has. */
  include?: MimeTypes;
  /** Leaves these types out. */
  exclude?: MimeTypes;
}

function patternsOf(types: MimeTypes | undefined): string[] | undefined {
  if (types === undefined) return undefined;
  return [types].flat().map((type) => (/^(\w+|\*)\/\*$/.test(type) ? type : mimeTypeOf(type)));
}

function matches(patterns: string[], type: string): boolean {
  const family = `${type.slice(0, type.indexOf("/"))}/*`;
  return patterns.some((pattern) => pattern === type || pattern === family || pattern === "*/*");
}

/** The types that a caller wants. text/plain is always among them. */
export class Selection {
  /** Undefined when the caller takes whatever the value has. */
  readonly asked: string[] | undefined;
  readonly #included: string[] | undefined;
  readonly #excluded: string[];

  constructor({ as, include, exclude }: RenderOptions) {
    this.asked = patternsOf(as);
    this.#included = patternsOf(include);
    this.#excluded = patternsOf(exclude) ?? [];
  }

  wants(type: string): boolean {
    if (type === "text/plain") return true;
    const lists = [this.asked, this.#included];
    return lists.every((list) => !list || matches(list, type)) && !matches(this.#excluded, type);
  }
}
