/**
 * Finds the references that do not always lead to an object of their type, so that the optimiser loads their fields
 * only behind the tests that guard them. One in an option or a fallible result may be null. One in an enum's payload or
 * an interface value shares its place with others, and may be anything.
 */
import type { TypedProgram } from "../types/model/tree.js";
import type { Type } from "../types/model/type.js";
import type { Doubt } from "./regions.js";
import type { Unit } from "./unit.js";

/** For when all code is lowered. */
export function markDoubts(unit: Unit): void {
  const { sums } = unit.layouts;
  const isShared = ({ kind }: Type): boolean => kind === "enum";
  mark(
    unit,
    sums.filter((type) => !isShared(type)),
    "null",
  );
  mark(unit, [...sums.filter(isShared), ...unit.interfaceContents], "anything");
}

function mark({ homes, program }: Unit, roots: readonly Type[], doubt: Doubt): void {
  const types = new Set(roots);
  for (const type of types) {
    if (type.kind === "class") homes.doubt("object", type, doubt);
    else if (type.kind === "array") homes.doubt("header", type, doubt);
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
