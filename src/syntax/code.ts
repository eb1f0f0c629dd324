/** Builds the expressions that hints offer, with the parentheses that their operators and their places need. */
import type { Span } from "../source/file.js";
import { type Change, type Piece, quote, replace } from "../source/fix.js";
import type { Ancestry, AnyNode } from "./ancestry.js";
import type * as ast from "./ast.js";

/** Precedence levels: the rules of grammar/ulp.ne from `expr` to `postfix`. */
export const Level = {
  expr: 0,
  either: 1,
  both: 2,
  negation: 3,
  equality: 4,
  relation: 5,
  bitOr: 6,
  bitXor: 7,
  bitAnd: 8,
  shift: 9,
  sum: 10,
  product: 11,
  unary: 12,
  postfix: 13,
} as const;

export const OPERATOR_LEVELS: Readonly<Record<ast.BinaryOperator, number>> = {
  or: Level.either,
  and: Level.both,
  "==": Level.equality,
  "!=": Level.equality,
  "<": Level.relation,
  "<=": Level.relation,
  ">": Level.relation,
  ">=": Level.relation,
  in: Level.relation,
  "not in": Level.relation,
  "|": Level.bitOr,
  "^": Level.bitXor,
  "&": Level.bitAnd,
  "<<": Level.shift,
  ">>": Level.shift,
  "+": Level.sum,
  "-": Level.sum,
  "*": Level.product,
  "/": Level.product,
  "%": Level.product,
};

export interface Code {
  readonly level: number;
  readonly pieces: readonly Piece[];
}

/** Built code, an expression of the program, or text that needs no parentheses anywhere. */
export type Operand = Code | ast.Expression | string;

function codeOf(operand: Operand): Code {
  if (typeof operand === "string") return { level: Level.postfix, pieces: [operand] };
  if ("level" in operand) return operand;
  if (operand.kind !== "call" || !isBareCall(operand)) return { level: levelOf(operand), pieces: [operand] };
  // Only a statement may leave out the parentheses of a call, so they are added here.
  const { file, callee, args } = operand;
  const list = args.length === 0 ? "" : { file, start: args[0].start, end: args[args.length - 1].end };
  return { level: Level.postfix, pieces: [...piecesAt(Level.postfix, callee), "(", list, ")"] };
}

/** Whether no parenthesis opens the arguments, as in `f 1, 2;`, or a space may stand before it. */
export function isBareCall({ file, callee, end }: ast.Call): boolean {
  return end === callee.end || (file.text[callee.end] !== "(" && file.text[callee.end] !== ")");
}

function levelOf(node: ast.Expression): number {
  switch (node.kind) {
    case "binary":
      return ["break", "next", "return", "fail"].includes(node.right.kind)
        ? Level.expr
        : OPERATOR_LEVELS[node.operator];
    case "unary":
      return node.operator === "not" ? Level.negation : Level.unary;
    case "try":
    case "spawn":
      return Level.unary;
    case "integer":
    case "float":
      return node.file.text[node.start] === "-" ? Level.unary : Level.postfix;
    case "lambda":
    case "ifExpression":
    case "matchExpression":
      return Level.expr;
    default:
      return Level.postfix;
  }
}

function piecesAt(least: number, operand: Operand): readonly Piece[] {
  const { level, pieces } = codeOf(operand);
  return level < least ? ["(", ...pieces, ")"] : pieces;
}

/** Operators group to the left, but relations do not chain. */
function operandLevels(operator: ast.BinaryOperator): [left: number, right: number] {
  const level = OPERATOR_LEVELS[operator];
  return [level === Level.relation ? level + 1 : level, level + 1];
}

export function infix(left: Operand, operator: ast.BinaryOperator, right: Operand): Code {
  const [leftLevel, rightLevel] = operandLevels(operator);
  const pieces = [...piecesAt(leftLevel, left), ` ${operator} `, ...piecesAt(rightLevel, right)];
  return { level: OPERATOR_LEVELS[operator], pieces };
}

export function prefix(operator: "not" | "try", operand: Operand): Code {
  const level = operator === "not" ? Level.negation : Level.unary;
  return { level, pieces: [`${operator} `, ...piecesAt(level, operand)] };
}

/** A field or a method, as in `object.name`. */
export function member(object: Operand, name: string): Code {
  return { level: Level.postfix, pieces: [...piecesAt(Level.postfix, object), `.${name}`] };
}

export function call(callee: Operand, ...args: readonly Operand[]): Code {
  const list = args.flatMap((argument, index) => [index === 0 ? "" : ", ", ...codeOf(argument).pieces]);
  return { level: Level.postfix, pieces: [...piecesAt(Level.postfix, callee), "(", ...list, ")"] };
}

export function index(object: Operand, inside: Operand): Code {
  return { level: Level.postfix, pieces: [...piecesAt(Level.postfix, object), "[", ...codeOf(inside).pieces, "]"] };
}

/** It stands only in a `for` or a slice. */
export function range(low: Operand, high: Operand): Code {
  return { level: Level.expr, pieces: [...piecesAt(Level.bitOr, low), "..", ...piecesAt(Level.bitOr, high)] };
}

/** A statement, or an expression that no operator can follow, from text and whole expressions. */
export function phrase(...parts: readonly Operand[]): Code {
  return { level: Level.expr, pieces: parts.flatMap((part) => codeOf(part).pieces) };
}

/** Code for a hint that has blanks to fill, and so no edit. */
export function sketch(code: Operand): string {
  return quote(...codeOf(code).pieces);
}

/** Puts code in the place of a node. */
export function rewrite(ancestry: Ancestry, node: Span, code: Operand): Change {
  return replace(node, ...piecesAt(levelAround(node, ancestry.parentOf(node)), code));
}

/**
 * The lowest precedence that needs no parentheses in the node's place. If its parent extends past it on both sides, it
 * has them already.
 */
function levelAround(node: Span, parent: AnyNode | undefined): number {
  const unlessEnclosed = (level: number): number =>
    parent && parent.start < node.start && parent.end > node.end ? Level.expr : level;
  switch (parent?.kind) {
    case "binary":
      return unlessEnclosed(operandLevels(parent.operator)[parent.left === node ? 0 : 1]);
    case "unary":
    case "try":
      return unlessEnclosed(levelOf(parent));
    case "spawn":
    case "member":
      return unlessEnclosed(Level.postfix);
    case "index":
      return parent.object === node ? unlessEnclosed(Level.postfix) : Level.expr;
    case "slice":
      return parent.object === node ? unlessEnclosed(Level.postfix) : Level.bitOr;
    case "call":
      return parent.callee === node ? unlessEnclosed(Level.postfix) : Level.expr;
    case "forRange":
      return parent.body === node ? Level.expr : Level.bitOr;
    default:
      return Level.expr;
  }
}
