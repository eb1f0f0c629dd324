/** Calls of foreign functions, and the functions through which C calls ulp. */
import type { Builder } from "../ir/builder.js";
import { type Access, ANYWHERE, type Func, type Scalar, type Value } from "../ir/ir.js";
import type { Expression, TypedFunction } from "../types/model/tree.js";
import type { Type } from "../types/model/type.js";
import { type CSignature, cSignatureOf, type Passing } from "./c-abi.js";
import { startingFirst, withoutPosition } from "./entry.js";
import { evaluate } from "./expressions.js";
import { Frame, type Place } from "./frame.js";
import { receiveFromC, reinterpret } from "./numbers.js";
import { wayIn } from "./tasks.js";
import type { Unit } from "./unit.js";

/** The callee is an `extern` function, or a pointer to code. The arguments' own types tell how they are passed. */
export function lowerForeignCall(
  frame: Frame,
  callee: TypedFunction | Value,
  args: readonly Expression[],
  resultType: Type,
  positions?: readonly number[],
): Value[] {
  const { builder, unit } = frame;
  const types = new Array<Type>(args.length);
  const values = new Array<Value[]>(args.length);
  for (const [index, argument] of args.entries()) {
    types[positions?.[index] ?? index] = argument.type;
    values[positions?.[index] ?? index] = evaluate(frame, argument);
  }
  if (!builder.isReachable) return frame.zeros(resultType);
  const signature = cSignatureOf(unit, types, resultType);
  if (!frame.isStd) {
    unit.callsC = true;
    builder.call(unit.runtime("before_c_call"), []);
  }
  const pieces = signature.args.map((passing, index) => toPieces(frame, passing, types[index], values[index]));
  const passed = signature.positions.map(({ scalar, source }) =>
    source ? reinterpret(builder, pieces[source.argument][source.piece], scalar) : builder.zero(scalar),
  );
  const room = signature.takesResultAddress ? [frame.scratch(frame.layoutOf(resultType)).address] : [];
  const code = "traits" in callee ? [] : [callee];
  const func = unit.externalFunction("traits" in callee ? callee : undefined, signature);
  const returned = builder.call(func, [...code, ...room, ...passed]);
  return fromPieces(frame, signature.result, resultType, room.length > 0 ? room : returned);
}

/** The code that C is given for a function. */
export function codeForC(unit: Unit, typed: TypedFunction): Func {
  unit.callsC = true;
  if (typed.traits.external) return unit.externalSymbol(typed.traits.external);
  unit.handsOutCode = true;
  return unit.once(unit.funcOf(typed), () => entryFromC(unit, unit.uniqueName(`${typed.name}.from_c`), typed));
}

export function lowerExport(unit: Unit, symbol: string, typed: TypedFunction): void {
  entryFromC(unit, symbol, typed).linkage = "exported";
}

function entryFromC(unit: Unit, name: string, typed: TypedFunction): Func {
  const target = withoutPosition(unit, typed);
  unit.callbacks.push(target);
  const types = typed.parameters.map(({ type }) => type);
  const signature = cSignatureOf(unit, types, typed.result);
  const func = wayIn(unit, name, signature.params, signature.results, (builder) => {
    const frame = new Frame(unit, builder, true);
    const environment = typed.traits.isLambda ? [builder.zero("i64")] : [];
    const results = callFromC(unit, builder, target, [...receiveArguments(frame, signature, types), ...environment]);
    if (!signature.takesResultAddress) return builder.return(toPieces(frame, signature.result, typed.result, results));
    frame.store(rawAt(frame, builder.params[0]), frame.layoutOf(typed.result), results);
    builder.return(builder.params.slice(0, signature.results.length));
  });
  func.takesResultAddress = signature.takesResultAddress;
  return func;
}

function callFromC(unit: Unit, builder: Builder, target: Func, args: Value[]): Value[] {
  const isLibrary = unit.program.options.target === "library";
  const isFirst = isLibrary ? builder.call(unit.runtime("enter_from_c"), [builder.slot(8)]) : [];
  const results = builder.call(isLibrary ? startingFirst(unit, target) : target, [...args, ...isFirst]);
  builder.call(unit.runtime("leave_to_c"), []);
  return results;
}

function receiveArguments(frame: Frame, { args, positions }: CSignature, types: readonly Type[]): Value[] {
  const { builder } = frame;
  const params = builder.params.slice(builder.params.length - positions.length);
  const pieces = args.map((): Value[] => []);
  for (const [index, { source }] of positions.entries()) {
    if (source)
      pieces[source.argument].push(
        reinterpret(builder, params[index], args[source.argument].pieces[source.piece].scalar),
      );
  }
  return args.flatMap((passing, index) => fromPieces(frame, passing, types[index], pieces[index]));
}

function toPieces(frame: Frame, { kind, pieces }: Passing, type: Type, values: Value[]): Value[] {
  if (kind === "scalars") return values;
  const { address } = frame.spill(frame.layoutOf(type), values);
  return kind === "address"
    ? [address]
    : pieces.map(({ offset, scalar }) => frame.builder.load(address, accessAt(offset, scalar)));
}

function fromPieces(frame: Frame, { kind, pieces }: Passing, type: Type, values: Value[]): Value[] {
  const { builder } = frame;
  if (kind === "scalars") return values.map((value) => receiveFromC(builder, value, type));
  const layout = frame.layoutOf(type);
  if (kind === "address") return frame.load(rawAt(frame, values[0]), layout);
  const place = frame.scratch(layout);
  for (const [index, { offset, scalar }] of pieces.entries())
    builder.store(place.address, accessAt(offset, scalar), values[index]);
  return frame.load(place, layout);
}

function accessAt(offset: number, cell: Scalar): Access {
  return { cell, offset, region: ANYWHERE };
}

function rawAt({ unit }: Frame, address: Value): Place {
  return { address, offset: 0, aliasClass: unit.aliasClasses.raw };
}
