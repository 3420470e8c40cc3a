import { types } from "node:util";
import { unlist } from "../../display/unlisted.js";
import { element } from "../../widget/output/element.js";
import { BOUND } from "../../widget/protocol/markup.js";
import { type CommonSetting, Configurable } from "./configurable.js";
import { route } from "./route.js";
import { flag, type Rules, rule, text, type Variant, variant, wrongValue } from "./rules.js";

type FileData = string | ArrayBuffer | ArrayBufferView | Blob;
type DownloadSetting = "label" | "name" | "disabled" | "variant";
export type DownloadOptions = Partial<Pick<Download, CommonSetting | DownloadSetting>> &
  Pick<Download, "data">;

const DATA = "text, bytes or a Blob";
/** Separators of folders, control characters, and the marks that turn "gpj.exe" round. */
const NOT_IN_NAMES = /[/\\\p{Cc}\p{Cs}\p{Bidi_Control}]/gu;

function isData(value: unknown): value is FileData {
  const isBytes = ArrayBuffer.isView(value) || types.isArrayBuffer(value);
  return typeof value === "string" || isBytes || value instanceof Blob;
}

/** An answer that the browser saves. With a more telling type, it might add to the name. */
export function attachment(name: string, parts: FileData[]): Response {
  const encoded = encodeURIComponent(name.replace(NOT_IN_NAMES, "_")).replace(
    /['()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16)}`,
  );
  const file = new Blob(parts as ConstructorParameters<typeof Blob>[0]);
  return new Response(file, {
    headers: {
      "content-type": "application/octet-stream",
      "content-length": String(file.size),
      "content-disposition": `attachment; filename*=UTF-8''${encoded}`,
    },
  });
}

/**
 * A button that saves a file on the user's computer.
 *
 * @example
 * new Download({ label: "Save", name: "cars.json", data: () => JSON.stringify(table.selected) })
 */
export class Download extends Configurable {
  protected static override rules: Rules = {
    ...Configurable.rules,
    label: text("Download"),
    name: rule("", "a string, or a function that returns one", (name) =>
      /^(string|function)$/.test(typeof name),
    ),
    data: rule(undefined, `${DATA}, or a function that returns one`, (data) => {
      return typeof data === "function" || isData(data);
    }),
    disabled: flag(),
    variant,
  };

  declare label: string;
  /** The file's name. By default that of a `File`, or "download". */
  declare name: string | (() => string);
  /** A function is called at each click. Text is saved as UTF-8. */
  declare data: FileData | (() => FileData | Promise<FileData>);
  declare disabled: boolean;
  declare variant: Variant;

  constructor(options: DownloadOptions) {
    super(options);
    this.reconcile();
  }

  /** The route of the button. */
  @route
  protected async save(): Promise<Response> {
    this.requireUsable();
    const name: unknown = typeof this.name === "function" ? this.name() : this.name;
    if (typeof name !== "string") throw wrongValue(this, "name", "a string", name);
    const data: unknown = typeof this.data === "function" ? await this.data() : this.data;
    if (!isData(data)) throw wrongValue(this, "data", `${DATA} (JSON.stringify gives text)`, data);
    return attachment(name || (data instanceof File && data.name) || "download", [data]);
  }

  protected override reconcile(): undefined {
    if (this.data === undefined) throw wrongValue(this, "data", DATA, undefined);
  }

  render(): unknown {
    const attributes = {
      type: "button",
      ...this.rootAttributes(`cw-button cw-${this.variant}`),
      "hx-post": this.url("save"),
      // A double click saves one file.
      "hx-sync": "this:drop",
      [BOUND]: true,
      disabled: this.disabled,
    };
    return element("button", attributes, this.label);
  }
}

unlist(Download.prototype, "save");
