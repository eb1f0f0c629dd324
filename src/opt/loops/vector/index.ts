/**
 * Loop vectorisation: runs several iterations of a counted loop at once, in the lanes of vectors.
 *
 * The loop must have one exit, no checks and no calls, and step through arrays in one direction. The vector loop goes before
 * it, and runs as many iterations as fill whole vectors. The original loop runs the remainder.
 *
 * Each lane computes exactly what its iteration would. Only the order of accesses among the iterations of one vector
 * changes, so guards test that no two of them depend on each other through memory.
 */
import { phisOf } from "../../../ir/cfg.js";
import type { Block, Value, VectorType } from "../../../ir/ir.js";
import type { Loop } from "../../../ir/loops.js";
import { widestVector } from "../../../ir/packed.js";
import { DEFAULT_TARGET, type Target } from "../../../target.js";
import type { Body } from "../../body.js";
import type { Program } from "../../program.js";
import { behaviourOf, integerOf } from "../../values.js";
import { type CanonicalLoop, canonicalLoops, loopHas, sizeOf } from "../canonical.js";
import { isKernel } from "../hotness.js";
import { InductionAnalysis } from "../induction.js";
import { tripCountOf } from "../trip-count.js";
import { accessesOf, isAccess } from "./accesses.js";
import { FlatLoop } from "./flatten.js";
import { Plan } from "./plan.js";
import { type Reduction, reductionOf } from "./reductions.js";
import { type Candidate, VectorLoop } from "./vector-loop.js";

const LARGEST_LOOP = 150;
const LARGEST_VECTOR_LOOP = 500;
/** A vector loop up to this size is interleaved: it handles twice as many iterations at a time. */
const LARGEST_DOUBLED = 16;
const MOST_GUARDS = 16;
/** The most loops that are vectorised in one function. */
const MOST_LOOPS = 40;
/** A second loop takes room, so speculation must bring the cost down to this share. */
const SPECULATION_GAIN = 0.8;

export function vectoriseLoops(body: Body, { module }: Program): boolean {
  const { target = DEFAULT_TARGET } = module;
  const type = widestVector(target.cpu);
  const unfinished = new Set<Block>();
  let vectorised = 0;
  for (const loop of canonicalLoops(body, (loop) => isKernel(body, loop) && maySuit(loop))) {
    const best = vectorised < MOST_LOOPS ? bestVectorLoop(body, loop, target, type, true) : undefined;
    if (best === undefined) continue;
    best.install();
    vectorised++;
    if (type !== "v128" || best.plan.ranges.assumed.size > 0) unfinished.add(loop.header);
  }
  if (vectorised === 0) return false;
  body.graphChanged();
  // A second vector loop takes what was too short for wide vectors, or broke the first one's assumptions.
  for (const loop of canonicalLoops(body, ({ header }) => unfinished.has(header))) {
    bestVectorLoop(body, loop, target, "v128", false)?.install();
  }
  if (unfinished.size > 0) body.graphChanged();
  return true;
}

function maySuit(loop: Loop): boolean {
  if (sizeOf(loop) > LARGEST_LOOP || !loopHas(loop, isAccess)) return false;
  const hasEffect = loopHas(loop, ({ op }) => op !== "store" && behaviourOf(op) === "effect");
  return !hasEffect && loop.blocks.every(({ exit }) => exit !== "switch");
}

function candidateOf(body: Body, loop: CanonicalLoop, { cpu, hasSaturatingConversion }: Target): Candidate | undefined {
  if (loop.exits().length !== 1) return undefined;
  const induction = new InductionAnalysis(body, loop);
  const count = tripCountOf(induction);
  const accesses = count && accessesOf(induction, cpu);
  if (count === undefined || accesses === undefined) return undefined;
  const flat = new FlatLoop(induction, hasSaturatingConversion ? "ftoisat" : "ftoi");
  const reductions: Reduction[] = [];
  for (const phi of phisOf(loop.header).filter((each) => induction.variableOf(each) === undefined)) {
    const reduction = reductionOf(flat, phi);
    if (reduction === undefined) return undefined;
    reductions.push(reduction);
  }
  return { flat, count, accesses, reductions };
}

/** What the vector loop must compute. */
function resultsOf({ flat, accesses, reductions }: Candidate): Value[] {
  const stores = accesses.streams.filter(({ access }) => access.op === "store");
  return [
    ...stores.flatMap(({ access }) => [flat.of(access.args[1]), flat.predicateOf(access.block)]),
    ...reductions.map(({ term }) => term),
  ];
}

/** Only the first vector loop of two may speculate or be interleaved. */
function bestVectorLoop(
  body: Body,
  loop: CanonicalLoop,
  target: Target,
  type: VectorType,
  isFirst: boolean,
): VectorLoop | undefined {
  const candidate = candidateOf(body, loop, target);
  if (candidate === undefined) return undefined;
  const results = resultsOf(candidate);
  const attempt = (speculates: boolean): VectorLoop | undefined => {
    const plan = new Plan(candidate.flat, target.cpu, candidate.accesses.streams, speculates);
    if (!plan.add(results) || (speculates && plan.ranges.assumed.size === 0)) return undefined;
    const single = new VectorLoop(candidate, plan, type, 1);
    if (!isWorthIt(single, plan.scalarCost + results.length)) return undefined;
    const double = isFirst && single.size <= LARGEST_DOUBLED ? new VectorLoop(candidate, plan, type, 2) : single;
    return canRun(double) ? double : single;
  };
  const plain = attempt(false);
  const bold = isFirst ? attempt(true) : undefined;
  return bold !== undefined && bold.cost < (plain?.cost ?? Infinity) * SPECULATION_GAIN ? bold : plain;
}

function canRun({ guards }: VectorLoop): boolean {
  return guards.length <= MOST_GUARDS && guards.every((truth) => integerOf(truth) !== 0n);
}

function isWorthIt(vectorLoop: VectorLoop, scalarCost: number): boolean {
  return canRun(vectorLoop) && vectorLoop.size <= LARGEST_VECTOR_LOOP && vectorLoop.cost < scalarCost;
}
