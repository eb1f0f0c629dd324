/** Literals of arrays, maps and tuples. */

import type { Span } from "../../source/file.js";
import { fix, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { requireAbility } from "../declarations/abilities.js";
import { fieldsOf } from "../declarations/records.js";
import { admit, builtinSymbol, instantiateType } from "../declarations/resolve.js";
import { assign, field, integer, invalid, sequence } from "../model/build.js";
import { fold } from "../model/constants.js";
import type { Expression } from "../model/tree.js";
import { INT, INVALID, isMap, isValue, quoted, STRING, type Type, U8, U64, withoutOptions } from "../model/type.js";
import { canConvert } from "../rules/conversions.js";
import type { Context } from "../state/context.js";
import { checkAlike } from "./common-type.js";
import { convert } from "./conversions.js";
import { check, checkAnyInteger, requireValue } from "./expressions.js";
import { countedLoop } from "./loops.js";
import { callRuntime, callRuntimeMethod } from "./runtime-calls.js";

/** A field of the runtime's definition of a string, an array or a map. */
export function builtinField(context: Context, object: Expression, name: string): Expression {
  const fields = fieldsOf(context.checker, object.type);
  const index = fields.findIndex((each) => each.name === name);
  return field(object, index, fields[index].type, object.span);
}

export function element(object: Expression, index: Expression, isChecked: boolean, span: Span): Expression {
  return {
    kind: "element",
    type: object.type === STRING ? U8 : object.type.parts[0],
    span,
    object,
    index,
    isChecked,
  };
}

/** The parts of the expected type, if it is of the wanted kind. */
function expectedParts(
  expected: Type | undefined,
  count: number,
  isWanted: (type: Type) => boolean,
): readonly (Type | undefined)[] {
  const target = withoutOptions(expected);
  if (target === INVALID) return new Array<Type>(count).fill(INVALID);
  return target && isWanted(target) && target.parts.length === count ? target.parts : [];
}

function expectedElement(expected: Type | undefined): Type | undefined {
  return expectedParts(expected, 1, (type) => type.kind === "array")[0];
}

/** Converts to the expected type if that is possible, so that the enclosing literal is built with the expected type. */
function checkToward(context: Context, node: ast.Expression, expected: Type | undefined): Expression {
  const value = check(context, node, expected);
  return expected && canConvert(context, value.type, expected)
    ? convert(context, value, expected)
    : requireValue(context, value);
}

function checkElements(
  context: Context,
  nodes: readonly ast.Expression[],
  expected: Type | undefined,
): { type: Type | undefined; values: Expression[] } {
  if (nodes.length === 0) return { type: expected, values: [] };
  const { type, values } = checkAlike(context, nodes, expected, "elements");
  return { type: isValue(type) ? type : requireValue(context, values[0]).type, values };
}

export function checkTuple(
  context: Context,
  nodes: readonly ast.Expression[],
  span: Span,
  expected: Type | undefined,
): Expression {
  const wanted = expectedParts(expected, nodes.length, (type) => type.kind === "tuple");
  const fields = nodes.map((node, index) => checkToward(context, node, wanted[index]));
  return {
    kind: "construct",
    type: admit(context, context.types.tuple(fields.map(({ type }) => type)), span),
    span,
    fields,
  };
}

export function checkArray(context: Context, node: ast.ExpressionOf<"array">, expected: Type | undefined): Expression {
  const { type, values } = checkElements(context, node.elements, expectedElement(expected));
  if (type) {
    return { kind: "array", type: admit(context, context.types.array(type), node), span: node, elements: values };
  }
  const target = withoutOptions(expected);
  if (target && isMap(target)) {
    return context.error(node, `expected ${quoted(target)}, but found an array`, {
      hints: [fix`an empty map is ${replace(node, "[:]")}`],
    });
  }
  return context.error(node, "nothing tells what this empty array holds", {
    hints: ["state the type, as in `int[] xs = [];`"],
  });
}

export function checkRepeat(
  context: Context,
  node: ast.ExpressionOf<"repeat">,
  expected: Type | undefined,
): Expression {
  const count = checkAnyInteger(context, node.count, "the size of an array");
  const value = checkToward(context, node.element, expectedElement(expected));
  if (count.type === INVALID || admit(context, context.types.array(value.type), node) === INVALID) return invalid(node);
  const array = callRuntime(
    context,
    count.type === U64 ? "new_array_unsigned" : "new_array",
    [value.type],
    [count],
    node,
  );
  const constant = fold(value);
  const isZero =
    constant?.kind === "string" ? constant.bytes === "" : constant?.value === 0n || Object.is(constant?.value, 0);
  if (isZero || value.kind === "blank" || array.type === INVALID) return array;
  const steps: Expression[] = [];
  const held = context.hold(array, steps);
  const length = context.hold(builtinField(context, held, "len"), steps);
  steps.push(
    countedLoop(context, { hasBreak: false }, integer(0, INT, node), length, (index) =>
      assign(element(held, index, false, node), value, node),
    ),
  );
  return sequence(steps, held);
}

export function checkMap(context: Context, node: ast.ExpressionOf<"map">, expected: Type | undefined): Expression {
  const [expectedKey, expectedValue] = expectedParts(expected, 2, isMap);
  const keys = checkElements(
    context,
    node.entries.map(({ key }) => key),
    expectedKey,
  );
  const values = checkElements(
    context,
    node.entries.map(({ value }) => value),
    expectedValue,
  );
  if (!keys.type || !values.type) {
    return context.error(node, "nothing tells what this empty map holds", {
      hints: ["state the type, as in `Map<string, int> m = [:];`"],
    });
  }
  if (!requireAbility(context, keys.type, "key", node)) return invalid(node);
  const type = instantiateType(context, builtinSymbol(context.checker, "map"), [keys.type, values.type], node);
  if (type === INVALID) return invalid(node);
  const steps: Expression[] = [];
  const map = context.hold(callRuntime(context, "new_map", type.parts, [], node), steps);
  if (map.type === INVALID) return map;
  for (const [index, key] of keys.values.entries()) {
    steps.push(callRuntimeMethod(context, map, "set", [key, values.values[index]], node));
  }
  return sequence(steps, map);
}
