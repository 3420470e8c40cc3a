/** What the command and the process that runs its cells say to each other. */
import type { MimeBundle } from "../../host.js";
import type { NotebookJson } from "../../scraps/file.js";
import type { Asset } from "../../widget/protocol/messages.js";
import type { Parameters } from "./parameters.js";

/** What a page needs of the cells' process: a route's answer, or a Vega spec's picture as HTML. */
export type Query = { url: string } | { vega: MimeBundle };

export type ToRunner =
  | { kind: "start"; path: string; parameters: Parameters }
  | { kind: "fetch"; id: number; query: Query };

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
