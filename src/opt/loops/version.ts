/**
 * Makes a second version of a loop, without the checks and loads that can be settled before it starts.
 *
 * A row of guards picks the version. A check of invariant values becomes a guard. So does a bounds check of a
 * progression, if the rounds can be counted: the guards test its first and last index, without wrap-around. An
 * invariant load moves in among the guards, behind those that make it safe, and so the checks that depend on it become
 * guards in their turn. That is how the row of `a[i][j]` leaves a loop over `j`.
 *
 * Guards have no effects and never fault. If one fails, the loop runs as it was written, and any panic comes in its own
 * round.
 */
import { setJump } from "../../ir/cfg.js";
import type { Block, Value, ValueOf } from "../../ir/ir.js";
import { objectOf } from "../alias.js";
import type { Body } from "../body.js";
import type { Program } from "../program.js";
import { allocatorOf, behaviourOf, integerOf, isCompare, isConstant, replace } from "../values.js";
import { Cloner } from "./clone.js";
import { type Count, countRounds } from "./count.js";
import { type Draft, enterFrom, Guards } from "./draft.js";
import { Evolution, isTotal, type Progression } from "./evolution.js";
import { FirstRound } from "./first-round.js";
import { isKernel } from "./heat.js";
import { LoopWrites } from "./memory.js";
import { isSeldomRun, loopHas, type ShapedLoop, shapeLoops, sizeOf } from "./shape.js";

/** What one walk settles can let the next settle what comes before it. */
const MOST_WALKS = 3;
/** In values, for one function. */
const MOST_GROWTH = 4000;
const MOST_SOURCES = 16;
const LARGEST_STEP = 2n ** 30n;

export function versionLoops(body: Body, program: Program): boolean {
  if (body.census.checks === 0) return false;
  const cloner = new Cloner(body);
  let growth = 0;
  for (const shape of shapeLoops(body, (loop) => isKernel(body, loop) && loopHas(loop, ({ op }) => op === "check"))) {
    if (growth > MOST_GROWTH) break;
    const plan = new Plan(new Evolution(body, shape), new LoopWrites(shape, program.effects));
    if (!plan.make()) continue;
    plan.apply(cloner);
    growth += sizeOf(shape.loop);
  }
  return cloner.finish();
}

class Plan {
  readonly shape: ShapedLoop;
  readonly draft: Draft;
  /** What runs before the loop, in order, and which of those are guards. */
  readonly #prelude = new Set<Value>();
  readonly #guards = new Set<Value>();
  /** The checks that go, and the values that are replaced by one from the prelude. */
  readonly #settled = new Map<Value, Value | undefined>();
  #count: Count | undefined = undefined;

  constructor(
    readonly evolution: Evolution,
    readonly writes: LoopWrites,
  ) {
    this.shape = evolution.shape;
    this.draft = evolution.draft;
  }

