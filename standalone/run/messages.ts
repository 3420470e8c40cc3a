/** What the command and the process that runs its cells say to each other. */
import { deserialize, serialize } from "node:v8";
import type { MimeBundle } from "../../cells/host.js";
import type { NotebookJson } from "../../notebook/file.js";
import type { Asset } from "../../widget/protocol/messages.js";
import type { Parameters } from "./parameters.js";

/** What a page needs of the cells' process: a route's answer, or a Vega spec's picture as HTML. */
export type Query = { url: string } | { vega: MimeBundle };

export type ToRunner =
  | { kind: "start"; path: string; parameters: Parameters }
  | { kind: "fetch"; id: number; query: Query }
  /** Asks it to run the cleanups and exit. */
  | { kind: "end" };

export interface Resource {
  type: string;
  bytes: Uint8Array;
}

export type FromRunner =
  | { kind: "refused"; reason: string }
  | { kind: "loaded"; notebook: NotebookJson; folder: string; warnings: string[] }
  | { kind: "started"; index: number; count: number; time: number }
  /** As JSON, which is all that a notebook can hold of it. */
  | { kind: "output"; index: number; json: string }
  | { kind: "finished"; index: number; ok: boolean; time: number }
  /** `failure` is why the running cell could not finish. */
  | { kind: "done"; failure?: string }
  | { kind: "assets"; assets: Asset[] }
  /** A string says why there is no answer. */
  | { kind: "fetched"; id: number; answer: Resource | string };

/**
 * The runner reports through this pipe, with writes that block. Node's own channel would queue what
 * a cell prints until the cell yields, and lose it if it never does.
 */
export const REPORTS_FD = 4;

export function lineOf(message: FromRunner): string {
  return `${serialize(message).toString("base64")}\n`;
}

/** Undefined for a line that the runner's death cut short. */
export function messageIn(line: string): FromRunner | undefined {
  try {
    return deserialize(Buffer.from(line, "base64"));
  } catch {
    return undefined;
  }
}
