/**
 * Colours cells as TSX. They have to stay `typescript`, whose grammar takes JSX for type assertions
 * and an apostrophe in its text for a string, so every character gets a semantic token.
 */
import { highlightTree, tagHighlighter, tags } from "@lezer/highlight";
import { parser } from "@lezer/javascript";
import {
  type Disposable,
  type DocumentSelector,
  languages,
  Range,
  type SemanticTokens,
  SemanticTokensBuilder,
  SemanticTokensLegend,
  type TextDocument,
} from "vscode";

/** Those that begin with "tsx" get their colours from the TextMate scopes in the manifest. */
const TOKEN_TAGS = {
  tsxText: [tags.content, tags.punctuation, tags.derefOperator],
  tsxTag: [tags.standard(tags.tagName)],
  tsxBracket: [tags.angleBracket],
  tsxAttribute: [tags.attributeName],
  tsxControl: [tags.controlKeyword, tags.moduleKeyword],
  tsxKeyword: [tags.keyword, tags.bool, tags.null, tags.atom],
  tsxOperator: [tags.operator, tags.function(tags.punctuation)],
  comment: [tags.comment],
  string: [tags.string, tags.attributeValue, tags.escape],
  regexp: [tags.regexp],
  number: [tags.number],
  variable: [tags.variableName, tags.labelName],
  property: [tags.propertyName],
  function: [
    tags.function(tags.variableName),
    tags.function(tags.propertyName),
    tags.function(tags.definition(tags.variableName)),
  ],
  type: [tags.typeName, tags.className, tags.tagName],
};
const LEGEND = new SemanticTokensLegend(Object.keys(TOKEN_TAGS));
const HIGHLIGHTER = tagHighlighter(
  Object.entries(TOKEN_TAGS).map(([name, tag]) => ({ tag, class: name })),
);
const TSX = parser.configure({ dialect: "jsx ts" });

function provideDocumentSemanticTokens(document: TextDocument): SemanticTokens {
  const source = document.getText();
  const builder = new SemanticTokensBuilder(LEGEND);
  let done = 0;
  // A token may not span lines.
  const colourUpTo = (end: number, type: string): void => {
    for (const { 0: line, index } of source.slice(done, end).matchAll(/\S.*/g)) {
      const start = document.positionAt(done + index);
      builder.push(new Range(start, start.translate(0, line.length)), type);
    }
    done = end;
  };
  highlightTree(TSX.parse(source), HIGHLIGHTER, (from, to, types) => {
    colourUpTo(from, "tsxText");
    colourUpTo(to, types.split(" ").at(-1) as string);
  });
  colourUpTo(source.length, "tsxText");
  return builder.build();
}

export function highlightCells(cells: DocumentSelector): Disposable {
  const provider = { provideDocumentSemanticTokens };
  return languages.registerDocumentSemanticTokensProvider(cells, provider, LEGEND);
}
