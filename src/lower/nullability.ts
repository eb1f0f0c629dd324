/**
 * Finds the references that do not always lead to an object of their type, so that the optimiser loads their fields
 * only behind the tests that guard them. One in an option or a fallible result may be null. One in an enum's payload or
 * an interface value shares its place with others, and may be anything.
 */
import type { TypedProgram } from "../types/model/tree.js";
import type { Type } from "../types/model/type.js";
import type { Nullability } from "./regions.js";
import type { Unit } from "./unit.js";

/** For when all code is lowered. */
export function markNullability(unit: Unit): void {
  const { sums } = unit.layouts;
  const isShared = ({ kind }: Type): boolean => kind === "enum";
  mark(
    unit,
    sums.filter((type) => !isShared(type)),
    "nullable",
  );
  mark(unit, [...sums.filter(isShared), ...unit.interfaceContents], "unknown");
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
