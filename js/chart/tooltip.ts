import type { TooltipHandler } from "vega";
import { formatValue, Handler } from "vega-tooltip";
import { ROW_ID } from "../../widget/protocol/chart.js";

/** The library's own leaves quotes alone, though it writes an image's address between them. */
function escapeText(value: unknown): string {
  return String(value).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function withoutId(value: unknown): unknown {
  if (Object(value) !== value || !(ROW_ID in (value as object))) return value;
  const { [ROW_ID]: _id, ...fields } = value as Record<string, unknown>;
  return fields;
}

export function tooltipHandler(isDark: boolean): TooltipHandler {
  return new Handler({
    theme: isDark ? "dark" : "light",
    sanitize: escapeText,
    formatTooltip: (value, sanitize, depth, base) =>
      formatValue(withoutId(value), sanitize, depth, base),
  }).call;
}

/** A mark that goes while the pointer is on it sends no event. */
export function hideTooltip(): void {
  document.getElementById("vg-tooltip-element")?.classList.remove("visible");
}
