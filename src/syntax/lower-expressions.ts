/** Expressions and patterns, from parse tree to AST. */
import { ABSENT, type NodeId } from "../lr/tree.js";
import type {
  Argument,
  Binary,
  BinaryOperator,
  Call,
  Expression,
  ExpressionOf,
  Pattern,
  PatternConstant,
  PrimitiveName,
  StringPiece,
} from "./ast.js";
import { formatParts, integerValue, stringBytes } from "./literals.js";
import { lowerArms, lowerBlock, lowerBranches, lowerJump } from "./lower-statements.js";
import { lowerParameters, lowerPathType, lowerResult } from "./lower-types.js";
import type { Lowering } from "./lowering.js";

export function lowerExpression(cx: Lowering, node: NodeId): Expression {
  if (node < 0) return lowerToken(cx, node);
  cx.enter(node);
  const expression = lowerCompound(cx, node);
  cx.leave();
  return expression;
}

function lowerToken(cx: Lowering, token: NodeId): Expression {
  const label = cx.tree.label(token);
  if (label === "NAME") return cx.name(token);
  const { file, start, end } = cx.tree.span(token);
  if (label === "self" || label === "none") return { kind: label, file, start, end };
  if (label === "true" || label === "false") return { kind: "bool", file, start, end, value: label === "true" };
  return lowerNumber(cx, token, start);
}

/** `start` is that of the minus sign, if there is one. */
function lowerNumber({ tree }: Lowering, token: NodeId, start: number): Expression {
  const { file } = tree;
  const end = tree.end(token);
  const text = tree.text(token);
  const isNegative = start < tree.start(token);
  if (tree.label(token) === "FLOAT") {
    return { kind: "float", file, start, end, text: `${isNegative ? "-" : ""}${text.replaceAll("_", "")}` };
  }
  return { kind: "integer", file, start, end, value: isNegative ? -integerValue(text) : integerValue(text) };
}

function lowerCompound(cx: Lowering, node: NodeId): Expression {
  const { tree } = cx;
  const label = tree.label(node);
  if (label === "binary") return lowerBinary(cx, node);
  if (label === "path") return lowerPath(cx, node);

  const { file, start, end } = tree.span(node);
  const first = tree.child(node, 0);
  const second = tree.child(node, 1);
  const third = tree.child(node, 2);
  switch (label) {
    case "parens": {
      const elements = tree.elements(second);
      if (elements.length > 1) return { kind: "tuple", file, start, end, elements: cx.list(second, lowerExpression) };
      return elements[0] < 0 ? lowerToken(cx, elements[0]) : lowerParenthesised(cx, elements[0]);
    }
    case "unary": {
      const operator = tree.label(first) as ExpressionOf<"unary">["operator"] | "try";
      const isNumber = tree.label(second) === "INT" || tree.label(second) === "FLOAT";
      if (operator === "-" && isNumber) return lowerNumber(cx, second, start);
      const operand = lowerExpression(cx, second);
      if (operator === "try") return { kind: "try", file, start, end, operand };
      return { kind: "unary", file, start, end, operator, operand };
    }
    case "member":
      return { kind: "member", file, start, end, object: lowerExpression(cx, first), name: cx.name(third) };
    case "call":
      return { kind: "call", file, start, end, callee: lowerExpression(cx, first), args: lowerArguments(cx, third) };
    case "empty_call":
    case "bare_call":
      return lowerBareCall(cx, node);
    case "index":
      return { kind: "index", file, start, end, object: lowerExpression(cx, first), index: lowerExpression(cx, third) };
    case "slice": {
      const object = lowerExpression(cx, first);
      const low = cx.optional(third, lowerExpression);
      const high = cx.optional(tree.child(node, 4), lowerExpression);
      const isInclusive = tree.label(tree.child(node, 3)) === "..=";
      return { kind: "slice", file, start, end, object, low, high, isInclusive };
    }
    case "string": {
      const isSingleQuoted = tree.text(first) === "'";
      return { kind: "string", file, start, end, pieces: lowerPieces(cx, second), isSingleQuoted };
    }
    case "conversion": {
      const type = tree.text(first) as PrimitiveName;
      return { kind: "conversion", file, start, end, type, operand: lowerExpression(cx, third) };
    }
    case "limit":
      return { kind: "limit", file, start, end, type: tree.text(first) as PrimitiveName, name: cx.name(third) };
    case "empty_array":
      return { kind: "array", file, start, end, elements: [] };
    case "array":
      return { kind: "array", file, start, end, elements: cx.list(second, lowerExpression) };
    case "repeat": {
      const element = lowerExpression(cx, second);
      return { kind: "repeat", file, start, end, element, count: lowerExpression(cx, tree.child(node, 3)) };
    }
    case "empty_map":
      return { kind: "map", file, start, end, entries: [] };
    case "map":
      return { kind: "map", file, start, end, entries: cx.list(second, lowerEntry) };
    case "if_expr": {
      const { branches, rest } = lowerBranches(cx, node, lowerExpression);
      return { kind: "ifExpression", file, start, end, branches, otherwise: lowerExpression(cx, rest) };
    }
    case "match_expr": {
      const subject = lowerExpression(cx, second);
      return { kind: "matchExpression", file, start, end, subject, arms: lowerArms(cx, node, lowerExpression) };
    }
    case "lambda": {
      const parameters = lowerParameters(cx, second);
      const result = cx.optional(third, lowerResult);
      const last = tree.child(node, 4);
      const body = tree.label(last) === "block" ? lowerBlock(cx, last) : lowerExpression(cx, last);
      return { kind: "lambda", file, start, end, parameters, result, body };
    }
    default:
      return cx.unexpected(node);
  }
}

