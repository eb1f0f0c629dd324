/** The places whose runs a build for coverage counts. */
import type { Span } from "../source/file.js";
import { type AnyNode, ancestryOf } from "./ancestry.js";
import type * as ast from "./ast.js";
import { isBinding } from "./kinds.js";

export interface Probe {
  /** For the entry of a function, this is its name. */
  readonly span: Span;
  /** The named function that it is in, or is the entry of. */
  readonly owner: ast.FunctionDefinition | undefined;
}

/** Each function, statement, and value of a lambda, an `if` or a `match`. */
export function probesOf(program: ast.Program): Probe[] {
  const ancestry = ancestryOf(program);
  const owners = new Map<AnyNode | undefined, ast.FunctionDefinition | undefined>();
  const probes: Probe[] = [];
  for (const node of ancestry.nodes()) {
    const owner = node.kind === "function" ? node : owners.get(ancestry.parentOf(node));
    owners.set(node, owner);
    const parts = [...(ancestry.isStatement(node) ? [node] : []), ...outcomesOf(node)].filter(doesWork);
    for (const span of node.kind === "function" && node.body ? [node.name] : parts) probes.push({ span, owner });
  }
  return probes;
}

function doesWork(node: AnyNode): boolean {
  const isForCompiler = ("isStatic" in node && node.isStatic) || (node.kind === "declaration" && node.isConst);
  return node.kind !== "block" && node.kind !== "empty" && !isForCompiler;
}

function outcomesOf(node: AnyNode): readonly AnyNode[] {
  if (node.kind === "lambda") return [node.body];
  if (node.kind === "matchExpression") return node.arms.map(({ body }) => body);
  if (node.kind === "ifExpression")
    return [...node.branches.flatMap(({ condition, body }) => [condition, body]), node.otherwise];
  return node.kind === "if" && !node.isStatic
    ? node.branches.map(({ condition }) => (isBinding(condition) ? condition.value : condition))
    : [];
}
