import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { JSDocTagInfo, LanguageService, SymbolDisplayPart } from "typescript-service";
import { type Draft, HIDDEN } from "./cell-modules.js";
import type { NameKind } from "./declared-names.js";
import {
  type Completions,
  type Description,
  type Match,
  type Problem,
  wordStart,
} from "./protocol.js";
import { ts } from "./typescript.js";

/** A package without type declarations is not an error in the cell. */
const UNTYPED_PACKAGE = 7016;
const IN_SPECIFIER = /\b(?:from|import|require)\s*\(?\s*["']([^"'\n]*)$/;

/** `cellwire`, `hono` and their subpaths, which are in no folder that TypeScript would list. */
function ourSpecifiers(): string[] {
  const folders = createRequire(import.meta.url).resolve.paths("hono") ?? [];
  const hono = folders.map((folder) => `${folder}/hono/package.json`).filter(ts.sys.fileExists);
  return [new URL("../package.json", import.meta.url), ...hono.slice(0, 1)].flatMap((path) => {
    const { name, exports } = JSON.parse(readFileSync(path, "utf8"));
    return Object.keys(exports)
      .filter((subpath) => !/\*|\.json$/.test(subpath))
      .map((subpath) => name + subpath.slice(1));
  });
}

/** `names` are those of all earlier cells. The draft imports only the ones that it mentions. */
export function complete(
  service: LanguageService,
  draft: Draft,
  { code, cursor }: { code: string; cursor: number },
  names: [string, NameKind][],
): Completions {
  const info = service.getCompletionsAtPosition(draft.path, draft.toModule(cursor), {
    importModuleSpecifierEnding: "js",
  });
  const word = wordStart(code, cursor);
  const entries = (info?.entries ?? []).toSorted(
    (a, b) => Number(a.sortText > b.sortText) - Number(a.sortText < b.sortText),
  );
  const matches = entries.map(({ name, kind, replacementSpan }): Match => {
    const span = replacementSpan ?? info?.optionalReplacementSpan;
    return { text: name, type: kind, start: span ? draft.toCell(span.start) : word };
  });
  const specifier = IN_SPECIFIER.exec(code.slice(Math.max(0, cursor - 300), cursor))?.[1];
  if (specifier !== undefined) {
    const start = cursor - specifier.length;
    matches.unshift(...ourSpecifiers().map((text) => ({ text, start, type: "module" })));
  }
  const isVariable =
    info !== undefined &&
    !info.isMemberCompletion &&
    entries.some(({ name }) => name === "globalThis");
  const earlier = isVariable
    ? names.map(([text, kind]) => ({
        text,
        start: word,
        type: kind === "type" ? kind : "variable",
      }))
    : [];
  return {
    matches: [...earlier, ...matches].filter(
      ({ text, start }) => text.startsWith(code.slice(start, cursor)) && !text.startsWith(HIDDEN),
    ),
    isVariable,
    isComment:
      service.getSpanOfEnclosingComment(draft.path, draft.toModule(cursor), false) !== undefined,
  };
}

function toDescription(
  parts: SymbolDisplayPart[] | undefined,
  docs: SymbolDisplayPart[] | undefined,
  tags: JSDocTagInfo[] = [],
): Description {
  const notes = tags.map(({ name, text: tagParts }) => {
    const text = ts.displayPartsToString(tagParts);
    if (name !== "example") return `@${name} ${text}`;
    return text.includes("```") ? text : `\`\`\`tsx\n${text}\n\`\`\``;
  });
  return {
    signature: ts
      .displayPartsToString(parts)
      .replace(/^\(alias\) |\n(import|export) \S+$/g, "")
      .replaceAll(HIDDEN, ""),
    docs: [ts.displayPartsToString(docs), ...notes].filter(Boolean).join("\n\n"),
  };
}

/** Describes the name at the cursor, or else the call that the cursor is in. */
export function describe(
  service: LanguageService,
  draft: Draft,
  cursor: number,
): Description | undefined {
  const position = draft.toModule(cursor);
  const touchesName =
    wordStart(draft.text, position + 1) <= position || wordStart(draft.text, position) < position;
  const info = touchesName ? service.getQuickInfoAtPosition(draft.path, position) : undefined;
  const named = info && toDescription(info.displayParts, info.documentation, info.tags);
  if (named?.signature && named.signature !== "any") return named;
  const help = service.getSignatureHelpItems(draft.path, position, undefined);
  const item = help?.items[help.selectedItemIndex];
  if (!item) return undefined;
  const parameters = item.parameters.flatMap(({ displayParts }, index) =>
    index > 0 ? [...item.separatorDisplayParts, ...displayParts] : displayParts,
  );
  const parts = [...item.prefixDisplayParts, ...parameters, ...item.suffixDisplayParts];
  return toDescription(parts, item.documentation, item.tags);
}

export function check(service: LanguageService, draft: Draft): Problem[] {
  return service
    .getSemanticDiagnostics(draft.path)
    .filter(
      ({ category, code }) => category === ts.DiagnosticCategory.Error && code !== UNTYPED_PACKAGE,
    )
    .map(({ code, messageText, start = 0 }) => ({
      message: `${ts.flattenDiagnosticMessageText(messageText, "\n").replaceAll(HIDDEN, "")} (TS${code})`,
      offset: draft.toCell(start),
    }))
    .filter(({ offset }) => offset >= 0);
}
