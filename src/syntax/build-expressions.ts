/** Expressions and patterns, from parse tree to AST. */
import { ABSENT, type NodeId } from "../lr/tree.js";
import type {
  Argument,
  BinaryOperator,
  Call,
  Expression,
  ExpressionOf,
  Outcome,
  Pattern,
  PatternConstant,
  PrimitiveName,
  StringLiteral,
  StringPiece,
} from "./ast.js";
import type { AstBuilder } from "./ast-builder.js";
import { buildArms, buildBlock, buildBranches, buildJump } from "./build-statements.js";
import { buildParameters, buildPathType, buildResult, buildType } from "./build-types.js";
import { formatParts, integerValue, stringBytes, utf8 } from "./literals.js";
import { readRawString } from "./raw-strings.js";

export function buildExpression(cx: AstBuilder, node: NodeId): Expression {
  if (node < 0) return buildToken(cx, node);
  cx.enter(node);
  const expression = buildCompound(cx, node);
  cx.leave();
  return expression;
}

function buildToken(cx: AstBuilder, token: NodeId): Expression {
  const label = cx.tree.label(token);
  if (label === "NAME") return cx.name(token);
  const { file, start, end } = cx.tree.span(token);
  if (label === "self" || label === "none") return { kind: label, file, start, end };
  if (label === "true" || label === "false") return { kind: "bool", file, start, end, value: label === "true" };
  return buildNumber(cx, token, start);
}

/** `start` is that of the minus sign, if there is one. */
function buildNumber({ tree }: AstBuilder, token: NodeId, start: number): Expression {
  const { file } = tree;
  const end = tree.end(token);
  const text = tree.text(token);
  const isNegative = start < tree.start(token);
  if (tree.label(token) === "FLOAT") {
    return { kind: "float", file, start, end, text: `${isNegative ? "-" : ""}${text.replaceAll("_", "")}` };
  }
  return { kind: "integer", file, start, end, value: isNegative ? -integerValue(text) : integerValue(text) };
}

function buildCompound(cx: AstBuilder, node: NodeId): Expression {
  const { tree } = cx;
  const label = tree.label(node);
  if (label === "binary") return buildBinary(cx, node);
  if (label === "path") return buildPath(cx, node);

  const { file, start, end } = tree.span(node);
  const first = tree.child(node, 0);
  const second = tree.child(node, 1);
  const third = tree.child(node, 2);
  switch (label) {
    case "parens": {
      const elements = tree.elements(second);
      if (elements.length > 1) return { kind: "tuple", file, start, end, elements: cx.list(second, buildExpression) };
      return elements[0] < 0 ? buildToken(cx, elements[0]) : buildParenthesised(cx, elements[0]);
    }
    case "unary": {
      const operator = tree.label(first) as ExpressionOf<"unary">["operator"] | "try" | "spawn";
      const isNumber = tree.label(second) === "INT" || tree.label(second) === "FLOAT";
      if (operator === "-" && isNumber) return buildNumber(cx, second, start);
      const operand = buildExpression(cx, second);
      if (operator === "try" || operator === "spawn") return { kind: operator, file, start, end, operand };
      return { kind: "unary", file, start, end, operator, operand };
    }
    case "member":
      return { kind: "member", file, start, end, object: buildExpression(cx, first), name: cx.name(third) };
    case "call":
      return { kind: "call", file, start, end, callee: buildExpression(cx, first), args: buildArguments(cx, third) };
    case "empty_call":
    case "bare_call":
      return buildBareCall(cx, node);
    case "index":
      return {
        kind: "index",
        file,
        start,
        end,
        object: buildExpression(cx, first),
        indexes: cx.list(third, buildExpression),
      };
    case "type_application": {
      const typeArguments = cx.list(tree.child(node, 3), buildType);
      return { kind: "typeApplication", file, start, end, object: buildExpression(cx, first), typeArguments };
    }
    case "slice": {
      const object = buildExpression(cx, first);
      const low = cx.optional(third, buildExpression);
      const high = cx.optional(tree.child(node, 4), buildExpression);
      const isInclusive = tree.label(tree.child(node, 3)) === "..=";
      return { kind: "slice", file, start, end, object, low, high, isInclusive };
    }
    case "string":
      return buildString(cx, node);
    case "embedded_file":
      return { kind: "embed", file, start, end, path: buildString(cx, second) };
    case "conversion": {
      const type = tree.text(first) as PrimitiveName;
      return { kind: "conversion", file, start, end, type, operand: buildExpression(cx, third) };
    }
    case "limit":
      return { kind: "limit", file, start, end, type: tree.text(first) as PrimitiveName, name: cx.name(third) };
    case "empty_array":
      return { kind: "array", file, start, end, elements: [] };
    case "array":
      return { kind: "array", file, start, end, elements: cx.list(second, buildExpression) };
    case "repeat": {
      const element = buildExpression(cx, second);
      return { kind: "repeat", file, start, end, element, count: buildExpression(cx, tree.child(node, 3)) };
    }
    case "empty_map":
      return { kind: "map", file, start, end, entries: [] };
    case "map":
      return { kind: "map", file, start, end, entries: cx.list(second, buildEntry) };
    case "if_expr": {
      const { branches, rest } = buildBranches(cx, node, buildExpression);
      return { kind: "ifExpression", file, start, end, branches, otherwise: buildExpression(cx, rest) };
    }
    case "match_expr": {
      const subject = buildExpression(cx, second);
      return { kind: "matchExpression", file, start, end, subject, arms: buildArms(cx, node, buildOutcome) };
    }
    case "lambda": {
      const parameters = buildParameters(cx, second);
      const result = cx.optional(third, buildResult);
      const last = tree.child(node, 4);
      const body = tree.label(last) === "block" ? buildBlock(cx, last) : buildExpression(cx, last);
      return { kind: "lambda", file, start, end, parameters, result, body };
    }
    default:
      return cx.unexpected(node);
  }
}

