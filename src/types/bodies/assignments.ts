/** Assignments: to places, to the elements of maps, and through the operator `[]=`. */

import { type Span, textOf } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import { narrowingAdvice } from "../advice/operators.js";
import { hasZero } from "../declarations/abilities.js";
import type { Template } from "../declarations/instances.js";
import { apply, assign, conditional, field, invalid, nothing, referTo, statements } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { BOOL, INVALID, isMap, isNamed, isNumber, quoted, type Type } from "../model/type.js";
import { canConvert } from "../rules/conversions.js";
import { operatorMethod } from "../rules/operators.js";
import type { Context } from "../state/context.js";
import { checkTuple } from "./collections.js";
import { convert, reportMismatch } from "./conversions.js";
import { check, checkAs, checkValue } from "./expressions.js";
import { covering, reportIdleTry } from "./failures.js";
import { callGetter, checkIndex, checkIndexes, checkKey } from "./indexing.js";
import { applyOperator } from "./operations.js";
import { checkRight } from "./operators.js";
import { holdOperands, isInArray, requirePlace } from "./places.js";
import { callImplied, parameterType } from "./resolved-calls.js";
import { callRuntimeMethod } from "./runtime-calls.js";
import { zeroOf } from "./zero.js";

/**
 * The left side of an assignment. Its references and indexes have been evaluated; only reading and writing are left.
 */
interface Destination {
  readonly type: Type;
  read(): Expression;
  write(value: Expression): Expression;
  /** For an element of a map: its place, with the key added if it was missing. */
  claim?(steps: Expression[]): Expression;
}

function checkDestination(context: Context, node: ast.Expression, steps: Expression[]): Destination {
  if (node.kind === "try") {
    const [target, isInUse] = covering(context, node, () => checkDestination(context, node.operand, steps));
    if (!isInUse && target.type !== INVALID) reportIdleTry(context, node, target.type);
    return target;
  }
  const object = node.kind === "index" ? checkValue(context, node.object, undefined) : undefined;
  if (node.kind === "index" && object && isMap(object.type)) return mapDestination(context, object, node, steps);
  const setter = object && operatorMethod(context, object.type, "[]=");
  if (node.kind === "index" && object && (setter || operatorMethod(context, object.type, "[]"))) {
    return operatorDestination(context, object, setter, node, steps);
  }
  const checked =
    node.kind === "index" && object ? checkIndex(context, object, node) : checkValue(context, node, undefined);
  const place = requirePlace(context, checked, node, "assigned") ? holdOperands(context, checked, steps) : checked;
  return { type: place.type, read: () => place, write: (value) => assign(place, value, node) };
}

function mapDestination(
  context: Context,
  object: Expression,
  node: ast.ExpressionOf<"index">,
  setup: Expression[],
): Destination {
  const [, type] = object.type.parts;
  const map = context.hold(object, setup);
  const key = context.hold(checkKey(context, object, node), setup);
  const method = (name: string, ...args: Expression[]): Expression =>
    callRuntimeMethod(context, map, name, [key, ...args], node);
  return {
    type,
    read: () => {
      if (!hasZero(type)) return method("at");
      const steps: Expression[] = [];
      const found = context.hold(method("get"), steps);
      const branches = [{ condition: apply("isPresent", found, BOOL), body: apply("content", found, type) }];
      return {
        kind: "block",
        type,
        span: node,
        steps: [...steps, conditional(branches, zeroOf(context, type, node), type, node)],
        isScope: false,
      };
    },
    write: (value) => method("set", value),
    claim: (steps) => ({
      kind: "dereference",
      type,
      span: node,
      pointer: context.hold(method("slot", zeroOf(context, type, node)), steps),
    }),
  };
}

function operatorDestination(
  context: Context,
  object: Expression,
  setter: Template | undefined,
  node: ast.ExpressionOf<"index">,
  steps: Expression[],
): Destination {
  const isMut = setter?.definition.modifier === "mut";
  if (!setter) {
    context.error(node, `${quoted(object.type)} has no operator \`[]=\`, so its elements cannot be assigned`, {
      hints: ["it is a method that takes the indexes and then the value, as in `fn []= int index, T value => …`"],
    });
  }
  const isChangeable = setter && (!isMut || requirePlace(context, object, node.object, "changed by `[]=`"));
  const self = isMut ? holdOperands(context, object, steps) : context.hold(object, steps);
  // As for any `mut` argument, the array is locked from here on.
  if (isMut && isInArray(self)) steps.push(referTo(self, node.object));
  const indexes = checkIndexes(context, object.type, isChangeable ? setter : undefined, node, 1)?.map((index) =>
    context.hold(index, steps),
  );
  if (!setter || !indexes) return { type: INVALID, read: () => invalid(node), write: () => invalid(node) };
  return {
    type:
      parameterType(context, setter, object.type, -1) ??
      context.error(node, "the type of the value that `[]=` takes cannot be its own type parameter").type,
    read: () => callGetter(context, self, indexes, node),
    write: (value) =>
      callImplied(context, setter, isMut ? referTo(self, node.object) : self, [...indexes, value], node),
  };
}

