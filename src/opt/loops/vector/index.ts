/**
 * Loop vectorisation: runs several iterations of a counted loop at once, in the lanes of 128-bit vectors.
 *
 * The loop must be straight-line code without checks or calls, over adjacent elements of one size. The vector loop goes
 * before it, and runs as many iterations as fill whole vectors. The original loop runs the remainder.
 *
 * Each lane computes exactly what its iteration would. Only the order of accesses among the iterations of one vector
 * changes, so guards test that no two of them depend on each other through memory.
 */
import { newBlock } from "../../../ir/builder.js";
import { phisOf, setJump } from "../../../ir/cfg.js";
import type { Block, Value } from "../../../ir/ir.js";
import type { Loop } from "../../../ir/loops.js";

import type { Body } from "../../body.js";
import { behaviourOf, integerOf } from "../../values.js";
import { canonicalLoops, loopHas, sizeOf } from "../canonical.js";
import { type Draft, enterFrom, Guards } from "../draft.js";
import { isKernel } from "../hotness.js";
import { InductionAnalysis, type InductionVariable, isSafeToSpeculate, type Stream } from "../induction.js";
import { type TripCount, tripCountOf } from "../trip-count.js";
import { type Accesses, accessesOf, isAccess, overlapGuards } from "./accesses.js";
import { type LaneBits, Lanes, Packer, VECTOR_BYTES } from "./lanes.js";
import { type Reduction, reduce } from "./reductions.js";

/** A loop up to this size is interleaved: the vector loop handles two vectors in each iteration. */
const LARGEST_DOUBLED = 24;
const LARGEST_LOOP = 100;
const MOST_GUARDS = 12;
/** The most loops that are vectorised in one function. */
const MOST_LOOPS = 40;

export function vectoriseLoops(body: Body): boolean {
  let vectorised = 0;
  for (const loop of canonicalLoops(body, (loop) => isKernel(body, loop) && isStraight(loop))) {
    if (vectorised === MOST_LOOPS) break;
    const induction = new InductionAnalysis(body, loop);
    const count = tripCountOf(induction);
    const accesses = count && accessesOf(induction);
    const vectoriser = count && accesses && new Vectoriser(induction, count, accesses);
    if (!vectoriser?.build()) continue;
    vectoriser.install();
    vectorised++;
  }
  if (vectorised > 0) body.graphChanged();
  return vectorised > 0;
}

function isStraight(loop: Loop): boolean {
  const forks = loop.blocks.filter(({ exit }) => exit !== "jump");
  if (forks.length !== 1 || sizeOf(loop) > LARGEST_LOOP || !loopHas(loop, isAccess)) return false;
  return !loopHas(loop, ({ op }) => op !== "store" && behaviourOf(op) === "effect");
}

class Vectoriser {
  readonly draft: Draft;
  readonly packer: Packer;
  /** In bytes, from one iteration to the next. */
  readonly step: number;
  readonly laneCount: number;
  readonly copyCount: number;
  /** How many iterations of the original loop the vector loop covers. */
  readonly iterations: Value;
  /** How many bytes the streams have advanced. */
  readonly position: Value;
  readonly #counters = new Map<Value, InductionVariable>();
  readonly #reductions = new Map<Value, Reduction[]>();
  /** What is added to each vector of induction variables in an iteration of the vector loop. */
  readonly #strides = new Map<Value, Value>();

  constructor(
    readonly induction: InductionAnalysis,
    readonly count: TripCount,
    readonly accesses: Accesses,
  ) {
    const { draft, loop } = induction;
    const { body } = draft;
    this.draft = draft;
    this.step = accesses.step;
    this.laneCount = VECTOR_BYTES / Math.abs(this.step);
    this.copyCount = sizeOf(loop.natural) <= LARGEST_DOUBLED ? 2 : 1;
    this.iterations = draft.binary("and", count.iterations, BigInt(-this.laneCount * this.copyCount));
    const [setUp, vectorLoop] = [newBlock(body.func), newBlock(body.func)];
    setUp.origin = vectorLoop.origin = draft.origin;
    this.packer = new Packer(induction, (Math.abs(this.step) * 8) as LaneBits, setUp, vectorLoop);
    this.position = this.packer.phi(body.zero("i64"));
    for (const phi of phisOf(loop.header)) {
      const variable = induction.variableOf(phi);
      if (variable === undefined) this.#reductions.set(phi, []);
      else this.#counters.set(phi, variable);
    }
  }

