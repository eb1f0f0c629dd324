/** Builds the few kinds of ulp node that a translation needs. `at` is the Python source that a node stands for. */
import type { Span } from "../source/file.js";
import type * as ulp from "../syntax/ast.js";

const RUNTIME_MODULE = "minipython";
const NO_MARKS: ulp.Marks = { isPublic: false, attributes: [] };

const span = ({ file, start, end }: Span): Span => ({ file, start, end });

/** The span of a generated node. It is empty, so no tool takes it for a word of the script. */
export const before = ({ file, start }: Span): Span => ({ file, start, end: start });

export function name(at: Span, text: string): ulp.Name {
  return { kind: "name", ...span(at), text };
}

export function importRuntime(at: Span): ulp.Import {
  return { kind: "import", ...span(at), path: [name(at, RUNTIME_MODULE)], alias: undefined, names: undefined };
}

/** A function from `Value`s to a `Value`. */
export function functionOf(
  at: Span,
  title: ulp.Name,
  parameters: readonly ulp.Name[],
  body: readonly ulp.Statement[],
): ulp.FunctionDefinition {
  const valueType = (): ulp.NamedType => {
    return { kind: "namedType", ...span(title), path: [name(title, RUNTIME_MODULE), name(title, "Value")], args: [] };
  };
  return {
    kind: "function",
    ...span(at),
    ...NO_MARKS,
    name: title,
    modifier: undefined,
    generics: [],
    parameters: parameters.map((parameter) => ({
      ...span(parameter),
      name: parameter,
      type: valueType(),
      isMut: false,
      initial: undefined,
    })),
    result: { ...span(title), type: valueType(), canFail: false },
    body: block(at, body),
  };
}

// Statements

export function block(at: Span, statements: readonly ulp.Statement[]): ulp.Block {
  return { kind: "block", ...span(at), statements, isUnsafe: false };
}

function binder(variable: ulp.Name): ulp.Binder {
  return { ...span(variable), names: [variable], isTuple: false };
}

export function declaration(variable: ulp.Name, value: ulp.Expression): ulp.Statement {
  const parts = { isConst: false, type: undefined, binder: binder(variable), value };
  return { kind: "declaration", ...span(variable), ...NO_MARKS, ...parts };
}

export function assignment(target: ulp.Name, value: ulp.Expression): ulp.Statement {
  return { kind: "assignment", ...span(target), target, operator: undefined, value };
}

export function perform(value: ulp.Call): ulp.Statement {
  return { kind: "callStatement", ...span(value), value };
}

export function discard(value: ulp.Expression): ulp.Statement {
  return { kind: "discard", ...span(value), value };
}

export function returning(at: Span, value: ulp.Expression): ulp.Statement {
  return { kind: "return", ...span(at), value };
}

export function ifElse(
  at: Span,
  condition: ulp.Expression,
  body: readonly ulp.Statement[],
  otherwise: readonly ulp.Statement[],
): ulp.Statement {
  return { kind: "if", ...span(at), branches: [{ condition, body: block(at, body) }], otherwise: block(at, otherwise) };
}

/** `for counter in 0..high: { body }` */
export function countUp(
  at: Span,
  counter: ulp.Name,
  high: ulp.Expression,
  body: readonly ulp.Statement[],
): ulp.Statement {
  const bounds = { low: integer(before(at), 0n), high, isInclusive: false };
  return { kind: "forRange", ...span(at), binders: [binder(counter)], ...bounds, body: block(at, body) };
}

// Expressions

export function bool(at: Span, value: boolean): ulp.Expression {
  return { kind: "bool", ...span(at), value };
}

export function integer(at: Span, value: bigint): ulp.Expression {
  return { kind: "integer", ...span(at), value };
}

export function string(at: Span, bytes: string): ulp.Expression {
  const pieces: ulp.StringPiece[] = bytes === "" ? [] : [{ kind: "text", ...span(at), bytes }];
  return { kind: "string", ...span(at), pieces, isSingleQuoted: false };
}

export function array(at: Span, elements: readonly ulp.Expression[]): ulp.Expression {
  return { kind: "array", ...span(at), elements };
}

export function not(at: Span, operand: ulp.Expression): ulp.Expression {
  return { kind: "unary", ...span(at), operator: "not", operand };
}

export function binary(
  at: Span,
  operator: ulp.BinaryOperator,
  left: ulp.Expression,
  right: ulp.Expression,
): ulp.Expression {
  return { kind: "binary", ...span(at), operator, operatorStart: at.start, left, right };
}

/** `a or b or c`, grouped to the left. */
export function chain(operator: "and" | "or", operands: readonly ulp.Expression[]): ulp.Expression {
  return operands.reduce((left, right) => binary(right, operator, left, right));
}

export function call(at: Span, callee: ulp.Expression, values: readonly ulp.Expression[]): ulp.Call {
  const args = values.map((value) => ({ ...span(value), label: undefined, isMut: false, value }));
  return { kind: "call", ...span(at), callee, args };
}

export function method(at: Span, object: string, title: string, ...values: ulp.Expression[]): ulp.Call {
  const place = before(at);
  return call(at, { kind: "member", ...place, object: name(place, object), name: name(place, title) }, values);
}

/** A call of a function of std/minipython. */
export function runtime(at: Span, title: string, ...values: ulp.Expression[]): ulp.Call {
  return method(at, RUNTIME_MODULE, title, ...values);
}

/** The same call, with `variable` as a last, `mut` argument. */
export function changing(start: ulp.Call, variable: ulp.Name): ulp.Call {
  return { ...start, args: [...start.args, { ...span(variable), label: undefined, isMut: true, value: variable }] };
}
