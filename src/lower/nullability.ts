/**
 * Nullability: finds the reference types that do not always point to an object, so that the optimiser loads their
 * fields only behind the tests that guard them. A reference in an option or a fallible result may be null. One in an
 * enum's payload or an interface value shares its word with values of other types, and so may hold any bits.
 */
import type { TypedProgram } from "../types/model/tree.js";
import type { Type } from "../types/model/type.js";
import type { Nullability } from "./regions.js";
import type { Unit } from "./unit.js";

/** Call it only after all code is lowered. */
export function markNullability(unit: Unit): void {
  const { sums } = unit.layouts;
  const isOverlaid = ({ kind }: Type): boolean => kind === "enum";
  mark(
    unit,
    sums.filter((type) => !isOverlaid(type)),
    "nullable",
  );
  mark(unit, [...sums.filter(isOverlaid), ...unit.interfaceContents], "unknown");
}

function mark({ aliasClasses, program }: Unit, roots: readonly Type[], nullability: Nullability): void {
  const types = new Set(roots);
  for (const type of types) {
    if (type.kind === "class") aliasClasses.setNullability("object", type, nullability);
    else if (type.kind === "array") aliasClasses.setNullability("header", type, nullability);
    else for (const part of partsOf(program, type)) types.add(part);
  }
}

function partsOf(program: TypedProgram, type: Type): Type[] {
  switch (type.kind) {
    case "option":
    case "fallible":
      return [type.content];
    case "struct":
    case "tuple":
      return program.fieldsOf(type).map((field) => field.type);
    case "enum":
      return program.enumShape(type).variants.flatMap(({ payload }) => payload.map((field) => field.type));
    default:
      return [];
  }
}