  /** Returns whether there is anything to gain. */
  make(): boolean {
    for (let walk = 0, settled = -1; walk < MOST_WALKS && settled < this.#settled.size; walk++) {
      settled = this.#settled.size;
      this.#walk();
      this.evolution.reconsider();
    }
    return [...this.#settled.keys()].some(({ op }) => op === "check");
  }

  apply(cloner: Cloner): void {
    const { shape, draft } = this;
    const guards = new Guards(draft, shape);
    const fallback = cloner.copyLoop(shape, guards.failed);
    fallback.isCold = true;
    setJump(guards.failed, fallback);
    for (const value of this.#prelude) {
      if (this.#guards.has(value)) guards.require(value);
      else draft.place(value, guards.passed);
    }
    enterFrom(guards.passed, shape);
    for (const [value, by] of this.#settled) if (by !== undefined) replace(value, by);
    for (const block of shape.blocks) {
      block.values = block.values.filter((value) => value.op !== "check" || !this.#settled.has(value));
    }
  }

  #walk(): void {
    if (this.#count === undefined) {
      this.#count = countRounds(this.evolution);
      this.#require(this.#count?.conditions ?? []);
    }
    const walk = new FirstRound(this.shape);
    for (const block of this.shape.blocks) {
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

  #settle(value: Value, walk: FirstRound): boolean {
    if (value.op === "check") {
      const invariant = this.evolution.invariant(value.args[0]);
      if (!this.#require(invariant === undefined ? this.#guardsForBounds(value) : [invariant])) return false;
      this.#settled.set(value, undefined);
      return true;
    }
    const early = value.op === "load" ? this.#loadEarly(value, walk) : this.#divideEarly(value);
    if (early === undefined) return false;
    this.#prelude.add(early);
    this.#settled.set(value, early);
    this.evolution.assume(value, early);
    return true;
  }

  #divideEarly(value: Value): Value | undefined {
    if (behaviourOf(value.op) !== "partial" || value.args.length < 2 || isTotal(value)) return undefined;
    const divisor = this.evolution.invariant(value.args[1]);
    const result = divisor && this.evolution.redraft(value);
    return divisor && result && this.#require([this.draft.compare("ne", divisor, 0n)]) ? result : undefined;
  }

  /** A loop that has other ways out may never come near its last index, so its bounds stay as they are. */
  #guardsForBounds(check: Value): Value[] | undefined {
    const { draft, evolution, shape } = this;
    const count = this.#count;
    const { op, args } = check.args[0];
    if (op !== "ult" || count === undefined || shape.exits().length > 1) return undefined;
    const index = evolution.progression(args[0]);
    const length = evolution.invariant(args[1]);
    if (index === undefined || length === undefined) return undefined;
    if (length.type === "i64" && !cannotOverflow(index, length)) return undefined;
    if (!shape.isOnSpine(check.block) && this.#maySkipEnds(check, index)) return undefined;
    const isBehindExit = check.block !== count.exit && shape.dominators.dominates(count.exit, check.block);
    const lastRound = draft.binary("add", count.rounds, isBehindExit ? -1n : 0n);
    const advance = draft.binary("mul", lastRound, draft.widen("sext", index.step));
    const last = draft.binary("add", draft.widen("zext", index.first), advance);
    return [draft.compare("ult", index.first, length), draft.compare("ult", last, draft.widen("zext", length))];
  }

  /**
   * Whether a branch seems to be there to keep a check from its first or last rounds, so that its guards would fail.
   */
  #maySkipEnds({ args: [truth], block }: Value, { first, step }: Progression): boolean {
    const { shape, evolution } = this;
    const [index] = truth.args;
    const addend = index.op === "add" ? integerOf(index.args[1]) : undefined;
    if ((integerOf(first) ?? 0n) < 0n || (addend ?? 0n) * (integerOf(step) ?? 1n) > 0n) return true;
    const isCounter = (value: Value): boolean =>
      !evolution.invariant(value) && evolution.progression(value) !== undefined;
    for (
      let at: Block | undefined = block;
      at !== undefined && !shape.isOnSpine(at);
      at = shape.dominators.parent(at)
    ) {
      const tests = at.predecessors.flatMap(({ controls }) => controls);
      if (tests.some(({ op, args }) => isCompare(op) && args.some(isCounter))) return true;
    }
    return false;
  }

  #loadEarly(load: ValueOf<"load">, walk: FirstRound): Value | undefined {
    const { draft } = this;
    const address = this.evolution.invariant(load.args[0]);
    const apart = address && this.#guardsAgainstStores(load, address);
    if (address === undefined || apart === undefined) return undefined;
    const early = draft.load(address, load.aux);
    if (walk.isSafeEarly(load)) return this.#require(apart) ? early : undefined;
    if (load.aux.region.isField) return this.#require([...apart, draft.compare("ne", address, 0n)]) ? early : undefined;
    const inside = this.#guardsForElement(load, address);
    const isPointer = load.type === "i64";
    if (inside === undefined || (isPointer && !this.#isDereferenced(load))) return undefined;
    if (!this.#require([...apart, ...inside])) return undefined;
    this.#prelude.add(early);
    // An element that the loop might never have loaded can be blank.
    if (isPointer) this.#require([draft.compare("ne", early, 0n)]);
    return early;
  }

  #isDereferenced(pointer: Value): boolean {
    return loopHas(this.shape.loop, ({ op, args }) => op === "load" && args[0] === pointer);
  }

  /** Tests that the stores that might change a load go to other objects. */
  #guardsAgainstStores(load: ValueOf<"load">, address: Value): Value[] | undefined {
    if (this.writes.mayChangeUnseen(load)) return undefined;
    const object = objectOf(address);
    const truths: Value[] = [];
    for (const store of this.writes.storesTo(load)) {
      const other = this.evolution.invariant(objectOf(store.args[0]));
      if (other === undefined || !startsArray(object) || !startsArray(other)) return undefined;
      truths.push(this.draft.compare("ne", object, other));
    }
    return truths;
  }

  /** Tests that an element lies within its object, if the size of that can be told. */
  #guardsForElement({ aux }: ValueOf<"load">, address: Value): Value[] | undefined {
    const { draft } = this;
    if (!aux.region.isElement) return undefined;
    const [object, distance] = address.op === "offset" ? address.args : [address, draft.body.zero("i64")];
    const bytes = draft.binary("add", distance, BigInt(aux.offset));
    if (allocatorOf(object) === "allocate") return [draft.compare("ult", bytes, object.args[0].args[0])];
    const origin = object.op === "load" ? object : sourcesOf(object)?.find((source) => this.#canLoadAgain(source));
    if (origin?.op !== "load" || origin.aux.region.elements === undefined) return undefined;
    const { length, stride } = origin.aux.region.elements;
    const [header] = origin.args;
    const size = draft.binary("mul", draft.widen("zext", draft.load(header, length)), BigInt(stride));
    const isInside = draft.compare("ult", bytes, size);
    return origin === object ? [isInside] : [draft.compare("eq", object, draft.load(header, origin.aux)), isInside];
  }

  /** Whether a value is a load of a field, from anywhere in the function, that could be made before the loop. */
  #canLoadAgain(value: Value): boolean {
    if (value.op !== "load" || !value.aux.region.isField || value.aux.region.isNullable) return false;
    const [address] = value.args;
    const { dominators, preheader } = this.shape;
    return !isConstant(address) && dominators.dominates(address.block, preheader);
  }
}

/** The values that reach a pointer through phis, if they are few. */
function sourcesOf(pointer: Value): Value[] | undefined {
  const sources = new Set([pointer]);
  for (const source of sources) {
    if (sources.size > MOST_SOURCES) return undefined;
    if (source.op === "phi") for (const input of source.args) sources.add(input);
  }
  return [...sources].filter(({ op }) => op !== "phi");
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

/** Whether 64 bits hold the last of the wide indices that start below this length. */
function cannotOverflow({ step }: Progression, length: Value): boolean {
  const number = integerOf(step) ?? LARGEST_STEP;
  const isShort = length.op === "zext" || (integerOf(length) ?? -1n) >> 32n === 0n;
  return isShort && -LARGEST_STEP < number && number < LARGEST_STEP;
}
