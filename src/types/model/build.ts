/** Short ways to make typed nodes. Nothing here checks anything. */
import type { Span } from "../../source/file.js";
import type { ArithmeticOperator, ComparisonOperator } from "../../syntax/ast.js";
import { utf8 } from "../../syntax/literals.js";
import type { Branch, EnumShape, Expression, ExpressionOf, Traits, TypedFunction, Variable } from "./tree.js";
import { BOOL, INVALID, NEVER, STRING, type Type, VOID } from "./type.js";

export function newFunction(name: string, span: Span, traits: Traits): TypedFunction {
  return { name, span, traits, parameters: [], result: VOID, body: undefined, captures: new Set() };
}

export function newVariable(name: string, type: Type, owner: TypedFunction, storage: Variable["storage"]): Variable {
  return { name, type, owner, storage, isAssigned: false, isShared: false, isGuarded: false };
}

export function blank(type: Type, span: Span): Expression {
  return { kind: "blank", type, span };
}

export function invalid(span: Span): Expression {
  return blank(INVALID, span);
}

export function nothing(span: Span): Expression {
  return blank(VOID, span);
}

export function integer(value: bigint | number, type: Type, span: Span): Expression {
  return { kind: "integer", type, span, value: BigInt(value) };
}

export function truth(value: boolean, span: Span): Expression {
  return integer(value ? 1n : 0n, BOOL, span);
}

export function bytes(value: string, span: Span): Expression {
  return { kind: "string", type: STRING, span, bytes: value };
}

/** A string constant from JavaScript text. */
export function text(value: string, span: Span): Expression {
  return bytes(utf8(value), span);
}

export function read(variable: Variable, span: Span): Expression {
  return { kind: "variable", type: variable.type, span, variable };
}

export function field(object: Expression, index: number, type: Type, span: Span): Expression {
  return { kind: "field", type, span, object, index };
}

/** A place as a `mut` argument. */
export function referTo(place: Expression, span: Span): Expression {
  return { kind: "reference", type: place.type, span, place };
}

export function define(variable: Variable, value: Expression, span: Span): Expression {
  return { kind: "let", type: VOID, span, variable, value };
}

export function assign(place: Expression, value: Expression, span: Span): Expression {
  return { kind: "assign", type: VOID, span, place, value };
}

export function arithmetic(operator: ArithmeticOperator, left: Expression, right: Expression, span: Span): Expression {
  return { kind: "arithmetic", type: left.type, span, operator, left, right };
}

export function compare(operator: ComparisonOperator, left: Expression, right: Expression, span: Span): Expression {
  return { kind: "compare", type: BOOL, span, operator, left, right };
}

export function logical(operator: "and" | "or", left: Expression, right: Expression, span: Span): Expression {
  return { kind: "logical", type: BOOL, span, operator, left, right };
}

/** Joins tests with `and`, as a balanced tree. */
export function allOf(tests: readonly Expression[]): Expression | undefined {
  if (tests.length <= 1) return tests.at(0);
  const [left, right] = [allOf(tests.slice(0, tests.length >> 1)), allOf(tests.slice(tests.length >> 1))];
  return left && right && logical("and", left, right, left.span);
}

export function not(operand: Expression, span: Span): Expression {
  return operand.type === INVALID ? operand : { kind: "unary", type: BOOL, span, operator: "not", operand };
}

type OperandKind = "convert" | "tag" | "present" | "isPresent" | "content" | "failure" | "errorOf" | "box" | "unbox";

export function apply(kind: OperandKind, operand: Expression, type: Type, span: Span = operand.span): Expression {
  return { kind, type, span, operand };
}

export function numberAs(operand: Expression, type: Type): Expression {
  return operand.type === type ? operand : apply("convert", operand, type);
}

export function call(
  callee: TypedFunction,
  args: readonly Expression[],
  span: Span,
  positions?: readonly number[],
): Expression {
  return { kind: "call", type: callee.traits.noReturn ? NEVER : callee.result, span, callee, args, positions };
}

/** A value of an enum. One with no payloads at all is just its number. */
export function variantOf(
  type: Type,
  shape: EnumShape,
  variant: number,
  payload: readonly Expression[],
  span: Span,
): Expression {
  return shape.style === "union"
    ? { kind: "variant", type, span, variant, payload }
    : integer(shape.variants[variant].value, type, span);
}

/** Calls the one method of an `Error`. */
export function messageOf(error: Expression, span: Span = error.span): Expression {
  return { kind: "callInterface", type: STRING, span, object: error, method: "message", args: [] };
}

export function leave(value: Expression, span: Span): Expression {
  return { kind: "return", type: NEVER, span, value };
}

/** Runs the steps, then gives the value. */
export function sequence(steps: readonly Expression[], value: Expression): Expression {
  if (steps.length === 0) return value;
  return {
    kind: "block",
    type: value.type,
    span: value.span,
    steps: [...steps, value],
    isScope: false,
    isUnsafe: false,
  };
}

/** Runs the steps and gives nothing. */
export function statements(
  steps: readonly Expression[],
  span: Span,
  isScope = false,
  isUnsafe = false,
): ExpressionOf<"block"> {
  // A statement with an error may have been a call that does not return, so the block's ending is unknown.
  const ending = steps.at(-1)?.type === INVALID ? INVALID : VOID;
  return {
    kind: "block",
    type: steps.some((step) => step.type === NEVER) ? NEVER : ending,
    span,
    steps,
    isScope,
    isUnsafe,
  };
}

/** The type of a statement that runs exactly one of these bodies: `never` only if none of them finishes. */
export function eitherEnding(bodies: readonly Expression[]): Type {
  if (bodies.every((body) => body.type === NEVER)) return NEVER;
  return bodies.every((body) => body.type === NEVER || body.type === INVALID) ? INVALID : VOID;
}

export function conditional(branches: readonly Branch[], otherwise: Expression, type: Type, span: Span): Expression {
  return { kind: "if", type, span, branches, otherwise };
}

export function when(condition: Expression, body: Expression, otherwise: Expression, span: Span): Expression {
  return conditional([{ condition, body }], otherwise, eitherEnding([body, otherwise]), span);
}
