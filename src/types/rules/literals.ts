/**
 * Classifies literals. A literal takes its type from its context, and its rank tells how much it needs that context.
 */
import type * as ast from "../../syntax/ast.js";
import { isBinding, isLeaving } from "../../syntax/kinds.js";
import { decodeBytes, plainBytes } from "../../syntax/literals.js";
import { INT, type IntegerType } from "../model/type.js";
import type { Context } from "../state/context.js";
import { isArithmetic, isShift, rightOperand } from "./operators.js";

/**
 * How much of its type an expression fixes by itself: nothing for `none` or `[]`, all of it for a variable. When two
 * expressions must have one type, the one of higher rank is checked first, and the other expects its type.
 */
export const LiteralRank = { untyped: 0, character: 1, integer: 2, largeInteger: 3, float: 4, typed: 5 } as const;

export function literalRankOf(context: Context, node: ast.Expression): number {
  const highest = (nodes: readonly ast.Expression[]): number => {
    let most: number = LiteralRank.untyped;
    for (let index = 0; index < nodes.length && most < LiteralRank.typed; index++) {
      most = Math.max(most, literalRankOf(context, nodes[index]));
    }
    return most;
  };
  switch (node.kind) {
    case "none":
      return LiteralRank.untyped;
    case "lambda":
      return node.parameters.every((parameter) => parameter.type) ? LiteralRank.typed : LiteralRank.untyped;
    case "float":
      return LiteralRank.float;
    case "member":
      return namesGeneric(context, node.object) ? LiteralRank.untyped : LiteralRank.typed;
    case "call": {
      const maker =
        node.callee.kind === "member" && namesGeneric(context, node.callee.object) ? node.callee.object : node.callee;
      return node.args.length === 0 && namesGeneric(context, maker) ? LiteralRank.untyped : LiteralRank.typed;
    }
    case "array":
      return highest(node.elements);
    case "repeat":
      return literalRankOf(context, node.element);
    case "map":
      return Math.min(highest(node.entries.map(({ key }) => key)), highest(node.entries.map(({ value }) => value)));
    case "tuple":
      return node.elements.reduce(
        (least, element) => Math.min(least, literalRankOf(context, element)),
        LiteralRank.typed as number,
      );
    case "ifExpression":
      return highest([node.otherwise, ...node.branches.map(({ body }) => body)]);
    case "matchExpression":
      return highest(node.arms.flatMap(({ body }) => (isLeaving(body) ? [] : [body])));
    default:
      return integerRankOf(node, true);
  }
}

/** As in `List.Nil` or `Stack()`, where only the surroundings can give the type arguments. */
function namesGeneric(context: Context, node: ast.Expression): boolean {
  const symbol =
    node.kind === "name" || node.kind === "member"
      ? context.symbolOf(node.kind === "name" ? node : node.name)
      : undefined;
  return (symbol?.kind === "type" || symbol?.kind === "function") && symbol.definition.generics.length > 0;
}

/**
 * Ranks below `typed` only if the expression is arithmetic on integer literals, so that it can take any expected
 * integer type. With `anyCounts`, the counts of its shifts need not be literals.
 */
export function integerRankOf(node: ast.Expression, anyCounts: boolean): number {
  let rank: number = LiteralRank.character;
  let rest = node;
  for (; rest.kind === "binary"; rest = rest.left) {
    const right = rightOperand(rest);
    if (!right || !isArithmetic(rest.operator)) return LiteralRank.typed;
    const ofRight = anyCounts && isShift(rest.operator) ? LiteralRank.integer : integerRankOf(right, anyCounts);
    if (ofRight === LiteralRank.typed) return ofRight;
    rank = Math.max(rank, isShift(rest.operator) ? LiteralRank.integer : ofRight);
  }
  if (rest.kind === "integer") {
    return Math.max(rank, fits(rest.value, INT) ? LiteralRank.integer : LiteralRank.largeInteger);
  }
  if (rest.kind === "unary" && rest.operator !== "not") {
    return Math.max(rank, LiteralRank.integer, integerRankOf(rest.operand, anyCounts));
  }
  return codePointOf(rest) === undefined ? LiteralRank.typed : rank;
}

/** Whether it is built from literals, operators, and the names that `allows` lets in. */
export function isMadeOfLiterals(node: ast.Expression, allows: (name: ast.Name) => boolean): boolean {
  const pending: (ast.Expression | undefined)[] = [node];
  for (const each of pending) {
    if (!each) return false;
    const parts = partsOfLiteral(each, allows);
    if (!parts) return false;
    for (const part of parts) pending.push(part);
  }
  return true;
}

function partsOfLiteral(
  node: ast.Expression,
  allows: (name: ast.Name) => boolean,
): readonly (ast.Expression | undefined)[] | undefined {
  switch (node.kind) {
    case "integer":
    case "float":
    case "bool":
    case "none":
    case "limit":
    case "embed":
      return [];
    case "name":
      return allows(node) ? [] : undefined;
    case "member":
      return allows(node.name) ? [] : undefined;
    case "string":
      return node.pieces.flatMap((piece) => (piece.kind === "hole" ? [piece.value] : []));
    case "unary":
    case "conversion":
      return [node.operand];
    case "binary":
      return [node.left, rightOperand(node)];
    case "tuple":
    case "array":
      return node.elements;
    case "repeat":
      return [node.element, node.count];
    case "map":
      return node.entries.flatMap(({ key, value }) => [key, value]);
    case "call":
      return [node.callee, ...node.args.map(({ value }) => value)];
    case "ifExpression":
      return [
        node.otherwise,
        ...node.branches.flatMap(({ condition, body }) => [isBinding(condition) ? undefined : condition, body]),
      ];
    default:
      return undefined;
  }
}

/** Whether a returned value is a plain literal, which lets the other `return`s decide the function's result type. */
export function isLiteral(context: Context, node: ast.Expression): boolean {
  const hasOwnType = node.kind === "conversion" || node.kind === "limit" || node.kind === "embed";
  return (
    !hasOwnType &&
    (literalRankOf(context, node) < LiteralRank.typed || node.kind !== "binary") &&
    isMadeOfLiterals(node, () => false)
  );
}

export function codePointOf(node: ast.Expression): number | undefined {
  const bytes = node.kind === "string" && node.isSingleQuoted ? plainBytes(node) : undefined;
  if (bytes === undefined || bytes.length === 0 || bytes.length > 4) return undefined;
  if (bytes.length === 1) return bytes.charCodeAt(0);
  const [character, ...others] = decodeBytes(bytes);
  const isWhole =
    character !== undefined && others.length === 0 && (character !== "\ufffd" || bytes === "\xef\xbf\xbd");
  return isWhole ? character.codePointAt(0) : undefined;
}

export function fits(value: bigint, type: IntegerType): boolean {
  return value >= type.min && value <= type.max;
}
