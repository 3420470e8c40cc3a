import { element } from "../../widget/output/element.js";
import type { ControlOptions } from "./control.js";
import { Field } from "./field.js";
import { flag, type Rules, text, wrongValue } from "./rules.js";

export type FileUploadOptions = ControlOptions<readonly File[]> &
  Partial<Pick<FileUpload, "accept" | "multiple">>;

const BAR = "this.closest('.cw-upload').querySelector('progress')";
const NAMES_SHOWN = 5;

function sizeText(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 3);
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB"][power]}`;
}

function matches({ name, type }: File, pattern: string): boolean {
  if (pattern.startsWith(".")) return name.toLowerCase().endsWith(pattern);
  if (pattern.endsWith("/*")) return pattern === "*/*" || type.startsWith(pattern.slice(0, -1));
  return type.split(";")[0] === pattern;
}

/**
 * Files from the user's computer, picked or dropped. Its value is an array of `File`.
 *
 * @example
 * const upload = new FileUpload({ accept: ".csv" });
 * upload.onChange(async ([file]) => console.log(await file?.text()));
 */
export class FileUpload extends Field<readonly File[]> {
  protected static override rules: Rules = { ...Field.rules, accept: text(), multiple: flag() };

  /** Endings and media types, such as ".csv, image/*". */
  declare accept: string;
  declare multiple: boolean;

  constructor(options: FileUploadOptions = {}) {
    super(options);
  }

  protected override parse(_text: string, all: readonly (string | File)[]): readonly File[] {
    if (all.length === 0) throw new RangeError("No file was chosen.");
    const files = this.check(all as File[]);
    const patterns = this.accept.toLowerCase().match(/[^\s,]+/g);
    const stray = files.find((file) => patterns?.every((pattern) => !matches(file, pattern)));
    if (stray) throw new TypeError(`${stray.name} is not of the kind asked for: ${this.accept}`);
    return files;
  }

  protected override check(value: readonly File[]): readonly File[] {
    if (!Array.isArray(value) || !value.every((file) => file instanceof File)) {
      throw wrongValue(this, "value", "an array of File", value);
    }
    if (value.length > 1 && !this.multiple) {
      throw new RangeError(`[cellwire] This upload takes one file, not ${value.length}.`);
    }
    return Object.freeze([...value]);
  }

  protected override refit(value: readonly File[] = Object.freeze([])): readonly File[] {
    return value;
  }

  render(): unknown {
    const input = element("input", {
      type: "file",
      accept: this.accept || undefined,
      multiple: this.multiple,
      ...this.bind(),
      "hx-encoding": "multipart/form-data",
      "hx-on:htmx:xhr:progress": `${BAR}.value=event.detail.loaded/(event.detail.total||1)`,
      // Emptied, so that picking the same file again counts as a change.
      "hx-on:htmx:finally:request": `this.value='';${BAR}.value=0`,
    });
    const { value: files } = this;
    const names = files
      .slice(0, NAMES_SHOWN)
      .map(({ name, size }) => `${name} (${sizeText(size)})`);
    if (files.length > NAMES_SHOWN) names.push(`and ${files.length - NAMES_SHOWN} more`);
    return element(
      "div",
      this.rootAttributes("cw-field cw-upload"),
      element("label", {}, element("span", {}, this.label || "Upload"), " ", input),
      element("progress", {
        value: 0,
        "aria-label": "Uploaded so far",
        hidden: true,
        style: "display:none",
      }),
      " ",
      element("span", { role: "status" }, names.join(", ")),
    );
  }
}
