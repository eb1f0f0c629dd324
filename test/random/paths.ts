/** Finds variables, and the fields and elements below them, to read or to assign. */
import { type Context, operand } from "./context.js";
import type { Expr } from "./machine.js";
import { bare, binary, cast, element, field, lengthOf, read } from "./nodes.js";
import { INT, isRecord, type Type, U32 } from "./types.js";

type Wanted = (type: Type) => boolean;

export const ofType =
  (wanted: Type): Wanted =>
  (type) =>
    type.name === wanted.name;

function leadsTo(type: Type, wanted: Wanted): boolean {
  if (wanted(type)) return true;
  if (isRecord(type)) return type.fields.some((each) => leadsTo(each, wanted));
  return type.kind === "array" && leadsTo(type.element, wanted);
}

/** Arrays are never empty, so that an index can always be brought into range. */
export function indexInto(context: Context, array: Expr): Expr {
  const { rng, world } = context;
  if (rng.chance(world.risk)) {
    if (rng.chance(0.3)) return operand(context, world.integerType());
    return binary(INT, lengthOf(array), "-", bare(INT, BigInt(rng.between(0, 3))));
  }
  if (context.depth <= 0 || rng.chance(0.3)) return bare(INT, 0n);
  if (rng.chance(0.3)) return binary(INT, lengthOf(array), "-", bare(INT, 1n));
  const index = binary(U32, cast(U32, operand(context, world.numberType())), "%", cast(U32, lengthOf(array)));
  return rng.chance(0.5) ? index : cast(INT, index);
}

export function path(context: Context, wanted: Wanted): Expr | undefined {
  const { rng } = context;
  const suggested = context.elements.map((make) => make()).filter(({ type }) => leadsTo(type, wanted));
  const variables = context.variables.filter(({ type }) => leadsTo(type, wanted));
  if (variables.length === 0) return undefined;
  let found = suggested.length > 0 && rng.chance(0.5) ? rng.pick(suggested) : read(rng.pickRecent(variables));
  while (!wanted(found.type)) {
    const { type } = found;
    if (isRecord(type)) {
      found = field(found, rng.pick([...type.fields.keys()].filter((i) => leadsTo(type.fields[i], wanted))));
    } else {
      found = element(found, indexInto({ ...context, depth: Math.min(context.depth, 1) }, found));
    }
  }
  return found;
}

export function place(context: Context, wanted: Wanted): Expr | undefined {
  for (let tries = 0; tries < 4; tries++) {
    const found = path(context, wanted);
    if (found?.place) return found;
  }
  return undefined;
}
