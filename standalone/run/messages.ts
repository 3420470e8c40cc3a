/** What the command and the process that runs its cells say to each other. */
import type { NotebookJson } from "../../scraps/file.js";
import type { Asset } from "../../widget/protocol/messages.js";
import type { Parameters } from "./parameters.js";

export type ToRunner =
  | { kind: "start"; path: string; parameters: Parameters }
  | { kind: "fetch"; id: number; url: string };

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
  | { kind: "fetched"; id: number; status: number; resource?: Resource };
