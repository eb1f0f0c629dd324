/** The bounds that keep checking quick and finite. `docs/limits.md` lists them. */
import type { Span } from "../../source/file.js";
import { INVALID, type Type } from "../model/type.js";
import type { Site } from "../state/site.js";

const MAX_TYPE_DEPTH = 64;
const MAX_TYPE_WEIGHT = 4096;
const MAX_INSTANCES = 20_000;
/** The numbers and references that one struct, tuple or enum may hold in all. */
export const MAX_SCALARS = 4096;
/** A `c.Array` counts as one number for each eight bytes. */
export const MAX_FIXED_BYTES = 8 * MAX_SCALARS;
/** How deep values may lie inside values, and aliases inside aliases. */
export const MAX_VALUE_DEPTH = 200;
/** The fields of a record, with those of all that is embedded in it. */
export const MAX_EMBEDDED_FIELDS = 4096;
const MAX_COPIES = 500_000;
export const MAX_COVERAGE_STEPS = 5_000_000;

/** The runtime wraps a program's types in a few of its own, so `std/` may pass the limits by a little. */
const STD_ALLOWANCE = 4;

/** The type itself, or `invalid` if it is too large. */
export function limited(site: Site, type: Type, span: Span): Type {
  const allowance = site.file.isStd ? STD_ALLOWANCE : 0;
  const isTooDeep = type.depth > MAX_TYPE_DEPTH + allowance;
  if (!isTooDeep && type.weight <= MAX_TYPE_WEIGHT * (1 + allowance)) return type;
  overflow(
    site,
    span,
    isTooDeep
      ? `type arguments nest more than ${MAX_TYPE_DEPTH} deep`
      : `this type has more than ${MAX_TYPE_WEIGHT} parts`,
  );
  return INVALID;
}

/** Counts one more instance of a generic, and tells whether it may be made. */
export function admitInstance(site: Site, args: readonly Type[], span: Span): boolean {
  const state = site.checker.expansion;
  if (args.length === 0) return true;
  if (state.hasOverflowed || args.some((type) => limited(site, type, span) === INVALID)) return false;
  if (++state.instances <= MAX_INSTANCES) return true;
  overflow(site, span, `generics expand to more than ${MAX_INSTANCES} instances`);
  return false;
}

/** Counts one more copy of the body of a `static for`, and tells whether it may be made. */
export function admitCopy(site: Site, span: Span): boolean {
  if (++site.checker.expansion.copies <= MAX_COPIES) return true;
  overflow(site, span, `\`static for\` makes more than ${MAX_COPIES} copies of code`);
  return false;
}

function overflow(site: Site, span: Span, message: string): void {
  const state = site.checker.expansion;
  if (state.hasOverflowed) return;
  state.hasOverflowed = true;
  const hints = site.request ? ["a generic that uses itself with ever larger types never stops expanding"] : [];
  site.error(span, message, { hints });
  // The attempt's diagnostics may be dropped. This error is reported only once, so add it to the program's directly.
  const reported = site.attempt?.diagnostics.at(-1);
  if (reported) site.checker.diagnostics.add(reported);
}
