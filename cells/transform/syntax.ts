import {
  type AnyNode,
  type Function as FunctionNode,
  type Pattern,
  type Program,
  parse,
  type VariableDeclaration,
} from "acorn";

export function parseModule(code: string, sourceType: "module" | "script" = "module"): Program {
  return parse(code, {
    ecmaVersion: "latest",
    sourceType,
    locations: true,
    // eslint-scope needs them.
    ranges: true,
    allowReturnOutsideFunction: sourceType === "script",
    checkPrivateFields: false,
  });
}

export function isFunction(node: AnyNode): node is AnyNode & FunctionNode {
  return (
    node.type === "FunctionDeclaration" ||
    node.type === "FunctionExpression" ||
    node.type === "ArrowFunctionExpression"
  );
}

/** Whether code inside `node` has its own `var` scope, and may run at another time. */
export function isDeferred(node: AnyNode): boolean {
  return isFunction(node) || node.type === "StaticBlock" || node.type === "PropertyDefinition";
}

export function isLoop(
  node: AnyNode,
): node is Extract<
  AnyNode,
  { type: `${"For" | "ForIn" | "ForOf" | "While" | "DoWhile"}Statement` }
> {
  return /^(For|ForIn|ForOf|While|DoWhile)Statement$/.test(node.type);
}

export type Identifier = Extract<AnyNode, { type: "Identifier" }>;

/** The variables that a pattern binds or assigns. */
function patternIds(pattern: Pattern | null): Identifier[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern];
    case "ObjectPattern":
      return pattern.properties.flatMap((part) =>
        patternIds(part.type === "Property" ? part.value : part),
      );
    case "ArrayPattern":
      return pattern.elements.flatMap(patternIds);
    case "RestElement":
      return patternIds(pattern.argument);
    case "AssignmentPattern":
      return patternIds(pattern.left);
    default:
      return [];
  }
}

/** The name in `object.name`. */
export function memberName(node: AnyNode): string | undefined {
  const isPlain = node.type === "MemberExpression" && !node.computed;
  return isPlain && node.property.type === "Identifier" ? node.property.name : undefined;
}

export function declaredIds(declaration: VariableDeclaration): Identifier[] {
  return declaration.declarations.flatMap(({ id }) => patternIds(id));
}
