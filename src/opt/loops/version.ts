/**
 * Loop versioning: makes a fast copy of a loop without the checks and loads that can be done once before it.
 *
 * Guards before the loop choose the version. A check of invariant values becomes a guard. So does a bounds check of an
 * induction variable, if the trip count is known: the guards test its first and last index, without wrap-around. An
 * invariant load is hoisted to just after the guards that make it safe, so checks that depend on it can become guards
 * too. That is how the load of the row in `a[i][j]` leaves a loop over `j`.
 *
 * Guards have no effects and never fault. If one fails, the original loop runs, so a panic still comes in the right
 * iteration.
 */
import { setJump } from "../../ir/cfg.js";
import type { Block, Value, ValueOf } from "../../ir/ir.js";
import { baseOf } from "../alias.js";
import type { Body } from "../body.js";
import type { Program } from "../program.js";
import { allocatorOf, behaviourOf, integerOf, isCompare, replace } from "../values.js";
import { type CanonicalLoop, canonicalLoops, isSeldomRun, loopHas, sizeOf } from "./canonical.js";
import { Cloner } from "./clone.js";
import { type Draft, enterFrom, Guards } from "./draft.js";
import { extentOf, sourcesOf } from "./extent.js";
import { FirstIteration } from "./first-iteration.js";
import { isKernel } from "./hotness.js";
import { InductionAnalysis, type InductionVariable, isSafeToSpeculate } from "./induction.js";
import { type TripCount, tripCountOf } from "./trip-count.js";
import { LoopWrites } from "./writes.js";

/** Hoisting one value can make an earlier one in the loop invariant, so the walk is repeated. */
const MOST_WALKS = 3;
/** The most values that versioning may add to one function. */
const MOST_GROWTH = 4000;
const LARGEST_STEP = 2n ** 30n;

export function versionLoops(body: Body, program: Program): boolean {
  if (body.summary.checks === 0) return false;
  const cloner = new Cloner(body);
  let growth = 0;
  for (const loop of canonicalLoops(
    body,
    (loop) => isKernel(body, loop) && loopHas(loop, ({ op }) => op === "check"),
  )) {
    if (growth > MOST_GROWTH) break;
    const plan = new Plan(new InductionAnalysis(body, loop), new LoopWrites(loop, program.effects));
    if (!plan.make()) continue;
    plan.apply(cloner);
    growth += sizeOf(loop.natural);
  }
  return cloner.finish();
}

class Plan {
  readonly loop: CanonicalLoop;
  readonly draft: Draft;
  /** What runs before the loop, in order, and which of those are guards. */
  readonly #prelude = new Set<Value>();
  readonly #guards = new Set<Value>();
  /** Maps each removed check to `undefined`, and each hoisted value to its replacement in the prelude. */
  readonly #settled = new Map<Value, Value | undefined>();
  #count: TripCount | undefined = undefined;

  constructor(
    readonly induction: InductionAnalysis,
    readonly writes: LoopWrites,
  ) {
    this.loop = induction.loop;
    this.draft = induction.draft;
  }

