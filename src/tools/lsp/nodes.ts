/** A walk over an AST that knows none of its shapes. */
import { SourceFile } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";

export type Node = ast.Item | ast.Condition | ast.TypeExpression | ast.Pattern;

/** All the nodes that have a kind, each before those inside it. `partsOf` may choose which of those to visit. */
export function* nodesOf(roots: readonly Node[], partsOf = (node: Node): object => node): Generator<Node> {
  const pending: unknown[] = [roots];
  while (pending.length > 0) {
    const next = pending.pop();
    if (typeof next !== "object" || next === null || next instanceof SourceFile) continue;
    if ("kind" in next) yield next as Node;
    for (const part of Object.values("kind" in next ? partsOf(next as Node) : next)) pending.push(part);
  }
}

/** Those that hold a place, outermost first. */
export function nodesAround({ items }: ast.Program, offset: number): Node[] {
  const holds = ({ start, end }: Node): boolean => start <= offset && offset < end;
  return [...nodesOf(items, (node) => (holds(node) ? node : []))].filter(holds);
}

/** `f` in `f.<int>`. */
export function withoutTypeArguments(node: ast.Expression): ast.Expression {
  return node.kind === "typeApplication" ? node.object : node;
}

/** The last name of `f`, `m.f` or `m.f.<int>`. */
export function nameIn(node: ast.Expression): ast.Name | undefined {
  const bare = withoutTypeArguments(node);
  return bare.kind === "member" ? bare.name : bare.kind === "name" ? bare : undefined;
}
