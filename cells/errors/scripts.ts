import { locator, type Position, type SourceMaps } from "../transform/positions.js";

export const CELL_URL_PREFIX = "cellwire-cell-";
/** Beyond this, the oldest scripts are forgotten, and errors in them name no line. */
const MAX_CHARACTERS = 8_000_000;
const CHARACTERS_PER_ENTRY = 1000;

/** A cell or a local file, as it was written. */
interface Script {
  /** The script's name in stack traces. */
  label: string;
  source: string;
  size: number;
  locate(generated: Position): Position | undefined;
}

const byUrl = new Map<string, Script>();
const byLabel = new Map<string, Script>();
let characters = 0;
let scriptCount = 0;
let collect: (() => void) | undefined;

export function newScriptUrl(): string {
  return `${CELL_URL_PREFIX}${++scriptCount}`;
}

/** Makes stack traces show `label` and the source's own lines. Code that failed to compile has no maps. */
export function addScript(url: string, label: string, source: string, maps?: SourceMaps): void {
  const locate = maps ? locator(maps) : () => undefined;
  const script: Script = { label, source, size: source.length + (maps?.size ?? 0), locate };
  byUrl.set(url, script);
  byLabel.set(script.label, script);
  characters += script.size + CHARACTERS_PER_ENTRY;
  for (const [oldUrl, old] of byUrl) {
    if (characters <= MAX_CHARACTERS || old === script) break;
    characters -= old.size + CHARACTERS_PER_ENTRY;
    byUrl.delete(oldUrl);
    if (byLabel.get(old.label) === old) byLabel.delete(old.label);
  }
}

/** `source` is called before each look-up, to add the scripts compiled on another thread. */
export function collectScriptsFrom(source: () => void): void {
  collect = source;
}

export function scriptAt(url: string): Script | undefined {
  collect?.();
  return byUrl.get(url);
}

export function scriptCalled(label: string): Script | undefined {
  collect?.();
  return byLabel.get(label);
}
