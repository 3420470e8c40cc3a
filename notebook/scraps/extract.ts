/** Finds the scraps among a notebook's outputs. */
import type { MimeBundle } from "../../cells/host.js";
import { joinBundle } from "../nbformat.js";
import { isRecord, messageOf } from "../values.js";
import { findEncoder } from "./encoders.js";
import {
  RECORD_PREFIX,
  SCRAP_PREFIX,
  type Scrap,
  type ScrapDisplay,
  type StoredScrap,
  VERSION,
} from "./format.js";

type Json = Record<string, unknown>;

const holdsData = (type: string): boolean =>
  type.startsWith(SCRAP_PREFIX) || type.startsWith(RECORD_PREFIX);

export function outputsOf(cell: Json): Json[] {
  return Array.isArray(cell.outputs) ? cell.outputs.filter(isRecord) : [];
}

function fromPayload(type: string, payload: unknown, metadata: Json): StoredScrap {
  const { name, data, encoder, version } = Object(payload);
  const scrap: StoredScrap = {
    name: String(name ?? Object(metadata.scrapbook).name ?? type),
    encoder: typeof encoder === "string" ? encoder : "unknown",
  };
  const lacking = Object.entries({ name, data, encoder, version }).find(
    ([, v]) => (v ?? null) === null,
  );
  if (lacking) return { ...scrap, error: `its payload has no ${lacking[0]}` };
  if (version === VERSION) return { ...scrap, stored: data };
  return { ...scrap, error: `payload version ${version} is not supported, only ${VERSION}` };
}

function dataIn(bundle: MimeBundle, metadata: Json): StoredScrap[] {
  return Object.keys(bundle)
    .filter(holdsData)
    .flatMap((type): StoredScrap | StoredScrap[] => {
      if (type.startsWith(SCRAP_PREFIX)) return fromPayload(type, bundle[type], metadata);
      const encoder = type.slice(RECORD_PREFIX.length + 1);
      const records = isRecord(bundle[type]) ? Object.entries(bundle[type]) : [];
      return records.map(([name, stored]) => ({ name, encoder, stored }));
    });
}

function displayName({ scrapbook, papermill }: Json): string | undefined {
  const name: unknown = Object(scrapbook).display ? Object(scrapbook).name : Object(papermill).name;
  return typeof name === "string" && name !== "" ? name : undefined;
}

function displayOf(bundle: MimeBundle, metadata: Json): ScrapDisplay {
  const { scrapbook, papermill, ...rest } = metadata;
  const visible = Object.entries(bundle).filter(([type]) => !holdsData(type));
  return { data: joinBundle(Object.fromEntries(visible)), metadata: rest };
}

/** The last scrap of each name, in the order in which the names first appear. */
export function findScraps(cells: Json[]): Map<string, StoredScrap> {
  const scraps = new Map<string, StoredScrap>();
  for (const cell of cells) {
    // Python writes a scrap's display as the output after its data.
    let previous: StoredScrap[] = [];
    for (const output of outputsOf(cell)) {
      if (!isRecord(output.data)) continue;
      const metadata = isRecord(output.metadata) ? output.metadata : {};
      const found = dataIn(output.data, metadata);
      const name = displayName(metadata);
      if (name !== undefined) {
        const earlier = Object(metadata.scrapbook).replaces ? [] : previous;
        const owner = [...found, ...earlier].find((scrap) => scrap.name === name && !scrap.display);
        const scrap = owner ?? { name, encoder: "display" };
        scrap.display = displayOf(output.data, metadata);
        found.push(scrap);
      }
      for (const scrap of found) scraps.set(scrap.name, scrap);
      previous = found;
    }
  }
  return scraps;
}

export async function decode({
  name,
  encoder,
  stored,
  display,
  error,
}: StoredScrap): Promise<Scrap> {
  const scrap: Scrap = { name, data: undefined, encoder, display };
  if (error) return { ...scrap, error };
  if (stored === undefined) return scrap;
  const decoder = findEncoder(encoder);
  if (!decoder) {
    return {
      ...scrap,
      error: `its encoder "${encoder}" is unknown. Add it with encoders.register()`,
    };
  }
  try {
    return { ...scrap, data: await decoder.decode(stored) };
  } catch (cause) {
    return { ...scrap, error: `the ${encoder} encoder failed: ${messageOf(cause)}` };
  }
}
