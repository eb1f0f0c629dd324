/** Finds the size of an array from the pointer to its elements, so that a guard can tell that an access is safe. */
import type { Value } from "../../ir/ir.js";
import { allocatorOf, isConstant } from "../values.js";
import type { CanonicalLoop } from "./canonical.js";
import type { InductionAnalysis } from "./induction.js";

const MOST_SOURCES = 16;

export interface Extent {
  readonly bytes: Value;
  /** The size is right only if these hold. */
  readonly conditions: readonly Value[];
}

export function extentOf({ draft, loop }: InductionAnalysis, object: Value): Extent | undefined {
  if (allocatorOf(object) === "allocate") return { bytes: object.args[0].args[0], conditions: [] };
  const origin = object.op === "load" ? object : sourcesOf(object)?.find((source) => canLoadBefore(loop, source));
  if (origin?.op !== "load" || origin.aux.region.elements === undefined) return undefined;
  const { length, stride } = origin.aux.region.elements;
  const [header] = origin.args;
  return {
    bytes: draft.binary("mul", draft.widen("zext", draft.load(header, length)), BigInt(stride)),
    conditions: origin === object ? [] : [draft.compare("eq", object, draft.load(header, origin.aux))],
  };
}

/** Whether a value is a load of a field, from anywhere in the function, that could be made before the loop. */
function canLoadBefore({ dominators, preheader }: CanonicalLoop, value: Value): boolean {
  if (value.op !== "load" || !value.aux.region.isField || value.aux.region.isNullable) return false;
  const [address] = value.args;
  return !isConstant(address) && dominators.dominates(address.block, preheader);
}

/** The values that reach a pointer through phis, if they are few. */
export function sourcesOf(pointer: Value): Value[] | undefined {
  const sources = new Set([pointer]);
  for (const source of sources) {
    if (sources.size > MOST_SOURCES) return undefined;
    if (source.op === "phi") for (const input of source.args) sources.add(input);
  }
  return [...sources].filter(({ op }) => op !== "phi");
}
