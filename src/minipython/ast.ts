/**
 * The abstract syntax of Mini-Python. Chains of operators are lists, so that depth is bounded by the nesting limit.
 */
import type { SourceFile, Span } from "../source/file.js";
import { unreachable } from "../source/invariant.js";

type Node<Kind extends string, Parts = unknown> = Span & { readonly kind: Kind } & Readonly<Parts>;

export interface Script {
  readonly file: SourceFile;
  readonly functions: readonly FunctionDefinition[];
  readonly body: readonly Statement[];
}

export type Name = Node<"name", { text: string }>;

export interface FunctionDefinition extends Span {
  readonly name: Name;
  readonly parameters: readonly Name[];
  readonly body: readonly Statement[];
}

export type Statement =
  | Node<"if", { condition: Expression; body: readonly Statement[]; otherwise: readonly Statement[] }>
  | Node<"for", { variable: Name; sequence: Expression; body: readonly Statement[] }>
  | Node<"return", { value: Expression }>
  | Node<"assign", { target: Name | Index; value: Expression }>
  | Node<"print", { value: Expression }>
  | Node<"evaluate", { value: Expression }>;

export type ArithmeticOperator = "+" | "-" | "*" | "//" | "%";
export type ComparisonOperator = "==" | "!=" | "<" | "<=" | ">" | ">=";

/** An operator, which the span covers, and the operand on its right. */
export interface Operation<Operator> extends Span {
  readonly operator: Operator;
  readonly operand: Expression;
}

export type Index = Node<"index", { container: Expression; index: Expression }>;
export type Call = Node<"call", { callee: Name; args: readonly Expression[] }>;

export type Expression =
  | Name
  | Index
  | Call
  | Node<"none">
  | Node<"bool", { value: boolean }>
  | Node<"integer", { value: bigint }>
  /** UTF-8, one byte to a character. */
  | Node<"string", { bytes: string }>
  | Node<"list", { elements: readonly Expression[] }>
  | Node<"negate" | "not", { operand: Expression }>
  | Node<"arithmetic", { first: Expression; rest: readonly Operation<ArithmeticOperator>[] }>
  | Node<"comparison", { left: Expression; right: Operation<ComparisonOperator> }>
  | Node<"and" | "or", { operands: readonly Expression[] }>;

/** The call `range(e)`, if `expression` is `list(range(e))`. */
export function rangeOf(expression: Expression): Call | undefined {
  if (expression.kind !== "call" || expression.callee.text !== "list" || expression.args.length !== 1) return undefined;
  const [argument] = expression.args;
  return argument.kind === "call" && argument.callee.text === "range" ? argument : undefined;
}

/** The variables that a body assigns in any branch, each at its first assignment. */
export function assignedIn(body: readonly Statement[], found = new Map<string, Name>()): Map<string, Name> {
  const note = (name: Name): void => {
    if (!found.has(name.text)) found.set(name.text, name);
  };
  for (const statement of body) {
    if (statement.kind === "assign" && statement.target.kind === "name") note(statement.target);
    if (statement.kind === "for") note(statement.variable);
    if (statement.kind === "for" || statement.kind === "if") assignedIn(statement.body, found);
    if (statement.kind === "if") assignedIn(statement.otherwise, found);
  }
  return found;
}

export function operandsOf(expression: Exclude<Expression, Name | Call>): readonly Expression[] {
  switch (expression.kind) {
    case "none":
    case "bool":
    case "integer":
    case "string":
      return [];
    case "list":
      return expression.elements;
    case "index":
      return [expression.container, expression.index];
    case "negate":
    case "not":
      return [expression.operand];
    case "arithmetic":
      return [expression.first, ...expression.rest.map((step) => step.operand)];
    case "comparison":
      return [expression.left, expression.right.operand];
    case "and":
    case "or":
      return expression.operands;
    default:
      return unreachable(expression);
  }
}
