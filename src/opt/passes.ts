/** Every pass, with the name that `-v` shows for it, and the sentence that `ulpc view` adds. */
import { CallGraph } from "./call-graph.js";
import { formChecks } from "./checks.js";
import { foldConstants } from "./constant-folding.js";
import { eliminateDeadArguments } from "./dead-arguments.js";
import { eliminateDeadStores, eliminateZeroStores } from "./dead-stores.js";
import { finish } from "./finish.js";
import { optimiseGlobals } from "./globals.js";
import { estimateHotness } from "./hotness.js";
import { ifConvert } from "./if-conversion.js";
import { inlineAllocations, inlineCalls, inlineRecursion } from "./inline.js";
import { propagateArguments } from "./ipcp.js";
import { threadJumps } from "./jump-threading.js";
import { hoistInvariants } from "./loops/licm.js";
import { eliminateLoopLoads } from "./loops/load-elimination.js";
import { prefetchSearches } from "./loops/prefetch.js";
import { propagateRanges } from "./loops/ranges/index.js";
import { reassociate } from "./loops/reassociate.js";
import { rotateLoops } from "./loops/rotate.js";
import { reduceStrength } from "./loops/strength-reduction.js";
import { unrollLoops } from "./loops/unroll.js";
import { vectoriseLoops } from "./loops/vector/index.js";
import { versionLoops } from "./loops/version.js";
import { mem2reg, replaceScalars } from "./mem2reg.js";
import { mergeLoads } from "./merge-loads.js";
import type { Pass, ProgramPass } from "./pass.js";
import { simplify, simplifyAndExpand } from "./simplify.js";
import { simplifyCfg } from "./simplify-cfg.js";
import { clearStaleSlots } from "./stale-slots.js";
import { eliminateTailCalls } from "./tail-calls.js";

function mem2regThen(next: Pass["run"]): Pass {
  const run: Pass["run"] = (body, program) => {
    simplifyCfg(body);
    mem2reg(body);
    return next(body, program);
  };
  return {
    name: "mem2reg",
    purpose: "Turns variables in stack slots into SSA values, with a `phi` where paths join, and folds constants.",
    run,
  };
}

/** For a pass that makes more values invariant, or guaranteed to execute. */
function thenHoist(run: Pass["run"]): Pass["run"] {
  return (body, program) => {
    if (!run(body, program)) return false;
    hoistInvariants(body, program);
    return true;
  };
}

