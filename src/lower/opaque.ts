/** Hides values from the optimiser, so that it can neither work a benchmark out ahead nor drop its results. */
import type { Scalar, Value } from "../ir/ir.js";
import type { Expression, TypedFunction } from "../types/model/tree.js";
import type { Frame } from "./frame.js";
import { reinterpret } from "./numbers.js";
import { readVariable } from "./places.js";

export function opaque({ builder, unit }: Frame, values: readonly Value[]): Value[] {
  return values.map((value) => {
    const [word] = builder.call(unit.runtime("opaque_word"), [reinterpret(builder, value, "i64")]);
    return reinterpret(builder, word, value.type as Scalar);
  });
}

/** In a benchmark, what goes into a call and what comes out. The library's `@inline` functions are like operators. */
export function opaqueAround(frame: Frame, callee: TypedFunction | undefined, values: Value[]): Value[] {
  const isOperator = callee?.traits.isStd && callee.traits.inline === "always";
  return frame.benchmark && !isOperator ? opaque(frame, values) : values;
}

/** After a step of a benchmark's outermost block: a variable that it declares is read when the block ends. */
export function keepDeclared(frame: Frame, step: Expression): void {
  if (step.kind === "let") frame.cleanUps.add(() => void opaque(frame, readVariable(frame, step.variable)));
}

export function outermostBlocks(node: Expression): Expression[] {
  return node.kind === "block" ? [node, ...node.steps.flatMap(outermostBlocks)] : [];
}
