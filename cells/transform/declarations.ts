import type {
  AnyNode,
  ClassDeclaration,
  FunctionDeclaration,
  Program,
  VariableDeclaration,
} from "acorn";
import { ancestor } from "acorn-walk";
import type MagicString from "magic-string";
import { RUNTIME } from "../runtime-names.js";
import { added } from "./added-text.js";
import type { Reference } from "./analyse.js";
import { bindings, linkStatement, type ModuleRequest } from "./imports.js";
import { declaredIds, type Identifier, isDeferred } from "./syntax.js";

/** Just after the banner that `stripCell` asks for. */
const TOP = 1;

function declare(names: string[]): string {
  return `${RUNTIME}.scope.declare(${JSON.stringify(names)});`;
}

function finish(constant: boolean): string {
  return `${RUNTIME}.scope.finish(${constant});`;
}

/** The name that an enum or a namespace fills in: both compile to `((E) => {…})(E || …)`. */
export function enumName(node: AnyNode | null | undefined): string | undefined {
  if (node?.type !== "CallExpression" || node.callee.type !== "ArrowFunctionExpression")
    return undefined;
  const [argument] = node.arguments;
  if (argument?.type !== "LogicalExpression" || argument.left.type !== "Identifier")
    return undefined;
  const fresh =
    argument.right.type === "AssignmentExpression" ? argument.right.right : argument.right;
  const [parameter] = node.callee.params;
  const { name } = argument.left;
  const isRenamed =
    parameter?.type === "Identifier" && parameter.name !== name && parameter.name.includes(name);
  return isRenamed && fresh.type === "ObjectExpression" ? name : undefined;
}

/** Whether a statement is an `export default` that declares no name. */
function isDefaultValue(node: AnyNode): boolean {
  if (node.type !== "ExportDefaultDeclaration") return false;
  const inner = node.declaration;
  return (inner.type !== "FunctionDeclaration" && inner.type !== "ClassDeclaration") || !inner.id;
}

/** Turns a cell's top-level declarations into assignments to the scope that cells share. */
export class Declarations {
  readonly names = new Set<string>();
  /** Where each `let` and `var` is first ready to use. */
  readonly variables = new Map<string, number>();
  readonly #hoisted = new Set<string>();
  readonly #enums = new Set<string>();
  readonly #output: MagicString;
  readonly #references: Reference[];
  readonly #isWritten: (id: Identifier) => boolean;

  /** `isWritten` tells the user's names from the compiler's helpers, which stay in their cell. */
  constructor(
    output: MagicString,
    references: Reference[],
    isWritten: (id: Identifier) => boolean,
  ) {
    this.#output = output;
    this.#references = references;
    this.#isWritten = isWritten;
  }

