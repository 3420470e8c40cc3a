import { jsxSettings } from "../transform/jsx-settings.js";
import { fileStamp } from "./file-stamp.js";
import type { CellImport } from "./protocol.js";

interface LocalFile {
  version: number;
  stamp: string;
  importers: Set<string>;
}

/** Text that changes whenever the file would compile differently. */
function stampOf(path: string): string {
  try {
    return fileStamp(path) + (/\.[jt]sx$/.test(path) ? JSON.stringify(jsxSettings(path)) : "");
  } catch {
    // Compiling the file reports what is wrong with its tsconfig.json.
    return fileStamp(path);
  }
}

/**
 * Node keeps one module for each URL, so a local file's URL carries a version. It changes when the
 * file, or one that it imports, was edited. Other files keep their instance and their state.
 */
export class Versions {
  readonly #files = new Map<string, LocalFile>();
  #serial = 0;

  /** Call at each import from a cell. */
  refresh({ serial, failed, edited }: CellImport): void {
    this.#serial = serial;
    const stale = new Set(edited);
    for (const [path, { stamp, version }] of this.#files) {
      if (failed.includes(version) || stampOf(path) !== stamp) stale.add(path);
    }
    for (const path of stale) {
      for (const importer of this.#files.get(path)?.importers ?? []) stale.add(importer);
      this.#files.delete(path);
    }
  }

  versionOf(path: string, importer: string | undefined): number {
    const file = this.#files.get(path) ?? {
      version: this.#serial,
      stamp: stampOf(path),
      importers: new Set<string>(),
    };
    this.#files.set(path, file);
    if (importer) file.importers.add(importer);
    return file.version;
  }
}
