/** Computes the constants that the checker itself needs: enum numbers, patterns, and static conditions. */
import { unreachable } from "../../source/invariant.js";
import type { ArithmeticOperator, ComparisonOperator } from "../../syntax/ast.js";
import { bytes, integer, truth } from "./build.js";
import type { Expression, ExpressionOf } from "./tree.js";
import { INT, type IntegerType, isUnion, STRING, wrap } from "./type.js";

export type Constant = ExpressionOf<"integer" | "float" | "string">;

/** Constant folding: the value of an expression, if it is made only of constants. */
export function fold(node: Expression): Constant | undefined {
  const folded = foldOnce(node);
  return folded?.kind === "integer" || folded?.kind === "float" || folded?.kind === "string" ? folded : undefined;
}

/** As `fold`, but it also gives `none`, and an option or a tuple that holds constants. */
export function foldValue(node: Expression): Expression | undefined {
  if (node.type.kind !== "option" && node.type.kind !== "tuple") return fold(node);
  const value = foldOnce(node);
  if (value?.kind === "construct" && !isUnion(value.type)) {
    const fields = value.fields.map(foldValue);
    return fields.every((each) => each !== undefined) ? { ...value, fields } : undefined;
  }
  if (node.type.kind === "tuple") return undefined;
  if (value?.kind !== "present") return value?.kind === "blank" ? value : undefined;
  const operand = foldValue(value.operand);
  return operand && { ...value, operand };
}

/** Whether two values of one type are equal, if both are constant. */
export function foldEquality(left: Expression, right: Expression): boolean | undefined {
  const a = foldValue(left);
  const b = a && foldValue(right);
  if (!a || !b) return undefined;
  if (a.kind === "present" && b.kind === "present") return foldEquality(a.operand, b.operand);
  if (a.kind === "construct" && b.kind === "construct") {
    return a.fields.every((each, index) => foldEquality(each, b.fields[index]));
  }
  if (a.kind === "string" && b.kind === "string") return a.bytes === b.bytes;
  return "value" in a && "value" in b ? a.value === b.value : a.kind === b.kind;
}

function foldOnce(node: Expression): Expression | undefined {
  switch (node.kind) {
    case "variable":
      return node.variable.constant && { ...node.variable.constant, span: node.span };
    case "isPresent": {
      const option = foldValue(node.operand);
      return option && truth(option.kind === "present", node.span);
    }
    case "content": {
      const option = foldValue(node.operand);
      return option?.kind === "present" ? option.operand : undefined;
    }
    case "field": {
      const object = foldValue(node.object);
      if (object?.kind === "construct") return { ...object.fields[node.index], span: node.span };
      return object?.kind === "string" && node.type === INT ? integer(object.bytes.length, INT, node.span) : undefined;
    }
    case "element": {
      const text = node.object.type === STRING ? fold(node.object) : undefined;
      const index = text && fold(node.index);
      const byte = text?.kind === "string" && index?.kind === "integer" ? text.bytes[Number(index.value)] : undefined;
      return byte === undefined ? undefined : integer(byte.charCodeAt(0), node.type, node.span);
    }
    case "if":
      return foldBranches(node);
    default:
      return foldOperator(node);
  }
}

function foldBranches({ branches, otherwise }: ExpressionOf<"if">): Expression | undefined {
  for (const { condition, body } of branches) {
    const holds = fold(condition);
    if (holds?.kind !== "integer") return undefined;
    if (holds.value === 1n) return foldValue(body);
  }
  return foldValue(otherwise);
}

function foldOperator(node: Expression): Expression | undefined {
  const { type, span } = node;
  if (node.kind === "unary" || node.kind === "convert") {
    const operand = fold(node.operand);
    if (!operand || operand.kind === "string") return undefined;
    if (node.kind === "convert") {
      if (type.kind === "integer") {
        return operand.kind === "integer" ? integer(wrap(operand.value, type), type, span) : undefined;
      }
      const isExact = operand.kind === "float" || Number.isSafeInteger(Number(operand.value));
      return isExact ? float(Number(operand.value), node) : undefined;
    }
    if (operand.kind === "float") return float(-operand.value, node);
    if (type.kind !== "integer") return truth(operand.value === 0n, span);
    return integer(wrap(node.operator === "-" ? -operand.value : ~operand.value, type), type, span);
  }
  if (node.kind === "logical") {
    const left = fold(node.left);
    return left?.kind === "integer"
      ? (left.value === 1n) === (node.operator === "or")
        ? left
        : fold(node.right)
      : undefined;
  }
  if (node.kind !== "arithmetic" && node.kind !== "compare") return node;
  const left = fold(node.left);
  const right = left && fold(node.right);
  if (!left || !right || left.kind === "string" || right.kind === "string") return undefined;
  if (node.kind === "compare") return truth(holds(node.operator, left.value, right.value), span);
  if (left.kind === "float" && right.kind === "float") return foldFloats(node, left.value, right.value);
  if (left.kind !== "integer" || right.kind !== "integer" || type.kind !== "integer") return undefined;
  const value = foldIntegers(node.operator, left.value, right.value, type);
  return value === undefined ? undefined : integer(wrap(value, type), type, span);
}

function float(value: number, { type, span }: Expression): Expression {
  return { kind: "float", type, span, value: type.kind === "float" && type.bits === 32 ? Math.fround(value) : value };
}

function foldFloats(node: ExpressionOf<"arithmetic">, left: number, right: number): Expression {
  const { operator } = node;
  return float(
    operator === "+" ? left + right : operator === "-" ? left - right : operator === "*" ? left * right : left / right,
    node,
  );
}

function foldIntegers(
  operator: ArithmeticOperator,
  left: bigint,
  right: bigint,
  type: IntegerType,
): bigint | undefined {
  switch (operator) {
    case "+":
      return left + right;
    case "-":
      return left - right;
    case "*":
      return left * right;
    case "/":
      return right === 0n ? undefined : left / right;
    case "%":
      return right === 0n ? undefined : left % right;
    case "&":
      return left & right;
    case "|":
      return left | right;
    case "^":
      return left ^ right;
    case "<<":
      return left << (right & BigInt(type.bits - 1));
    case ">>":
      return left >> (right & BigInt(type.bits - 1));
    default:
      return unreachable(operator);
  }
}

function holds<T extends bigint | number | string>(operator: ComparisonOperator, left: T, right: T): boolean {
  if (operator === "==" || operator === "!=") return (left === right) === (operator === "==");
  return operator === "<"
    ? left < right
    : operator === "<="
      ? left <= right
      : operator === ">"
        ? left > right
        : left >= right;
}

/** Whether an ordering or `in` holds, if it is between two constant strings. */
export function foldTexts(
  operator: ComparisonOperator | "in",
  left: Expression,
  right: Expression,
): boolean | undefined {
  const a = left.type === STRING ? fold(left) : undefined;
  const b = a && fold(right);
  if (a?.kind !== "string" || b?.kind !== "string") return undefined;
  return operator === "in" ? b.bytes.includes(a.bytes) : holds(operator, a.bytes, b.bytes);
}

/** Joins two string constants. */
export function joinConstants(left: Expression, right: Expression): Expression | undefined {
  const fits =
    left.kind === "string" && right.kind === "string" && left.bytes.length + right.bytes.length <= MAX_JOINED_LENGTH;
  return fits ? bytes(left.bytes + right.bytes, left.span) : undefined;
}

/** Constants that each join the one before to itself would otherwise grow exponentially. */
const MAX_JOINED_LENGTH = 4096;
