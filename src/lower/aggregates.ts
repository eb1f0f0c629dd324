/** Building and taking apart objects, arrays, enums, options and the results of calls that can fail. */

import { word } from "../ir/data.js";
import type { Data, Value } from "../ir/ir.js";
import { fold } from "../types/model/constants.js";
import type { Expression, ExpressionOf } from "../types/model/tree.js";
import { isUnion, type NamedType, type Type } from "../types/model/type.js";
import { callFunction } from "./calls.js";
import { evaluate, evaluateAll, evaluateOne } from "./expressions.js";
import type { Frame, Place } from "./frame.js";
import { strideOf, TAG } from "./layout.js";
import { reinterpret } from "./numbers.js";
import { elementAliasClass, objectAliasClass, readHeader } from "./places.js";

/** From this many constants on, an array is copied from data and not built by instructions. */
const MIN_TABLE_LENGTH = 16;

export function lowerConstruct(frame: Frame, { type, fields }: ExpressionOf<"construct">): Value[] {
  const values = evaluateAll(frame, fields);
  if (isUnion(type)) {
    const layout = frame.layoutOf(type);
    const place = frame.spill(layout, frame.zeros(type));
    frame.store(place, frame.layoutOf(fields[0].type), values);
    return frame.load(place, layout);
  }
  if (type.kind !== "class" && type.kind !== "array") return values;
  return [frame.allocate(objectAliasClass(frame, type), frame.unit.layouts.fieldsOf(type), values).address];
}

export function lowerArray(frame: Frame, { type, elements, span }: ExpressionOf<"array">): Value[] {
  const { builder, unit } = frame;
  if (elements.length === 0) {
    const header = unit.layouts.fieldsOf(type);
    return [
      frame.allocate(
        objectAliasClass(frame, type),
        header,
        header.scalars.map((scalar) => builder.zero(scalar)),
      ).address,
    ];
  }
  const [element] = type.parts;
  const layout = frame.layoutOf(element);
  const [header] = callFunction(
    frame,
    unit.program.runtimeFunction("new_array", [element]),
    [builder.integer("i64", elements.length)],
    span,
  );

  const data = readHeader(frame, header, type, "data");
  const table = elements.length >= MIN_TABLE_LENGTH ? constantTable(frame, elements) : undefined;
  if (table) {
    builder.op(
      "copyBytes",
      "void",
      data,
      builder.address(table),
      builder.integer("i64", elements.length * layout.size),
    );
  } else {
    for (const [index, node] of elements.entries()) {
      const values = evaluate(frame, node);
      const address =
        index === 0 ? data : builder.op("offset", "i64", data, builder.integer("i64", index * strideOf(layout)));
      frame.store({ address, offset: 0, aliasClass: elementAliasClass(frame, element) }, layout, values);
    }
  }
  return [header];
}

/** The elements as read-only data, if all are constant numbers. */
export function constantTable(frame: Frame, elements: readonly Expression[]): Data | undefined {
  const { size } = frame.layoutOf(elements[0].type);
  const view = new DataView(new ArrayBuffer(elements.length * size + 8));
  for (const [index, node] of elements.entries()) {
    const constant = fold(node);
    // Eight bytes are written each time, and the next element overwrites the excess.
    if (constant?.kind === "integer") view.setBigInt64(index * size, constant.value, true);
    else if (constant?.kind !== "float") return undefined;
    else if (size === 4) view.setFloat32(index * size, constant.value, true);
    else view.setFloat64(index * size, constant.value, true);
  }
  return frame.unit.addData("table", 8, false, [
    { kind: "bytes", bytes: new Uint8Array(view.buffer, 0, elements.length * size) },
  ]);
}

function enumOf({ type }: Expression): NamedType {
  if (type.kind !== "enum") throw new Error(`a ${type.kind} has no variants`);
  return type;
}

function boxedPlace(frame: Frame, operand: Expression, offset: number): Place {
  return { address: evaluateOne(frame, operand), offset, aliasClass: frame.unit.aliasClassOf("variant", operand.type) };
}

export function lowerVariant(frame: Frame, node: ExpressionOf<"variant">): Value[] {
  const { builder, unit } = frame;
  const type = enumOf(node);
  const values = [builder.integer("i32", node.variant), ...evaluateAll(frame, node.payload)];
  if (!unit.program.isBoxed(type)) {
    const { whole, positions } = unit.layouts.unionOf(type);
    return whole.scalars.map((scalar, position) => {
      const index = positions[node.variant].indexOf(position);
      return index < 0 ? builder.zero(scalar) : reinterpret(builder, values[index], scalar);
    });
  }
  if (node.payload.length > 0) {
    return [
      frame.allocate(unit.aliasClassOf("variant", type), unit.layouts.variantOf(type, node.variant), values).address,
    ];
  }
  const variant = unit.program.enumShape(type).variants[node.variant];
  return [
    builder.address(
      unit.once(variant, () => unit.addData(`${type.symbol.name}.${variant.name}`, 8, false, [word(node.variant)])),
    ),
  ];
}

export function lowerTag(frame: Frame, operand: Expression): Value[] {
  return frame.unit.program.isBoxed(enumOf(operand))
    ? frame.load(boxedPlace(frame, operand, 0), TAG)
    : evaluate(frame, operand).slice(0, 1);
}

export function lowerPayload(frame: Frame, { operand, variant, index, type }: ExpressionOf<"payload">): Value[] {
  const { layouts, program } = frame.unit;
  const owner = enumOf(operand);
  const layout = frame.layoutOf(type);
  const { first, offset } = layouts.variantOf(owner, variant).fields[index + 1];
  if (program.isBoxed(owner)) return frame.load(boxedPlace(frame, operand, offset), layout);
  const values = evaluate(frame, operand);
  const positions = layouts.unionOf(owner).positions[variant];
  return layout.scalars.map((scalar, leaf) => reinterpret(frame.builder, values[positions[first + leaf]], scalar));
}

/** How many scalars stand before the content of an option or a result. */
function headLength(frame: Frame, type: Type): number {
  return frame.layoutOf(type).leaves.length - frame.layoutOf(type.parts[0]).leaves.length;
}

export function lowerWrapper(
  frame: Frame,
  node: ExpressionOf<"present" | "isPresent" | "content" | "failure" | "errorOf">,
): Value[] {
  const { builder } = frame;
  const values = evaluate(frame, node.operand);
  const from = node.operand.type;
  switch (node.kind) {
    case "present":
      if (node.type.kind === "fallible") return [...frame.zeros(frame.unit.program.errorType), ...values];
      return headLength(frame, node.type) === 0 ? values : [builder.integer("i32", 1), ...values];
    case "isPresent": {
      const niche = from.kind === "fallible" ? 0 : frame.layoutOf(from.parts[0]).niche;
      if (niche === undefined) return [values[0]];
      return [builder.op(from.kind === "fallible" ? "eq" : "ne", "i32", values[niche], builder.integer("i64", 0))];
    }
    case "content":
      return values.slice(headLength(frame, from));
    case "failure":
      return [...values, ...frame.zeros(node.type.parts[0])];
    case "errorOf":
      return values.slice(0, headLength(frame, from));
  }
}