  /** Returns whether there is anything to gain. */
  make(): boolean {
    for (let walk = 0, settled = -1; walk < MOST_WALKS && settled < this.#settled.size; walk++) {
      settled = this.#settled.size;
      this.#walk();
      this.induction.reconsider();
    }
    return [...this.#settled.keys()].some(({ op }) => op === "check");
  }

  apply(cloner: Cloner): void {
    const { loop, draft } = this;
    const guards = new Guards(draft, loop);
    const fallback = cloner.copyLoop(loop, guards.failed);
    fallback.isCold = true;
    setJump(guards.failed, fallback);
    for (const value of this.#prelude) {
      if (this.#guards.has(value)) guards.require(value);
      else draft.place(value, guards.passed);
    }
    enterFrom(guards.passed, loop);
    for (const [value, by] of this.#settled) if (by !== undefined) replace(value, by);
    for (const block of loop.blocks) {
      block.values = block.values.filter((value) => value.op !== "check" || !this.#settled.has(value));
    }
  }

  #walk(): void {
    if (this.#count === undefined) {
      this.#count = tripCountOf(this.induction);
      this.#require(this.#count?.conditions ?? []);
    }
    const walk = new FirstIteration(this.loop);
    for (const block of this.loop.blocks) {
      walk.enter(block);
      const isWorthIt = !isSeldomRun(block);
      for (const value of block.values) {
        if (!this.#settled.has(value) && !(isWorthIt && this.#settle(value, walk))) walk.pass(value);
      }
      if (block !== this.#count?.exit) walk.leave(block);
    }
  }

  /** Adds all the guards, or none if one is sure to fail. */
  #require(truths: readonly Value[] | undefined): boolean {
    if (truths === undefined || truths.some((truth) => integerOf(truth) === 0n)) return false;
    for (const truth of truths) {
      if (truth.op === "const") continue;
      this.#prelude.add(truth);
      this.#guards.add(truth);
    }
    return true;
  }

  #settle(value: Value, walk: FirstIteration): boolean {
    if (value.op === "check") {
      const invariant = this.induction.invariant(value.args[0]);
      if (!this.#require(invariant === undefined ? this.#guardsForBounds(value) : [invariant])) return false;
      this.#settled.set(value, undefined);
      return true;
    }
    const early = value.op === "load" ? this.#loadEarly(value, walk) : this.#divideEarly(value);
    if (early === undefined) return false;
    this.#prelude.add(early);
    this.#settled.set(value, early);
    this.induction.assume(value, early);
    return true;
  }

  #divideEarly(value: Value): Value | undefined {
    if (behaviourOf(value.op) !== "partial" || isSafeToSpeculate(value)) return undefined;
    const divisor = this.induction.invariant(value.args[1]);
    const result = divisor && this.induction.redraft(value);
    return divisor && result && this.#require([this.draft.compare("ne", divisor, 0n)]) ? result : undefined;
  }

  /** Guards for a bounds check. A loop with several exits gets none, as it may stop long before its last index. */
  #guardsForBounds(check: Value): Value[] | undefined {
    const { draft, induction, loop } = this;
    const count = this.#count;
    const { op, args } = check.args[0];
    if (op !== "ult" || count === undefined || loop.exits().length > 1) return undefined;
    const index = induction.variableOf(args[0]);
    const length = induction.invariant(args[1]);
    if (index === undefined || length === undefined) return undefined;
    if (length.type === "i64" && !cannotOverflow(index, length)) return undefined;
    if (!loop.runsEveryIteration(check.block) && this.#maySkipEnds(check, index)) return undefined;
    const isBehindExit = check.block !== count.exit && loop.dominators.dominates(count.exit, check.block);
    const lastIteration = draft.binary("add", count.iterations, isBehindExit ? -1n : 0n);
    const advance = draft.binary("mul", lastIteration, draft.widen("sext", index.step));
    const last = draft.binary("add", draft.widen("zext", index.first), advance);
    return [draft.compare("ult", index.first, length), draft.compare("ult", last, draft.widen("zext", length))];
  }

  /**
   * Whether a branch seems to skip the check in the first or last iterations, as in `if i > 0: a[i - 1]`. Guards for
   * such a check would always fail.
   */
  #maySkipEnds({ args: [truth], block }: Value, { first, step }: InductionVariable): boolean {
    const { loop, induction } = this;
    const [index] = truth.args;
    const addend = index.op === "add" ? integerOf(index.args[1]) : undefined;
    if ((integerOf(first) ?? 0n) < 0n || (addend ?? 0n) * (integerOf(step) ?? 1n) > 0n) return true;
    const isCounter = (value: Value): boolean =>
      !induction.invariant(value) && induction.variableOf(value) !== undefined;
    for (
      let at: Block | undefined = block;
      at !== undefined && !loop.runsEveryIteration(at);
      at = loop.dominators.parent(at)
    ) {
      const tests = at.predecessors.flatMap(({ controls }) => controls);
      if (tests.some(({ op, args }) => isCompare(op) && args.some(isCounter))) return true;
    }
    return false;
  }

  #loadEarly(load: ValueOf<"load">, walk: FirstIteration): Value | undefined {
    const { draft } = this;
    const address = this.induction.invariant(load.args[0]);
    const apart = address && this.#guardsAgainstStores(load, address);
    if (address === undefined || apart === undefined) return undefined;
    const early = draft.load(address, load.aux);
    if (walk.isSafeToHoist(load)) return this.#require(apart) ? early : undefined;
    if (load.aux.region.isField) return this.#require([...apart, draft.compare("ne", address, 0n)]) ? early : undefined;
    const inside = this.#guardsForElement(load, address);
    const isPointer = load.type === "i64";
    if (inside === undefined || (isPointer && !this.#isDereferenced(load))) return undefined;
    if (!this.#require([...apart, ...inside])) return undefined;
    this.#prelude.add(early);
    // The loop might never have loaded this element, so it may still be null.
    if (isPointer) this.#require([draft.compare("ne", early, 0n)]);
    return early;
  }

  #isDereferenced(pointer: Value): boolean {
    return loopHas(this.loop.natural, ({ op, args }) => op === "load" && args[0] === pointer);
  }

  /** Run-time alias checks: guards that the stores which may alias a load go to other objects. */
  #guardsAgainstStores(load: ValueOf<"load">, address: Value): Value[] | undefined {
    if (this.writes.mayChangeUnseen(load)) return undefined;
    const object = baseOf(address);
    const truths: Value[] = [];
    for (const store of this.writes.storesTo(load)) {
      const other = this.induction.invariant(baseOf(store.args[0]));
      if (other === undefined || !startsArray(object) || !startsArray(other)) return undefined;
      truths.push(this.draft.compare("ne", object, other));
    }
    return truths;
  }

  /** Guards that an element lies within its array, if the array's size can be found. */
  #guardsForElement({ aux }: ValueOf<"load">, address: Value): Value[] | undefined {
    const { draft } = this;
    if (!aux.region.isElement) return undefined;
    const [object, distance] = address.op === "offset" ? address.args : [address, draft.body.zero("i64")];
    const bytes = draft.binary("add", distance, BigInt(aux.offset));
    const extent = extentOf(this.induction, object);
    return extent && [...extent.conditions, draft.compare("ult", bytes, extent.bytes)];
  }
}

/** Whether a pointer is null or leads to the first element of an array, so that two which differ share no element. */
function startsArray(pointer: Value): boolean {
  const isStart = (source: Value): boolean =>
    source.op === "load" ? source.aux.region.elements !== undefined : isNewOrNull(source);
  return sourcesOf(pointer)?.every(isStart) ?? false;
}

function isNewOrNull(pointer: Value): boolean {
  return allocatorOf(pointer) !== undefined || integerOf(pointer) === 0n;
}

/** Whether the last value of an `i64` index that starts below `length` can be computed without overflow. */
function cannotOverflow({ step }: InductionVariable, length: Value): boolean {
  const number = integerOf(step) ?? LARGEST_STEP;
  const isShort = length.op === "zext" || (integerOf(length) ?? -1n) >> 32n === 0n;
  return isShort && -LARGEST_STEP < number && number < LARGEST_STEP;
}