/** The steps of an assignment as one statement. It is a scope if it locks an array, which is unlocked at its end. */
function assembled(steps: readonly Expression[], span: Span): Expression {
  if (steps.length === 1 && steps[0].kind === "assign") return steps[0];
  return { ...statements([...steps, nothing(span)], span), isScope: steps.some(({ kind }) => kind === "reference") };
}

/** Whether it runs no code that could look at a map, change it, or leave. */
function hasNoSideEffects(value: Expression): boolean {
  if (value.kind === "field") return hasNoSideEffects(value.object);
  if (value.kind === "convert" || value.kind === "unary") return hasNoSideEffects(value.operand);
  if (value.kind === "element") return hasNoSideEffects(value.object) && hasNoSideEffects(value.index);
  if (value.kind === "arithmetic") return hasNoSideEffects(value.left) && hasNoSideEffects(value.right);
  return value.kind === "integer" || value.kind === "float" || value.kind === "variable";
}

export function checkAssignment(context: Context, node: ast.Assignment): Expression {
  const steps: Expression[] = [];
  const target = checkDestination(context, node.target, steps);
  const { operator } = node;
  const step = node.value.kind === "integer" && /^(\+\+|--)$/.test(textOf(node.value)) ? textOf(node.value) : undefined;
  if (
    step &&
    !isNumber(target.type) &&
    !isNamed(target.type) &&
    target.type.kind !== "pointer" &&
    target.type !== INVALID
  ) {
    context.error(node, `\`${step}\` needs a number, but this is ${quoted(target.type)}`);
  } else if (!operator) {
    steps.push(target.write(checkAs(context, node.value, target.type)));
  } else {
    const current = target.read();
    let right = checkRight(context, operator, current, node.value);
    const combine = (left: Expression): Expression => {
      const result = applyOperator(context, operator, left, right, node);
      if (canConvert(context, result.type, target.type)) return convert(context, result, target.type);
      const advice =
        left.type === target.type
          ? narrowingAdvice(context, node, target.type, right, target.claim !== undefined)
          : `its \`[]\` gives ${quoted(left.type)}, but its \`[]=\` takes ${quoted(target.type)}`;
      return reportMismatch(context, result, target.type, advice);
    };
    if (target.claim && isNumber(target.type) && hasNoSideEffects(right)) {
      // The right side has no side effects, so it can run first, and one look-up serves both the read and the write.
      right = context.hold(right, steps);
      const place = target.claim(steps);
      steps.push(assign(place, combine(place), node));
    } else steps.push(target.write(combine(current)));
  }
  return assembled(steps, node);
}

export function checkMultipleAssignment(context: Context, node: ast.StatementOf<"multipleAssignment">): Expression {
  const steps: Expression[] = [];
  const targets = node.targets.map((target) => checkDestination(context, target, steps));
  const wanted = context.types.tuple(targets.map(({ type }) => type));
  const { values } = node;
  const whole =
    values.length === 1
      ? check(context, values[0], wanted)
      : checkTuple(context, values, node, values.length === targets.length ? wanted : INVALID);
  const count = values.length > 1 ? values.length : whole.type.kind === "tuple" ? whole.type.parts.length : 1;
  if (count !== targets.length && (values.length > 1 || whole.type !== INVALID)) {
    context.error(
      node,
      `there are ${targets.length} places on the left, but ${count} value${count === 1 ? "" : "s"} on the right`,
    );
  } else if (whole.type !== INVALID) {
    const held = context.hold(whole, steps);
    for (const [index, target] of targets.entries()) {
      // One element of a tuple value has no source text. A copy of the span is no AST node, so no hint will rewrite it.
      const span = values.length > 1 ? values[index] : { ...values[0] };
      steps.push(target.write(convert(context, field(held, index, whole.type.parts[index], span), target.type)));
    }
  }
  return assembled(steps, node);
}
