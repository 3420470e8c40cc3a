/** Reads cells of a file that may not follow nbformat to the letter. */
import { joinLines } from "../../notebook/scraps/encoders.js";

export type Json = Record<string, unknown>;

export function sourceOf(cell: Json): string {
  return String(joinLines(cell.source) ?? "");
}

export function tagsOf(cell: Json): unknown[] {
  const { tags } = Object(cell.metadata);
  return Array.isArray(tags) ? tags : [];
}

export function isRunnable(cell: Json): boolean {
  const isSkipped = tagsOf(cell).includes("skip-execution");
  return cell.cell_type === "code" && !isSkipped && /\S/.test(sourceOf(cell));
}

export function mayFail(cell: Json | undefined): boolean {
  return tagsOf(cell ?? {}).includes("raises-exception");
}