/** Parentheses and what they hold make one level of nesting together. */
function buildParenthesised(cx: AstBuilder, node: NodeId): Expression {
  return cx.tree.label(node) === "parens" ? buildExpression(cx, node) : buildCompound(cx, node);
}

function buildBinary(cx: AstBuilder, node: NodeId): Expression {
  const { tree } = cx;
  const { spine } = cx;
  const base = spine.length;
  let leftmost = node;
  for (; tree.label(leftmost) === "binary"; leftmost = tree.child(leftmost, 0)) spine.push(leftmost);

  const { file } = tree;
  const start = tree.start(node);
  let left = buildExpression(cx, leftmost);
  while (spine.length > base) {
    const link = spine.pop() ?? ABSENT;
    const sign = tree.child(link, 1);
    const operator = tree.label(sign) as BinaryOperator;
    const operand = tree.child(link, 2);
    const right = operator === "or" ? buildOutcome(cx, operand) : buildExpression(cx, operand);
    left = { kind: "binary", file, start, end: tree.end(link), operator, operatorStart: tree.start(sign), left, right };
  }
  return left;
}

function buildOutcome(cx: AstBuilder, node: NodeId): Outcome {
  return cx.tree.label(node) === "block" ? buildBlock(cx, node) : (buildJump(cx, node) ?? buildExpression(cx, node));
}

/** At the start of a statement, the grammar reads `a.b.c` as a path, since it may turn out to be a type. */
function buildPath(cx: AstBuilder, path: NodeId): Expression {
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

export function buildBareCall(cx: AstBuilder, node: NodeId): Call {
  const { tree } = cx;
  const { file, start, end } = tree.span(node);
  let args = tree.label(node) === "bare_call" ? tree.elements(tree.child(node, 1)) : [];
  // `f (1, 2);` is `f(1, 2);`.
  if (args.length === 1 && tree.label(args[0]) === "parens") args = tree.elements(tree.child(args[0], 1));
  const callee = buildExpression(cx, tree.child(node, 0));
  return { kind: "call", file, start, end, callee, args: args.map((arg) => buildArgument(cx, arg)) };
}

export function buildArguments(cx: AstBuilder, args: NodeId): Argument[] {
  return cx.list(cx.tree.child(args, 0), buildArgument);
}

function buildArgument(cx: AstBuilder, node: NodeId): Argument {
  const { tree } = cx;
  const { file, start, end } = tree.span(node);
  const label = tree.label(node) === "labelled_arg" ? cx.name(tree.child(node, 0)) : undefined;
  const given = label ? tree.child(node, 2) : node;
  const isMut = tree.label(given) === "mut_arg";
  return { file, start, end, label, isMut, value: buildExpression(cx, isMut ? tree.child(given, 1) : given) };
}

function buildEntry(cx: AstBuilder, pair: NodeId): ExpressionOf<"map">["entries"][number] {
  return { key: buildExpression(cx, cx.tree.child(pair, 0)), value: buildExpression(cx, cx.tree.child(pair, 2)) };
}

function buildString(cx: AstBuilder, node: NodeId): StringLiteral {
  const { tree } = cx;
  const { file, start, end } = tree.span(node);
  const quote = tree.text(tree.child(node, 0));
  const pieces = cx.list(tree.child(node, 1), quote === "`" ? buildRawPiece : buildPiece);
  return { kind: "string", file, start, end, pieces, isSingleQuoted: quote === "'" };
}

function buildRawPiece({ tree }: AstBuilder, piece: NodeId): StringPiece {
  return { kind: "text", ...tree.span(piece), bytes: utf8(readRawString(tree.text(piece)).value) };
}

function buildPiece(cx: AstBuilder, piece: NodeId): StringPiece {
  const { tree } = cx;
  const { file, start, end } = tree.span(piece);
  if (piece < 0) return { kind: "text", file, start, end, bytes: stringBytes(tree.text(piece)) };
  const token = tree.child(piece, 2);
  const format = token === ABSENT ? undefined : { ...tree.span(token), ...formatParts(tree.text(token)) };
  return { kind: "hole", file, start, end, value: buildExpression(cx, tree.child(piece, 1)), format };
}

export function buildPattern(cx: AstBuilder, node: NodeId): Pattern {
  cx.enter(node);
  const pattern = patternOf(cx, node);
  cx.leave();
  return pattern;
}

function patternOf(cx: AstBuilder, node: NodeId): Pattern {
  const { tree } = cx;
  const { file, start, end } = tree.span(node);
  const child = (index: number): NodeId => tree.child(node, index);
  const constant = (part: NodeId): PatternConstant => buildExpression(cx, part) as PatternConstant;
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
      const payload = cx.list(child(2), buildPattern);
      return { kind: "pathPattern", file, start, end, path: cx.names(child(0)), payload };
    }
    case "typed":
      return { kind: "typePattern", file, start, end, type: buildPathType(cx, child(0)), name: cx.name(child(1)) };
    case "tuple_pattern": {
      const elements = [buildPattern(cx, child(1)), ...cx.list(child(3), buildPattern)];
      return { kind: "tuplePattern", file, start, end, elements };
    }
    default:
      return { kind: "constantPattern", file, start, end, value: constant(node) };
  }
}