  /** Returns the statements that must run before the program. */
  rewrite(program: Program): string {
    ancestor(program, {
      VariableDeclaration: (node, _state, path) => {
        if (node.kind === "var" && !path.some(isDeferred)) this.#var(node, path.at(-2));
      },
    });
    const used = new Set(this.#references.map(({ name }) => name));
    const recursive = new Set(this.#references.filter(isSelfReference).map(({ name }) => name));
    for (const statement of program.body) this.#statement(statement, used, recursive);
    for (const name of this.#hoisted) this.names.add(name);
    // A second run must not keep the members that the first one had.
    const resets = [...this.#enums]
      .filter((name) => this.#hoisted.has(name))
      .map((name) => `${name} = void 0;`);
    return declare([...this.#hoisted]) + finish(false) + resets.join("");
  }

  #statement(node: AnyNode, used: Set<string>, recursive: Set<string>): void {
    if (
      node.type === "ImportDeclaration" ||
      ("source" in node && node.type.startsWith("Export") && node.source)
    ) {
      this.#import(node as ModuleRequest, used);
    } else if (isDefaultValue(node)) {
      this.#output.update(node.start, node.start + "export default".length, "void 0,");
      if (this.#output.original[node.end - 1] !== ";") this.#output.appendLeft(node.end, ";");
    } else if (node.type === "ExportNamedDeclaration" || node.type === "ExportDefaultDeclaration") {
      const inner = node.declaration;
      this.#output.remove(node.start, inner?.start ?? node.end);
      if (inner) this.#statement(inner, used, recursive);
    } else if (node.type === "FunctionDeclaration")
      this.#function(node as FunctionDeclaration, recursive);
    else if (node.type === "ClassDeclaration") this.#class(node as ClassDeclaration);
    else if (node.type === "VariableDeclaration" && node.kind !== "var") this.#lexical(node);
    else if (node.type === "ExpressionStatement") this.#noteEnum(node.expression);
  }

  #import(node: ModuleRequest, used: Set<string>): void {
    const all = bindings(node);
    const shared = all.filter(
      ({ id }) => !/\/jsx|^cellwire$/.test(String(node.source?.value)) || this.#isWritten(id),
    );
    const own = all.filter((binding) => !shared.includes(binding));
    for (const { id } of shared) this.#add(id.name, true);
    this.#output.update(node.start, node.end, linkStatement(node, shared, own, used));
    this.#output.move(node.start, node.end, TOP);
  }

  #function(node: FunctionDeclaration, recursive: Set<string>): void {
    const { name, start, end } = node.id;
    this.#hoisted.add(name);
    // With its name removed, a recursive call goes to the shared variable, which may be replaced.
    if (recursive.has(name)) this.#output.update(start, end, added("", name));
    this.#output.prependRight(node.start, `${name} = `).appendLeft(node.end, ";");
    this.#output.move(node.start, node.end, TOP);
  }

  #class(node: ClassDeclaration): void {
    if (!this.#isUsers(node.id)) return;
    const { name } = node.id;
    this.names.add(name);
    this.#output
      .prependRight(node.start, `${declare([name])}${name} = `)
      .appendLeft(node.end, `;${finish(false)}`);
  }

  #lexical(node: VariableDeclaration): void {
    const ids = declaredIds(node);
    if (!ids.some((id) => this.#isUsers(id))) return;
    const constant = node.kind === "const";
    for (const { name } of ids) this.#add(name, constant, node.end);
    for (const { init, end } of node.declarations)
      if (!init) this.#output.appendLeft(end, " = void 0");
    this.#toAssignments(node);
    this.#output
      .prependRight(node.start, declare(ids.map(({ name }) => name)))
      .appendLeft(node.end, finish(constant));
  }

  #var(node: VariableDeclaration, parent: AnyNode | undefined): void {
    const ids = declaredIds(node);
    if (!ids.some((id) => this.#isUsers(id))) return;
    for (const { name } of ids) {
      this.#hoisted.add(name);
      this.#add(name, false, 0);
    }
    for (const { init } of node.declarations) this.#noteEnum(init);
    if (parent && "left" in parent && parent.left === node)
      this.#output.update(node.start, node.start + 3, "");
    else this.#toAssignments(node);
  }

  /** Declarators, read without their keyword, are a list of assignments. */
  #toAssignments(node: VariableDeclaration): void {
    this.#output.update(node.start, node.start + node.kind.length, "void (");
    this.#output.appendLeft(node.declarations.at(-1)?.end ?? node.end, ")");
  }

  #add(name: string, constant: boolean, readyAt = 0): void {
    this.names.add(name);
    if (!constant) this.variables.set(name, readyAt);
  }

  #noteEnum(node: AnyNode | null | undefined): void {
    const name = enumName(node);
    if (name) this.#enums.add(name);
  }

  #isUsers(id: Identifier): boolean {
    return !id.name.startsWith("_") || this.#isWritten(id);
  }
}

function isSelfReference({ name, statement }: Reference): boolean {
  const node = "declaration" in statement ? statement.declaration : statement;
  return node?.type === "FunctionDeclaration" && node.id?.name === name;
}
