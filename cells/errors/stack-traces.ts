import { CELL_FUNCTION } from "../runtime-names.js";
import { CELL_URL_PREFIX, scriptAt } from "./scripts.js";

const OUR_FOLDER = new URL(".", import.meta.url).href;
const OUR_LIBRARIES = /node_modules[/\\](hono|@preact[/\\]signals-core)[/\\]dist[/\\]/;

export function isFrame(line: string): boolean {
  return /^\s+at /.test(line);
}

/** Whether a line of a stack trace is inside Node, Cellwire or one of its libraries. */
export function isOurFrame(line: string): boolean {
  return (
    line.includes(OUR_FOLDER) ||
    OUR_LIBRARIES.test(line) ||
    /[ (]node:(internal|async_hooks|events|diagnostics_channel)|\((<anonymous>|index \d+)\)$/.test(
      line,
    )
  );
}

function describeFrame(frame: NodeJS.CallSite): string {
  const url = frame.getScriptNameOrSourceURL() ?? "";
  const script = scriptAt(url);
  if (!script && !url.startsWith(CELL_URL_PREFIX)) return `    at ${frame}`;
  const at = script?.locate({
    line: frame.getLineNumber() ?? 1,
    column: (frame.getColumnNumber() ?? 1) - 1,
  });
  const place = script
    ? script.label + (at ? `:${at.line}:${at.column + 1}` : "")
    : "an earlier cell";
  const name = frame.getFunctionName();
  if (!name || name === CELL_FUNCTION || name === "eval") return `    at ${place}`;
  return `    at ${frame.isConstructor() ? "new " : ""}${name} (${place})`;
}

/** Makes every `error.stack` name the lines that the user wrote. */
export function mapStackTraces(): void {
  const nodeDefault = Error.prepareStackTrace;
  // Frames of ours that are never shown count towards the limit too.
  Error.stackTraceLimit = 30;
  Error.prepareStackTrace = (error, frames): string => {
    const lines = frames.map(describeFrame);
    const end = lines.findLastIndex((line) => !isOurFrame(line)) + 1;
    const heading = nodeDefault
      ? String(nodeDefault(error, [])).replace(/\n {4}at $/, "")
      : Error.prototype.toString.call(error);
    return [heading, ...(end > 0 ? lines.slice(0, end) : lines)].join("\n");
  };
}
