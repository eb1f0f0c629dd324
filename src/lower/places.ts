/** The addresses of variables, fields and elements, with their bounds checks and guards. */
import type { Access, Value } from "../ir/ir.js";
import { present } from "../source/invariant.js";
import type { Expression, ExpressionOf, Variable } from "../types/model/tree.js";
import { BOOL, fixedLengthOf, I64, isFixedArray, isOverlaid, STRING, type Type, U64 } from "../types/model/type.js";
import { evaluate, evaluateOne } from "./expressions.js";
import type { Frame, Place } from "./frame.js";
import { FLAG, holdsOverlaid, strideOf } from "./layout.js";
import { advance, convertNumber, numberTypeOf } from "./numbers.js";
import type { AliasClass } from "./regions.js";

function isReference(type: Type): boolean {
  return type.kind === "class" || type.kind === "array";
}

/** A top-level variable that no function uses is a local of the top level. */
function isStatic(variable: Variable): boolean {
  return variable.storage === "global" && variable.isShared;
}

/** A captured variable that is assigned lies in a cell on the heap. Closures copy any other. */
export function isInCell(variable: Variable): boolean {
  return variable.storage === "local" && variable.isShared && variable.isAssigned;
}

export function cellAliasClass(frame: Frame, variable: Variable): AliasClass {
  return frame.unit.aliasClassOf("captured", variable.type);
}

export function declare(frame: Frame, variable: Variable, values: Value[]): void {
  const layout = frame.layoutOf(variable.type);
  if (isStatic(variable)) {
    frame.store(globalPlace(frame, variable), layout, values);
    if (variable.isGuarded) frame.store(guardPlace(frame, variable), FLAG, [frame.builder.integer("i32", 1)]);
  } else if (isInCell(variable))
    frame.variables.set(variable, frame.allocate(cellAliasClass(frame, variable), layout, values));
  else if (variable.isAssigned || holdsOverlaid(layout)) {
    const place = {
      address: frame.builder.slot(strideOf(layout)),
      offset: 0,
      aliasClass: frame.unit.aliasClassOf("local", variable.type),
    };
    frame.store(place, layout, values);
    frame.variables.set(variable, place);
  } else frame.variables.set(variable, values);
}

function globalPlace({ builder, unit }: Frame, variable: Variable): Place {
  const aliasClass = unit.aliasClasses.get("global", variable, () => variable.name);
  return { address: builder.address(unit.global(variable)), offset: 0, aliasClass };
}

/** Where a guarded global records that its declaration has run. */
function guardPlace({ builder, unit }: Frame, variable: Variable): Place {
  const name = `${variable.name} is declared`;
  const flag = unit.once(unit.global(variable), () => unit.addData(name, 1, true, [{ kind: "zeros", size: 1 }]));
  unit.programGlobals.set(flag, BOOL);
  return { address: builder.address(flag), offset: 0, aliasClass: unit.aliasClasses.get("global", flag, () => name) };
}

function checkGuard(frame: Frame, variable: Variable): void {
  const { builder, unit } = frame;
  const message = `\`${variable.name}\` is used before its declaration has run`;
  builder.check(frame.load(guardPlace(frame, variable), FLAG)[0], unit.runtime("panic_with"), [
    builder.address(unit.string(message)),
    builder.integer("i32", message.length),
    frame.position(present(builder.origin, "place of a global's use")),
  ]);
}

export function variablePlace(frame: Frame, variable: Variable): Place {
  if (variable.isGuarded) checkGuard(frame, variable);
  if (isStatic(variable)) return globalPlace(frame, variable);
  const binding = frame.variables.get(variable);
  return present(Array.isArray(binding) ? undefined : binding, `place of \`${variable.name}\``);
}

export function readVariable(frame: Frame, variable: Variable): Value[] {
  const binding = frame.variables.get(variable);
  return Array.isArray(binding)
    ? binding
    : frame.load(binding ?? variablePlace(frame, variable), frame.layoutOf(variable.type));
}

function isInMemory(frame: Frame, node: Expression): boolean {
  if (node.kind === "variable") return !Array.isArray(frame.variables.get(node.variable));
  if (node.kind === "field")
    return isReference(node.object.type) || isOverlaid(node.object.type) || isInMemory(frame, node.object);
  return node.kind === "element" || node.kind === "dereference";
}

export function readPlace(frame: Frame, node: ExpressionOf<"field" | "element" | "dereference">): Value[] {
  const layout = frame.layoutOf(node.type);
  if (node.kind !== "field" || isInMemory(frame, node)) return frame.load(placeOf(frame, node), layout);
  const { first } = frame.unit.layouts.fieldsOf(node.object.type).fields[node.index];
  return evaluate(frame, node.object).slice(first, first + layout.leaves.length);
}

export function placeOf(frame: Frame, node: Expression): Place {
  if (node.kind === "variable") return variablePlace(frame, node.variable);
  if (node.kind === "element") return (isFixedArray(node.object.type) ? fixedElementPlace : elementPlace)(frame, node);
  if (node.kind === "dereference") {
    const { type } = node.pointer;
    const aliasClass =
      type.kind === "pointer" && type.isSlots ? elementAliasClass(frame, node.type) : frame.unit.aliasClasses.raw;
    return { address: evaluateOne(frame, node.pointer), offset: 0, aliasClass };
  }
  if (node.kind !== "field") throw new Error(`a ${node.kind} is no place`);
  const { type } = node.object;
  if (isOverlaid(type)) return overlaidPlace(frame, node.object);
  const whole = isReference(type)
    ? objectPlace(frame, evaluateOne(frame, node.object), type)
    : placeOf(frame, node.object);
  return { ...whole, offset: whole.offset + frame.unit.layouts.fieldsOf(type).fields[node.index].offset };
}