export const MEM2REG_AND_FOLD = mem2regThen(foldConstants);
export const MEM2REG_AND_SIMPLIFY = mem2regThen(simplify);
export const CHECK_FORMATION: Pass = {
  name: "check formation",
  purpose: "Turns each branch to a panic into one `check` instruction, so that later passes see straight code.",
  run: formChecks,
  thenSimplify: true,
};
export const INLINING: Pass = {
  name: "inlining",
  purpose: "Replaces a call by a copy of the function's body, where the size is worth it.",
  run: inlineCalls,
  thenSimplify: true,
};
export const JUMP_THREADING: Pass = {
  name: "jump threading",
  purpose: "Skips a test whose result is already known on the way in, by jumping straight to its outcome.",
  run: threadJumps,
  thenSimplify: true,
};
export const SCALAR_REPLACEMENT: Pass = {
  name: "scalar replacement",
  purpose: "Takes apart an object that never leaves the function: its fields become values, and nothing is allocated.",
  run: replaceScalars,
  thenSimplify: true,
};
export const DEAD_STORES: Pass = {
  name: "dead store elimination",
  purpose: "Removes a store that is overwritten before anything can read it.",
  run: eliminateDeadStores,
  thenSimplify: true,
};
export const TAIL_CALLS: Pass = {
  name: "tail call elimination",
  purpose: "Turns a function's call of itself, as its last act, into a loop.",
  run: eliminateTailCalls,
  thenSimplify: true,
};
export const RECURSIVE_INLINING: Pass = {
  name: "recursive inlining",
  purpose: "Inlines a small recursive function into itself, so that each call does the work of several.",
  run: inlineRecursion,
  thenSimplify: true,
};
export const LOAD_ELIMINATION: Pass = {
  name: "load elimination",
  purpose: "Reuses a value in place of loading it again, where nothing in between can have changed it.",
  run: (body, program) => body.summary.loads > 0 && simplify(body, program),
};
export const UNROLLING: Pass = {
  name: "loop unrolling",
  purpose: "Replaces a short loop that runs a known number of times by that many copies of its body.",
  run: unrollLoops,
  thenSimplify: true,
};
export const LICM: Pass = {
  name: "licm",
  purpose: "Loop-invariant code motion: computes once, before a loop, what is the same in every iteration.",
  run: hoistInvariants,
  thenSimplify: true,
};
export const RANGES: Pass = {
  name: "value range analysis",
  purpose: "Works out the bounds of each integer, and removes the comparisons and checks that they decide.",
  run: propagateRanges,
  thenSimplify: true,
};
export const IF_CONVERSION: Pass = {
  name: "if-conversion",
  purpose: "Replaces a branch between two cheap values by a `select`, which cannot be mispredicted.",
  run: ifConvert,
};
export const VERSIONING: Pass = {
  name: "loop versioning",
  purpose: "Makes a copy of a loop without its checks, which runs if a test beforehand shows that none can fail.",
  run: thenHoist(versionLoops),
  thenSimplify: true,
};
export const VECTORISATION: Pass = {
  name: "loop vectorisation",
  purpose: "Adds a loop that handles several elements at once. The original then does only those left over.",
  run: vectoriseLoops,
};
export const ROTATION: Pass = {
  name: "loop rotation",
  purpose: "Moves a loop's test to its bottom, so that an iteration takes one jump rather than two.",
  run: thenHoist(rotateLoops),
};
export const LOOP_LOADS: Pass = {
  name: "loop load elimination",
  purpose: "Carries a stored value to the next iteration in a register, in place of loading it back.",
  run: eliminateLoopLoads,
};
export const LOAD_MERGING: Pass = {
  name: "load merging",
  purpose: "Reads an integer with one load, where it was put together from neighbouring bytes.",
  run: mergeLoads,
};
export const REASSOCIATION: Pass = {
  name: "reassociation",
  purpose: "Regroups sums, so that an iteration waits less for the one before.",
  run: reassociate,
};
export const STRENGTH_REDUCTION: Pass = {
  name: "strength reduction",
  purpose: "Steps an address along with the loop, in place of multiplying the counter each time.",
  run: reduceStrength,
};
export const PREFETCHING: Pass = {
  name: "search prefetching",
  purpose: "Has the processor fetch both elements that a binary search may read next.",
  run: prefetchSearches,
};
export const DIVISION: Pass = {
  name: "division by constants",
  purpose: "Replaces a division by a constant with a multiplication and shifts, which are faster.",
  run: simplifyAndExpand,
};
export const ZERO_STORES: Pass = {
  name: "zero store elimination",
  purpose: "Removes stores of zero to a new object, whose memory is zero already.",
  run: eliminateZeroStores,
};
export const ALLOCATION_INLINING: Pass = {
  name: "allocation inlining",
  purpose: "Inlines the allocator's fast path where a hot function allocates a known size.",
  run: inlineAllocations,
  thenSimplify: true,
};

export const GLOBALS: ProgramPass = {
  name: "global optimisation",
  purpose: "Replaces a global that never changes by its value, and notes those that no pointer can reach.",
  run: optimiseGlobals,
};
export const IPCP: ProgramPass = {
  name: "ipcp",
  purpose: "Interprocedural constant propagation: replaces a parameter that is the same constant at every call.",
  run: propagateArguments,
};
export const SLOT_CLEARING: ProgramPass = {
  name: "slot clearing",
  purpose: "Zeroes stack slots after their last use, so that they keep no garbage alive.",
  run: clearStaleSlots,
};
export const DEAD_ARGUMENTS: ProgramPass = {
  name: "dead argument removal",
  purpose: "Drops the parameters and results that nothing uses.",
  run: eliminateDeadArguments,
};

export const CALL_GRAPH: ProgramPass = {
  name: "call graph analysis",
  purpose: "Drops the functions that nothing calls any more, and works out what the others read and write.",
  run(program) {
    program.prune();
    program.graph = new CallGraph(program.module, program.bodies);
    program.summarise(program.graph);
    estimateHotness(program);
  },
};

/** After it, every call counts as reading and writing all memory. */
export const INVALIDATION: ProgramPass = {
  name: "mod/ref invalidation",
  purpose: "Forgets what each function reads and writes, since inlining the allocator will make that untrue.",
  run(program) {
    program.summarise(undefined);
  },
};

export const FINISH: ProgramPass = {
  name: "finish",
  purpose: "Drops what is no longer reached, and puts the blocks in order for the back end.",
  run(program) {
    program.prune();
    for (const body of program.bodies.values()) finish(body);
  },
};