  /** Returns whether the whole loop can be translated. */
  build(): boolean {
    const { conditions } = this.packer;
    conditions.push(
      ...this.count.conditions,
      this.draft.compare("ne", this.iterations, 0n),
      ...overlapGuards(this.draft, this.accesses, this.iterations),
    );
    for (let copy = 0; copy < this.copyCount; copy++) if (!this.#buildCopy(copy)) return false;
    return this.#guards().length <= MOST_GUARDS && conditions.every((truth) => integerOf(truth) !== 0n);
  }

  install(): void {
    const { draft, packer, position } = this;
    const { loop } = this.induction;
    const { body } = draft;
    const { setUp, vectorLoop } = packer;
    const guards = new Guards(draft, loop);
    for (const truth of this.#guards()) guards.require(truth);
    const end = draft.binary("mul", this.iterations, BigInt(this.step));
    for (const input of [...packer.inputs, end]) draft.place(input, guards.passed);

    for (const [phi, stride] of this.#strides) phi.args.push(packer.pack(`add${packer.bits}`, [phi, stride]));
    const advance = draft.integer("i64", BigInt(this.step * this.laneCount * this.copyCount));
    const next = body.op(vectorLoop, "add", "i64", position, advance);
    position.args.push(next);
    const done = body.newBlock(draft.origin);
    body.func.blocks.push(setUp, vectorLoop);
    link(guards.passed, setUp);
    link(setUp, vectorLoop);
    vectorLoop.exit = "branch";
    vectorLoop.controls = [body.op(vectorLoop, "ne", "i32", next, end)];
    vectorLoop.successors = [vectorLoop, done];
    for (const successor of vectorLoop.successors) successor.predecessors.push(vectorLoop);

    const resumed = guards.failed;
    const skips = resumed.predecessors.length;
    for (const phi of phisOf(loop.header)) {
      const inputs = new Array<Value>(skips)
        .fill(loop.initial(phi))
        .concat(draft.place(this.#valueAfter(phi, done), done));
      phi.args[loop.header.predecessors.indexOf(loop.preheader)] = body.op(resumed, "phi", phi.type, ...inputs);
    }
    link(done, resumed);
    enterFrom(resumed, loop);
  }

  #guards(): Value[] {
    return [...new Set(this.packer.conditions)].filter(({ op }) => op !== "const");
  }

  #buildCopy(copy: number): boolean {
    const lanes = new Lanes(this.packer);
    for (const [phi, variable] of this.#counters) {
      const vector = this.#counterLanes(variable, copy);
      if (vector !== undefined) lanes.vectors.set(phi, vector);
    }

    for (const value of this.induction.loop.blocks.flatMap(({ values }) => values)) {
      const stream = this.accesses.streams.get(value);
      if (stream !== undefined) {
        if (!this.#access(stream, lanes, copy)) return false;
      } else if (isSafeToSpeculate(value) && this.induction.invariant(value) === undefined) lanes.translate(value);
    }
    for (const [phi, parts] of this.#reductions) {
      const reduction = reduce(lanes, phi);
      if (reduction === undefined) return false;
      parts.push(reduction);
    }
    return true;
  }

  #access({ access, first }: Stream, lanes: Lanes, copy: number): boolean {
    const { body } = this.draft;
    const { vectorLoop, inputs } = this.packer;
    inputs.push(first);
    const address = body.op(vectorLoop, "offset", "i64", first, this.position);
    // If the addresses decrease, the lowest lane belongs to the last iteration.
    const lowestIteration = copy * this.laneCount + (this.step > 0 ? 0 : this.laneCount - 1);
    const aux = {
      cell: "v128",
      offset: access.aux.offset + lowestIteration * this.step,
      region: access.aux.region,
    } as const;
    if (access.op === "load") {
      lanes.vectors.set(access, body.add(vectorLoop, "load", "v128", [address], aux, access.origin));
      return true;
    }
    const stored = lanes.of(access.args[1]);
    if (stored !== undefined) body.add(vectorLoop, "store", "void", [address, stored], aux, access.origin);
    return stored !== undefined;
  }

  #counterLanes({ first, step }: InductionVariable, copy: number): Value | undefined {
    const { packer, laneCount, draft } = this;
    const number = integerOf(step);
    if (number === undefined) return undefined;
    let leads = 0n;
    for (let lane = 0; lane < laneCount; lane++) {
      const iteration = copy * laneCount + (this.step > 0 ? lane : laneCount - 1 - lane);
      leads |= BigInt.asUintN(packer.bits, BigInt(iteration) * number) << BigInt(lane * packer.bits);
    }
    const offsets = packer.join(draft.integer("i64", leads), draft.integer("i64", leads >> 64n));
    const phi = packer.phi(packer.pack(`add${packer.bits}`, [packer.splat(first), offsets], packer.setUp));
    this.#strides.set(phi, packer.splat(number * BigInt(laneCount * this.copyCount)));
    return phi;
  }

  /** What a phi of the loop holds when the vector loop has ended, in the block `done`. */
  #valueAfter(phi: Value, done: Block): Value {
    const { draft, packer } = this;
    const narrow = (wide: Value): Value => (phi.type === "i64" ? wide : draft.emit("trunc", "i32", wide));
    const counter = this.#counters.get(phi);
    if (counter !== undefined) {
      return draft.binary("add", counter.first, draft.binary("mul", narrow(this.iterations), counter.step));
    }
    let total = this.induction.loop.initial(phi);
    for (const { vector, bits, fold } of this.#reductions.get(phi) ?? []) {
      for (const op of ["lowHalf", "highHalf"] as const) {
        const half = packer.pack(op, [vector], done);
        total = fold(total, narrow(half));
        if (bits === 32) total = fold(total, narrow(draft.shift("shr", half, 32)));
      }
    }
    return total;
  }
}

function link(from: Block, to: Block): void {
  setJump(from, to);
  to.predecessors.push(from);
}