/** The bytes of a union or a fixed array. One that lies in no memory is put there to be read. */
function overlaidPlace(frame: Frame, node: Expression): Place {
  if (!isInMemory(frame, node)) return frame.spill(frame.layoutOf(node.type), evaluate(frame, node));
  return { ...placeOf(frame, node), aliasClass: frame.unit.aliasClasses.raw };
}

/** The index comes first, since computing it may move an array that the whole lies in. */
function fixedElementPlace(frame: Frame, node: ExpressionOf<"element">): Place {
  const { builder } = frame;
  const index = evaluateOne(frame, node.index);
  const whole = overlaidPlace(frame, node.object);
  checkBounds(frame, node, index, builder.integer("i32", present(fixedLengthOf(node.object.type), "length")));
  const wide = index.type === "i64" ? index : builder.op("zext", "i64", index);
  return { ...whole, address: advance(builder, whole.address, wide, strideOf(frame.layoutOf(node.type))) };
}

export function objectAliasClass(frame: Frame, type: Type): AliasClass {
  return type.kind === "array" ? frame.unit.aliasClassOf("header", type) : frame.unit.aliasClassOf("object", type);
}

function objectPlace(frame: Frame, address: Value, type: Type): Place {
  return { address, offset: 0, aliasClass: objectAliasClass(frame, type) };
}

export function elementAliasClass(frame: Frame, element: Type): AliasClass {
  return frame.unit.aliasClassOf("element", element);
}

/** A field of the runtime's definition of arrays. */
function headerField(frame: Frame, header: Value, type: Type, name: string): { place: Place; type: Type } {
  const fields = frame.unit.program.fieldsOf(type);
  const index = fields.findIndex((field) => field.name === name);
  const { offset } = frame.unit.layouts.fieldsOf(type).fields[index];
  return { place: { address: header, offset, aliasClass: objectAliasClass(frame, type) }, type: fields[index].type };
}

export function readHeader(frame: Frame, header: Value, type: Type, name: "data" | "len"): Value {
  const field = headerField(frame, header, type, name);
  return frame.load(field.place, frame.layoutOf(field.type))[0];
}

function headerAccess(frame: Frame, header: Value, type: Type, name: "data" | "len"): Access {
  const { place, type: fieldType } = headerField(frame, header, type, name);
  const [leaf] = frame.layoutOf(fieldType).leaves;
  return { cell: leaf.cell, offset: place.offset, region: place.aliasClass.regionAt(place.offset, leaf) };
}

/** Loads the address of an array's elements, and tells the optimiser how far they reach. */
function readElements(frame: Frame, header: Value, type: Type, element: Type): Value {
  const stride = strideOf(frame.layoutOf(element));
  const areRows = element.kind === "array";
  const access = headerAccess(frame, header, type, "data");
  access.region.elements ??= { length: headerAccess(frame, header, type, "len"), stride, areRows };
  return frame.builder.load(header, access);
}

function checkBounds(frame: Frame, node: ExpressionOf<"element">, index: Value, length: Value): void {
  const { builder, unit } = frame;
  // As an unsigned number, a negative index is larger than any length.
  const isInside = builder.op("ult", "i32", index, index.type === "i64" ? builder.op("zext", "i64", length) : length);
  const indexType = numberTypeOf(frame, node.index.type);
  const handler = unit.runtime(indexType === U64 ? "panic_unsigned_index" : "panic_index");
  builder.check(isInside, handler, [
    convertNumber(builder, unit.program.target, index, indexType, I64),
    length,
    frame.position(node.span),
  ]);
}

function elementPlace(frame: Frame, node: ExpressionOf<"element">): Place {
  const { builder, unit } = frame;
  const { type } = node.object;
  const object = evaluate(frame, node.object);
  const index = evaluateOne(frame, node.index);
  const isWide = index.type === "i64";
  if (node.isChecked)
    checkBounds(frame, node, index, type === STRING ? object[1] : readHeader(frame, object[0], type, "len"));
  const stride = strideOf(frame.layoutOf(node.type));
  const data = type === STRING ? object[0] : readElements(frame, object[0], type, node.type);
  const address = advance(builder, data, isWide ? index : builder.op("zext", "i64", index), stride);
  if (type === STRING) return { address, offset: 0, aliasClass: unit.aliasClassOf("bytes", type) };
  return { address, offset: 0, aliasClass: elementAliasClass(frame, node.type), array: { header: object[0], type } };
}

/** The address of a place, for code that will access it without knowing its alias class. */
export function addressOf(frame: Frame, { address, offset, aliasClass }: Place, type: Type): Value {
  aliasClass.expose(offset, frame.layoutOf(type));
  return offset === 0 ? address : frame.builder.op("offset", "i64", address, frame.builder.integer("i64", offset));
}

/**
 * Passes a place as `mut`. If it is in an array, the array is locked against resizing until the added clean-up runs.
 */
export function lend(frame: Frame, node: Expression): Value {
  const place = placeOf(frame, node);
  if (place.array) {
    const lock = headerField(frame, place.array.header, place.array.type, "is_locked");
    const layout = frame.layoutOf(lock.type);
    const before = frame.load(lock.place, layout);
    frame.store(lock.place, layout, [frame.builder.integer("i32", 1)]);
    frame.cleanUps.add(() => frame.store(lock.place, layout, before));
  }
  return addressOf(frame, place, node.type);
}
