/** nteract scrapbook's format, payload version 1. */
import type { MimeBundle } from "../../cells/host.js";

export const SCRAP_PREFIX = "application/scrapbook.scrap";
export const RECORD_PREFIX = "application/papermill.record";
export const VERSION = 1;

/** The MIME bundle and metadata that show a scrap. */
export interface ScrapDisplay {
  readonly data: MimeBundle;
  readonly metadata: Record<string, unknown>;
}

/** A named value that a notebook recorded. */
export interface Scrap {
  readonly name: string;
  /** Undefined for a scrap that is only a display, or that could not be decoded. */
  readonly data: unknown;
  readonly encoder: string;
  readonly display: ScrapDisplay | undefined;
  /** Why the data could not be decoded. */
  readonly error?: string;
}

/** A scrap as it is stored in a file. `stored` is its encoded data. */
export interface StoredScrap {
  name: string;
  encoder: string;
  stored?: unknown;
  display?: ScrapDisplay | undefined;
  error?: string | undefined;
}

/** Data and display share one output. Python's reader drops the data if a second output follows. */
export function outputOf({ name, encoder, stored, display }: StoredScrap): ScrapDisplay {
  const hasData = stored !== undefined;
  const payload = { name, data: stored, encoder, version: VERSION };
  return {
    data: { ...display?.data, ...(hasData && { [`${SCRAP_PREFIX}.${encoder}+json`]: payload }) },
    metadata: { ...display?.metadata, scrapbook: { name, data: hasData, display: !!display } },
  };
}
