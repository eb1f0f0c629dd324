/** The order that passes rely on, as a table against which each schedule is checked. */
import type { Pass, ProgramPass } from "./pass.js";
import * as pass from "./passes.js";

type AnyPass = Pass | ProgramPass;

/**
 * With `after`, each run of the first pass must have a run of the second somewhere before it. With `before`, it must
 * have one somewhere after it.
 */
export type OrderRule = readonly [first: AnyPass, relation: "after" | "before", second: AnyPass, reason: string];

export const ORDER: readonly OrderRule[] = [
  // Breaking one of these gives wrong code.
  [pass.IPCP, "after", pass.CALL_GRAPH, "it must know which functions have unknown callers"],
  [pass.DEAD_ARGUMENTS, "after", pass.CALL_GRAPH, "it must know which functions have unknown callers"],
  [pass.ALLOCATION_INLINING, "after", pass.INVALIDATION, "mod/ref summaries omit the allocator's writes"],
  [pass.CALL_GRAPH, "before", pass.INVALIDATION, "its summaries must be gone when allocations are inlined"],
  [pass.INVALIDATION, "before", pass.ALLOCATION_INLINING, "mod/ref summaries omit the allocator's writes"],

  // Breaking one of these gives slower code.
  [pass.GLOBALS, "before", pass.CALL_GRAPH, "it discards the mod/ref summaries"],
  [pass.INLINING, "after", pass.CALL_GRAPH, "it weighs hotness and the number of call sites"],
  [pass.INLINING, "before", pass.CALL_GRAPH, "it changes which functions are hot"],
  [pass.JUMP_THREADING, "after", pass.INLINING, "inlined returns make the joins that it threads"],
  [pass.SCALAR_REPLACEMENT, "after", pass.INLINING, "an object that is passed to a call escapes"],
  [pass.DEAD_ARGUMENTS, "after", pass.IPCP, "a constant parameter becomes unused"],
  [pass.RANGES, "after", pass.CHECK_FORMATION, "it looks for loops with checks"],
  [pass.VERSIONING, "after", pass.CHECK_FORMATION, "it looks for loops with checks"],
  [pass.IF_CONVERSION, "after", pass.RANGES, "ranges are learned from branches, not from selects"],
  [pass.VERSIONING, "after", pass.RANGES, "a check that is proved needs no guard"],
  [pass.DIVISION, "after", pass.RANGES, "an expanded division has no known range"],
  [pass.VECTORISATION, "after", pass.VERSIONING, "it takes only loops without checks"],
  [pass.REASSOCIATION, "after", pass.IF_CONVERSION, "it finds a minimum or maximum only as a select"],
  [pass.LOAD_MERGING, "after", pass.UNROLLING, "a loop may put the bytes together"],
  [pass.LOAD_MERGING, "after", pass.VECTORISATION, "a merged load is wider than its stream's step"],
  [pass.PREFETCHING, "after", pass.IF_CONVERSION, "it takes only a search without branches"],
  [pass.LOOP_LOADS, "after", pass.ROTATION, "the first load must be guaranteed to execute"],
  [pass.STRENGTH_REDUCTION, "after", pass.VECTORISATION, "a stepped pointer is not recognised as a stream"],
  [pass.STRENGTH_REDUCTION, "after", pass.LOOP_LOADS, "a stepped pointer is not recognised as a stream"],
  [pass.ZERO_STORES, "after", pass.LOAD_ELIMINATION, "loads take their values from those stores"],
  [pass.LOAD_ELIMINATION, "before", pass.INVALIDATION, "it needs the mod/ref summaries"],
  [pass.DEAD_STORES, "before", pass.INVALIDATION, "it needs the mod/ref summaries"],
  [pass.LICM, "before", pass.INVALIDATION, "it needs the mod/ref summaries"],
  [pass.SCALAR_REPLACEMENT, "before", pass.ALLOCATION_INLINING, "it knows a new object by the allocator's call"],
  [pass.ZERO_STORES, "before", pass.ALLOCATION_INLINING, "it knows a new object by the allocator's call"],
  [pass.SLOT_CLEARING, "after", pass.ALLOCATION_INLINING, "the clean-up after that would remove its stores"],
];

/** Throws if passes that run in this order break a rule. */
export function checkOrder(passes: readonly AnyPass[], rules = ORDER): void {
  for (const [first, relation, second, reason] of rules) {
    if (!passes.includes(first)) continue;
    const needed =
      relation === "after" ? passes.slice(0, passes.indexOf(first)) : passes.slice(passes.lastIndexOf(first) + 1);
    if (!needed.includes(second)) {
      throw new Error(`the pass "${first.name}" must run ${relation} "${second.name}": ${reason}`);
    }
  }
}
