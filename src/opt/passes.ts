/** Every pass, with the name that `-v` and `ulpc view` show for it. */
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
  return { name: "mem2reg", run };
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
export const CHECK_FORMATION: Pass = { name: "check formation", run: formChecks, thenSimplify: true };
export const INLINING: Pass = { name: "inlining", run: inlineCalls, thenSimplify: true };
export const JUMP_THREADING: Pass = { name: "jump threading", run: threadJumps, thenSimplify: true };
export const SCALAR_REPLACEMENT: Pass = { name: "scalar replacement", run: replaceScalars, thenSimplify: true };
export const DEAD_STORES: Pass = { name: "dead store elimination", run: eliminateDeadStores, thenSimplify: true };
export const TAIL_CALLS: Pass = { name: "tail call elimination", run: eliminateTailCalls, thenSimplify: true };
export const RECURSIVE_INLINING: Pass = { name: "recursive inlining", run: inlineRecursion, thenSimplify: true };
export const LOAD_ELIMINATION: Pass = {
  name: "load elimination",
  run: (body, program) => body.summary.loads > 0 && simplify(body, program),
};
export const UNROLLING: Pass = { name: "loop unrolling", run: unrollLoops, thenSimplify: true };
export const LICM: Pass = { name: "licm", run: hoistInvariants, thenSimplify: true };
export const RANGES: Pass = { name: "value range analysis", run: propagateRanges, thenSimplify: true };
export const IF_CONVERSION: Pass = { name: "if-conversion", run: ifConvert };
export const VERSIONING: Pass = { name: "loop versioning", run: thenHoist(versionLoops), thenSimplify: true };
export const VECTORISATION: Pass = { name: "loop vectorisation", run: vectoriseLoops };
export const ROTATION: Pass = { name: "loop rotation", run: thenHoist(rotateLoops) };
export const LOOP_LOADS: Pass = { name: "loop load elimination", run: eliminateLoopLoads };
export const LOAD_MERGING: Pass = { name: "load merging", run: mergeLoads };
export const REASSOCIATION: Pass = { name: "reassociation", run: reassociate };
export const STRENGTH_REDUCTION: Pass = { name: "strength reduction", run: reduceStrength };
export const PREFETCHING: Pass = { name: "search prefetching", run: prefetchSearches };
export const DIVISION: Pass = { name: "division by constants", run: simplifyAndExpand };
export const ZERO_STORES: Pass = { name: "zero store elimination", run: eliminateZeroStores };
export const ALLOCATION_INLINING: Pass = { name: "allocation inlining", run: inlineAllocations, thenSimplify: true };

export const GLOBALS: ProgramPass = { name: "global optimisation", run: optimiseGlobals };
export const IPCP: ProgramPass = { name: "ipcp", run: propagateArguments };
export const SLOT_CLEARING: ProgramPass = { name: "slot clearing", run: clearStaleSlots };
export const DEAD_ARGUMENTS: ProgramPass = { name: "dead argument removal", run: eliminateDeadArguments };

export const CALL_GRAPH: ProgramPass = {
  name: "call graph analysis",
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
  run(program) {
    program.summarise(undefined);
  },
};

export const FINISH: ProgramPass = {
  name: "finish",
  run(program) {
    program.prune();
    for (const body of program.bodies.values()) finish(body);
  },
};
