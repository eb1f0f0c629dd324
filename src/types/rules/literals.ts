/** Literals, which take their type from where they stand. */
import type * as ast from "../../syntax/ast.js";
import { decodeBytes, plainBytes } from "../../syntax/literals.js";
import { INT, type IntegerType } from "../model/type.js";
import type { Context } from "../state/context.js";
import { isArithmetic, isShift, rightOperand } from "./operators.js";

/** How firmly an expression holds to a type of its own. Of two that must agree, the firmer is checked first. */
export const Firmness = { typeless: 0, character: 1, integer: 2, largeInteger: 3, float: 4, settled: 5 } as const;

export function firmnessOf(context: Context, node: ast.Expression): number {
  const firmest = (nodes: readonly ast.Expression[]): number => {
    let most: number = Firmness.typeless;
    for (let index = 0; index < nodes.length && most < Firmness.settled; index++) {
      most = Math.max(most, firmnessOf(context, nodes[index]));
    }
    return most;
  };
  switch (node.kind) {
    case "none":
      return Firmness.typeless;
    case "lambda":
      return node.parameters.every((parameter) => parameter.type) ? Firmness.settled : Firmness.typeless;
    case "float":
      return Firmness.float;
    case "member":
      return namesGeneric(context, node.object) ? Firmness.typeless : Firmness.settled;
    case "call": {
      const maker =
        node.callee.kind === "member" && namesGeneric(context, node.callee.object) ? node.callee.object : node.callee;
      return node.args.length === 0 && namesGeneric(context, maker) ? Firmness.typeless : Firmness.settled;
    }
    case "array":
      return firmest(node.elements);
    case "repeat":
      return firmnessOf(context, node.element);
    case "map":
      return Math.min(firmest(node.entries.map(({ key }) => key)), firmest(node.entries.map(({ value }) => value)));
    case "tuple":
      return node.elements.reduce(
        (least, element) => Math.min(least, firmnessOf(context, element)),
        Firmness.settled as number,
      );
    case "ifExpression":
      return firmest([node.otherwise, ...node.branches.map(({ body }) => body)]);
    case "matchExpression":
      return firmest(node.arms.map(({ body }) => body));
    default:
      return integerFirmness(node, true);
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
 * Below `settled` if an expected integer type reaches through the expression: it is made only of integer literals, save,
 * with `anyCounts`, for the counts of its shifts.
 */
export function integerFirmness(node: ast.Expression, anyCounts: boolean): number {
  let firmness: number = Firmness.character;
  let rest = node;
  for (; rest.kind === "binary"; rest = rest.left) {
    const right = rightOperand(rest);
    if (!right || !isArithmetic(rest.operator)) return Firmness.settled;
    const ofRight = anyCounts && isShift(rest.operator) ? Firmness.integer : integerFirmness(right, anyCounts);
    if (ofRight === Firmness.settled) return ofRight;
    firmness = Math.max(firmness, isShift(rest.operator) ? Firmness.integer : ofRight);
  }
  if (rest.kind === "integer") {
    return Math.max(firmness, fits(rest.value, INT) ? Firmness.integer : Firmness.largeInteger);
  }
  if (rest.kind === "unary" && rest.operator !== "not") {
    return Math.max(firmness, Firmness.integer, integerFirmness(rest.operand, anyCounts));
  }
  return codePointOf(rest) === undefined ? Firmness.settled : firmness;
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
        ...node.branches.flatMap(({ condition, body }) => [condition.kind === "unwrap" ? undefined : condition, body]),
      ];
    default:
      return undefined;
  }
}

/** Whether a returned value leaves the function's result type to the other returns. */
export function isLiteral(context: Context, node: ast.Expression): boolean {
  const hasOwnType = node.kind === "conversion" || node.kind === "limit";
  return (
    !hasOwnType &&
    (firmnessOf(context, node) < Firmness.settled || node.kind !== "binary") &&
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