/** Parentheses and what they hold make one level of nesting together. */
function lowerParenthesised(cx: Lowering, node: NodeId): Expression {
  return cx.tree.label(node) === "parens" ? lowerExpression(cx, node) : lowerCompound(cx, node);
}

function lowerBinary(cx: Lowering, node: NodeId): Expression {
  const { tree } = cx;
  const { spine } = cx;
  const base = spine.length;
  let leftmost = node;
  for (; tree.label(leftmost) === "binary"; leftmost = tree.child(leftmost, 0)) spine.push(leftmost);

  const { file } = tree;
  const start = tree.start(node);
  let left = lowerExpression(cx, leftmost);
  while (spine.length > base) {
    const link = spine.pop() ?? ABSENT;
    const sign = tree.child(link, 1);
    const operator = tree.label(sign) as BinaryOperator;
    const operand = tree.child(link, 2);
    const right = operator === "or" ? lowerFallback(cx, operand) : lowerExpression(cx, operand);
    left = { kind: "binary", file, start, end: tree.end(link), operator, operatorStart: tree.start(sign), left, right };
  }
  return left;
}

function lowerFallback(cx: Lowering, node: NodeId): Binary["right"] {
  return cx.tree.label(node) === "block" ? lowerBlock(cx, node) : (lowerJump(cx, node) ?? lowerExpression(cx, node));
}

/** At the start of a statement, the grammar reads `a.b.c` as a path, since it may turn out to be a type. */
function lowerPath(cx: Lowering, path: NodeId): Expression {
  const first = cx.tree.firstToken(path);
  if (first === cx.tree.lastToken(path)) return cx.name(~first);
  const names = cx.names(path);
  cx.enter(path, names.length - 1);
  cx.leave(names.length - 1);
  const { file, start } = names[0];
  let object: Expression = names[0];
  for (const name of names.slice(1)) object = { kind: "member", file, start, end: name.end, object, name };
  return object;
}

export function lowerBareCall(cx: Lowering, node: NodeId): Call {
  const { tree } = cx;
  const { file, start, end } = tree.span(node);
  let args = tree.label(node) === "bare_call" ? tree.elements(tree.child(node, 1)) : [];
  // `f (1, 2);` is `f(1, 2);`.
  if (args.length === 1 && tree.label(args[0]) === "parens") args = tree.elements(tree.child(args[0], 1));
  const callee = lowerExpression(cx, tree.child(node, 0));
  return { kind: "call", file, start, end, callee, args: args.map((arg) => lowerArgument(cx, arg)) };
}

export function lowerArguments(cx: Lowering, args: NodeId): Argument[] {
  return cx.list(cx.tree.child(args, 0), lowerArgument);
}

function lowerArgument(cx: Lowering, node: NodeId): Argument {
  const { tree } = cx;
  const { file, start, end } = tree.span(node);
  const isMut = tree.label(node) === "mut_arg";
  const label = tree.label(node) === "labelled_arg" ? cx.name(tree.child(node, 0)) : undefined;
  const value = isMut ? tree.child(node, 1) : label === undefined ? node : tree.child(node, 2);
  return { file, start, end, label, isMut, value: lowerExpression(cx, value) };
}

function lowerEntry(cx: Lowering, pair: NodeId): ExpressionOf<"map">["entries"][number] {
  return { key: lowerExpression(cx, cx.tree.child(pair, 0)), value: lowerExpression(cx, cx.tree.child(pair, 2)) };
}

function lowerPieces(cx: Lowering, list: NodeId): StringPiece[] {
  const { tree } = cx;
  return tree.elements(list).map((piece) => {
    const { file, start, end } = tree.span(piece);
    if (piece < 0) return { kind: "text", file, start, end, bytes: stringBytes(tree.text(piece)) };
    const token = tree.child(piece, 2);
    const format = token === ABSENT ? undefined : { ...tree.span(token), ...formatParts(tree.text(token)) };
    return { kind: "hole", file, start, end, value: lowerExpression(cx, tree.child(piece, 1)), format };
  });
}

export function lowerPattern(cx: Lowering, node: NodeId): Pattern {
  cx.enter(node);
  const pattern = patternOf(cx, node);
  cx.leave();
  return pattern;
}

function patternOf(cx: Lowering, node: NodeId): Pattern {
  const { tree } = cx;
  const { file, start, end } = tree.span(node);
  const child = (index: number): NodeId => tree.child(node, index);
  const constant = (part: NodeId): PatternConstant => lowerExpression(cx, part) as PatternConstant;
  switch (tree.label(node)) {
    case "_":
      return { kind: "wildcardPattern", file, start, end };
    case "none":
      return { kind: "nonePattern", file, start, end };
    case "range": {
      const isInclusive = tree.label(child(1)) === "..=";
      return { kind: "rangePattern", file, start, end, low: constant(child(0)), high: constant(child(2)), isInclusive };
    }
    case "path":
      return { kind: "pathPattern", file, start, end, path: cx.names(node), payload: undefined };
    case "payload_pattern": {
      const payload = cx.list(child(2), lowerPattern);
      return { kind: "pathPattern", file, start, end, path: cx.names(child(0)), payload };
    }
    case "typed":
      return { kind: "typePattern", file, start, end, type: lowerPathType(cx, child(0)), name: cx.name(child(1)) };
    case "tuple_pattern": {
      const elements = [lowerPattern(cx, child(1)), ...cx.list(child(3), lowerPattern)];
      return { kind: "tuplePattern", file, start, end, elements };
    }
    default:
      return { kind: "constantPattern", file, start, end, value: constant(node) };
  }
}
