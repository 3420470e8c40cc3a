/** Completion and hover, from the kernel: it alone knows the cells that have run, and their values. */
import {
  CompletionItem,
  CompletionItemKind,
  CompletionList,
  type Disposable,
  type DocumentSelector,
  Hover,
  languages,
  MarkdownString,
  type Position,
  Range,
  type TextDocument,
} from "vscode";
import type { Json } from "../kernel/wire/messages.js";
import { notebookOf } from "./notebooks.js";
import type { Sessions } from "./sessions.js";

const KINDS: Record<string, CompletionItemKind> = {
  class: CompletionItemKind.Class,
  const: CompletionItemKind.Constant,
  directory: CompletionItemKind.Folder,
  enum: CompletionItemKind.Enum,
  function: CompletionItemKind.Function,
  getter: CompletionItemKind.Property,
  interface: CompletionItemKind.Interface,
  keyword: CompletionItemKind.Keyword,
  magic: CompletionItemKind.Keyword,
  method: CompletionItemKind.Method,
  module: CompletionItemKind.Module,
  property: CompletionItemKind.Property,
  script: CompletionItemKind.File,
  string: CompletionItemKind.Text,
  type: CompletionItemKind.Interface,
};

export function assistCells(cells: DocumentSelector, sessions: Sessions): Disposable[] {
  async function ask(type: string, document: TextDocument, at: Position): Promise<Json> {
    const code = document.getText();
    // The protocol counts code points.
    const content = { code, cursor_pos: [...code.slice(0, document.offsetAt(at))].length };
    // Running a cell says why there is no kernel. Typing should not.
    const kernel = await sessions
      .of(notebookOf(document))
      ?.kernel()
      .catch(() => undefined);
    return (await kernel?.ask(type, content)) ?? {};
  }

  async function provideCompletionItems(
    document: TextDocument,
    position: Position,
  ): Promise<CompletionList> {
    const points = [...document.getText()];
    const { metadata, cursor_start } = await ask("complete_request", document, position);
    const start = document.positionAt(points.slice(0, Number(cursor_start)).join("").length);
    const matches: Record<string, string>[] = Object(metadata)._jupyter_types_experimental ?? [];
    const items = matches.map(({ text = "", type = "" }, index) =>
      Object.assign(new CompletionItem(text, KINDS[type] ?? CompletionItemKind.Variable), {
        range: new Range(start, position),
        sortText: String(index).padStart(4, "0"),
      }),
    );
    // The kernel gives only so many, and live values alone until its types have loaded.
    return new CompletionList(items, true);
  }

  async function provideHover(document: TextDocument, at: Position): Promise<Hover | undefined> {
    if (!document.getWordRangeAtPosition(at)) return undefined;
    const text = Object((await ask("inspect_request", document, at)).data)["text/markdown"];
    return text ? new Hover(new MarkdownString(text)) : undefined;
  }

  return [
    languages.registerCompletionItemProvider(cells, { provideCompletionItems }, ".", "/"),
    languages.registerHoverProvider(cells, { provideHover }),
  ];
}
