/** A walk over an AST that knows none of its shapes. */
import { SourceFile } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";

export type Node = ast.Item | ast.Expression | ast.Unwrap | ast.TypeExpression | ast.Pattern;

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
