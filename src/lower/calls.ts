/** Calls and closures. A closure is code and an environment, which the code takes as its last argument. */
import type { Func, Value } from "../ir/ir.js";
import type { Span } from "../source/file.js";
import { remembered } from "../source/remembered.js";
import type { Expression, ExpressionOf, TypedFunction } from "../types/model/tree.js";
import { markThunk } from "./debug.js";
import { evaluate, evaluateAll } from "./expressions.js";
import { lowerForeignCall } from "./foreign.js";
import { Frame } from "./frame.js";
import { lowerIntrinsic } from "./intrinsics.js";
import { type Layout, REFERENCE, record } from "./layout.js";
import { opaqueAround } from "./opaque.js";
import { cellAliasClass, declare, isInCell, readVariable, variablePlace } from "./places.js";
import type { AliasClass } from "./regions.js";
import type { Unit } from "./unit.js";

/** Evaluates the arguments, makes the call, and then unlocks the arrays whose elements it was lent. */
export function withArguments(
  frame: Frame,
  args: readonly Expression[],
  call: (values: Value[]) => Value[],
  positions?: readonly number[],
): Value[] {
  const depth = frame.cleanUps.depth;
  const results = call(positions ? evaluateInto(frame, args, positions) : evaluateAll(frame, args));
  frame.cleanUps.settle(depth);
  return results;
}

function evaluateInto(frame: Frame, args: readonly Expression[], positions: readonly number[]): Value[] {
  const placed = new Array<Value[]>(args.length);
  for (const [index, argument] of args.entries()) placed[positions[index]] = evaluate(frame, argument);
  return placed.flat();
}

export function lowerCall(frame: Frame, node: ExpressionOf<"call">): Value[] {
  if (node.callee.traits.intrinsic) return lowerIntrinsic(frame, node.callee.traits.intrinsic, node);
  const { callee, args, span, positions } = node;
  if (callee.traits.external) return lowerForeignCall(frame, callee, args, callee.result, positions);
  const call = (values: Value[]): Value[] =>
    opaqueAround(frame, callee, callFunction(frame, callee, opaqueAround(frame, callee, values), span));
  return withArguments(frame, args, call, positions);
}

export function callFunction(frame: Frame, callee: TypedFunction, values: Value[], span: Span): Value[] {
  const args = callee.traits.takesPosition ? [...values, frame.position(span)] : values;
  return frame.builder.call(frame.unit.funcOf(callee), args);
}

export function lowerCallValue(frame: Frame, node: ExpressionOf<"callValue">): Value[] {
  const [code, environment] = evaluate(frame, node.callee);
  if (node.callee.type.kind === "pointer") return lowerForeignCall(frame, code, node.args, node.type);
  const { scalars } = frame.layoutOf(node.type);
  frame.unit.indirectCalls.note(frame.builder.func, { kind: "closure", type: node.callee.type });
  return withArguments(frame, node.args, (values) =>
    opaqueAround(
      frame,
      undefined,
      frame.builder.callIndirect(code, [...opaqueAround(frame, undefined, values), environment], scalars),
    ),
  );
}

export function environmentLayout({ layouts }: Unit, lambda: TypedFunction): Layout {
  return record([...lambda.captures].map((variable) => (isInCell(variable) ? REFERENCE : layouts.of(variable.type))));
}

function environmentOf({ unit }: Frame, lambda: TypedFunction): { layout: Layout; aliasClass: AliasClass } {
  return {
    layout: environmentLayout(unit, lambda),
    aliasClass: unit.aliasClasses.get("environment", lambda, () => lambda.name),
  };
}

export function lowerClosure(frame: Frame, { function: typed, type }: ExpressionOf<"closure">): Value[] {
  const { builder, unit } = frame;
  const func = typed.traits.isLambda ? unit.funcOf(typed) : asClosureCode(unit, typed);
  remembered(unit.closures, type, () => new Map()).set(func, typed);
  const code = builder.address(func);
  if (typed.captures.size === 0) return [code, builder.zero("i64")];
  const { layout, aliasClass } = environmentOf(frame, typed);
  const values = [...typed.captures].flatMap((variable) =>
    isInCell(variable) ? [variablePlace(frame, variable).address] : readVariable(frame, variable),
  );
  return [code, frame.allocate(aliasClass, layout, values).address];
}

/** At the start of a lambda: binds the variables that it captured. */
export function openEnvironment(frame: Frame, lambda: TypedFunction, address: Value): void {
  const { layout, aliasClass } = environmentOf(frame, lambda);
  const values = frame.load({ address, offset: 0, aliasClass }, layout);
  for (const [index, variable] of [...lambda.captures].entries()) {
    const own = values.slice(layout.fields[index].first, layout.fields.at(index + 1)?.first);
    if (isInCell(variable))
      frame.variables.set(variable, { address: own[0], offset: 0, aliasClass: cellAliasClass(frame, variable) });
    else declare(frame, variable, own);
  }
}

/** Wraps a named function in a thunk that ignores the environment argument which every closure gets. */
export function asClosureCode(unit: Unit, typed: TypedFunction): Func {
  return unit.once(typed, () => {
    const params = typed.parameters.flatMap((parameter) => unit.scalarsOf(parameter));
    const thunk = unit.synthesise(
      unit.uniqueName(`${typed.name}.value`),
      [...params, "i64"],
      unit.layouts.of(typed.result).scalars,
      (builder) => {
        builder.return(callFunction(new Frame(unit, builder, true), typed, builder.params.slice(0, -1), typed.span));
      },
    );
    return markThunk(unit, thunk, typed);
  });
}
