/** Scope analysis, by eslint-scope: where each name is used, and what declares it. */
import type { AnyNode, Program } from "acorn";
import { analyze } from "eslint-scope";
import type { Identifier } from "./syntax.js";

/** One use of a name. */
export interface Reference {
  id: Identifier;
  name: string;
  /** No function or block declares the name. */
  isTopLevel: boolean;
  /** The top-level statement that contains the use. */
  statement: AnyNode;
  /** The use is in a function or a class member, which may run at any time. */
  deferred: boolean;
  assigned: boolean;
}

export interface Analysis {
  references: Reference[];
  /** Every node of the program with its parent. A node comes before its children. */
  parents: Map<AnyNode, AnyNode>;
}

/** acorn-walk would leave out some nodes, such as the properties of a pattern. */
function findParents(program: Program): Map<AnyNode, AnyNode> {
  const parents = new Map<AnyNode, AnyNode>([[program, program]]);
  for (const node of parents.keys()) {
    for (const child of Object.values(node).flat()) if (child?.type) parents.set(child, node);
  }
  return parents;
}

export function analyse(program: Program): Analysis {
  const parents = findParents(program);
  const { scopes } = analyze(program as unknown as Parameters<typeof analyze>[0], {
    ecmaVersion: 2025,
    sourceType: program.sourceType,
    // Otherwise it resolves no name near `eval` or `with`.
    optimistic: true,
    ignoreEval: true,
  });
  const isTop = ({ block }: { block: unknown }): boolean => block === program;
  // eslint-scope lists a name with a default value twice.
  const references = new Map<AnyNode, Reference>();
  for (const reference of scopes.flatMap((scope) => scope.references)) {
    const id = reference.identifier as unknown as Identifier;
    const { resolved } = reference;
    if (parents.get(id)?.type === "ExportSpecifier" || id.name === "arguments") continue;
    let statement: AnyNode = id;
    while (parents.get(statement) !== program) statement = parents.get(statement) as AnyNode;
    references.set(id, {
      id,
      name: id.name,
      isTopLevel: !resolved || isTop(resolved.scope),
      statement,
      deferred: !isTop(reference.from.variableScope),
      assigned: reference.isWrite(),
    });
  }
  return { references: [...references.values()], parents };
}
