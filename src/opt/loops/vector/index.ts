/**
 * Runs a counted loop several rounds at a time, in the lanes of SSE2's vectors.
 *
 * The loop must be one straight run without checks or calls, over adjacent elements of one size. The vector loop goes
 * before it, does as many rounds as fill its vectors, and leaves it the rest. So it does only rounds that would have
 * run, and the loop that was written is still the one that ends.
 *
 * Each lane computes exactly what its round would. What changes is the order of accesses among the rounds of one
 * vector, so guards test that no store reaches what a later round of the vector accesses sooner.
 */
import { newBlock } from "../../../ir/builder.js";
import { phisOf, setJump } from "../../../ir/cfg.js";
import type { Block, Value } from "../../../ir/ir.js";
import type { Loop } from "../../../ir/loops.js";

import type { Body } from "../../body.js";
import { behaviourOf, integerOf } from "../../values.js";
import { type Count, countRounds } from "../count.js";
import { type Draft, enterFrom, Guards } from "../draft.js";
import { Evolution, isTotal, type Progression, type Stream } from "../evolution.js";
import { isKernel } from "../heat.js";
import { loopHas, shapeLoops, sizeOf } from "../shape.js";
import { type Accesses, accessesOf, isAccess, overlapGuards } from "./accesses.js";
import { type LaneBits, Lanes, Packer, VECTOR_BYTES } from "./lanes.js";
import { type Reduction, reduce } from "./reductions.js";

/** A loop up to this size does two vectors in each of its rounds. */
const LARGEST_DOUBLED = 24;
const LARGEST_LOOP = 100;
const MOST_GUARDS = 12;
/** For one function. */
const MOST_LOOPS = 40;

export function vectoriseLoops(body: Body): boolean {
  let vectorised = 0;
  for (const shape of shapeLoops(body, (loop) => isKernel(body, loop) && isStraight(loop))) {
    if (vectorised === MOST_LOOPS) break;
    const evolution = new Evolution(body, shape);
    const count = countRounds(evolution);
    const accesses = count && accessesOf(evolution);
    const vectoriser = count && accesses && new Vectoriser(evolution, count, accesses);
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
  /** In bytes, from one round to the next. */
  readonly step: number;
  readonly laneCount: number;
  readonly copyCount: number;
  /** How many rounds the vector loop does in all. */
  readonly rounds: Value;
  /** In bytes, how far the streams have come. */
  readonly position: Value;
  readonly #counters = new Map<Value, Progression>();
  readonly #reductions = new Map<Value, Reduction[]>();
  /** What each vector of counters gains in a round of the vector loop. */
  readonly #strides = new Map<Value, Value>();

  constructor(
    readonly evolution: Evolution,
    readonly count: Count,
    readonly accesses: Accesses,
  ) {
    const { draft, shape } = evolution;
    const { body } = draft;
    this.draft = draft;
    this.step = accesses.step;
    this.laneCount = VECTOR_BYTES / Math.abs(this.step);
    this.copyCount = sizeOf(shape.loop) <= LARGEST_DOUBLED ? 2 : 1;
    this.rounds = draft.binary("and", count.rounds, BigInt(-this.laneCount * this.copyCount));
    const [setUp, loop] = [newBlock(body.func), newBlock(body.func)];
    setUp.origin = loop.origin = draft.origin;
    this.packer = new Packer(evolution, (Math.abs(this.step) * 8) as LaneBits, setUp, loop);
    this.position = this.packer.phi(body.zero("i64"));
    for (const phi of phisOf(shape.header)) {
      const progression = evolution.progression(phi);
      if (progression === undefined) this.#reductions.set(phi, []);
      else this.#counters.set(phi, progression);
    }
  }

  /** Returns whether the whole loop can be translated. */
  build(): boolean {
    const { conditions } = this.packer;
    conditions.push(
      ...this.count.conditions,
      this.draft.compare("ne", this.rounds, 0n),
      ...overlapGuards(this.draft, this.accesses, this.rounds),
    );
    for (let copy = 0; copy < this.copyCount; copy++) if (!this.#buildCopy(copy)) return false;
    return this.#guards().length <= MOST_GUARDS && conditions.every((truth) => integerOf(truth) !== 0n);
  }

  install(): void {
    const { draft, packer, position } = this;
    const { shape } = this.evolution;
    const { body } = draft;
    const { setUp, loop } = packer;
    const guards = new Guards(draft, shape);
    for (const truth of this.#guards()) guards.require(truth);
    const end = draft.binary("mul", this.rounds, BigInt(this.step));
    for (const input of [...packer.inputs, end]) draft.place(input, guards.passed);

    for (const [phi, stride] of this.#strides) phi.args.push(packer.pack(`add${packer.bits}`, [phi, stride]));
    const advance = draft.integer("i64", BigInt(this.step * this.laneCount * this.copyCount));
    const next = body.op(loop, "add", "i64", position, advance);
    position.args.push(next);
    const done = body.newBlock(draft.origin);
    body.func.blocks.push(setUp, loop);
    link(guards.passed, setUp);
    link(setUp, loop);
    loop.exit = "branch";
    loop.controls = [body.op(loop, "ne", "i32", next, end)];
    loop.successors = [loop, done];
    for (const successor of loop.successors) successor.predecessors.push(loop);

    const resumed = guards.failed;
    const skips = resumed.predecessors.length;
    for (const phi of phisOf(shape.header)) {
      const inputs = new Array<Value>(skips)
        .fill(shape.initial(phi))
        .concat(draft.place(this.#valueAfter(phi, done), done));
      phi.args[shape.header.predecessors.indexOf(shape.preheader)] = body.op(resumed, "phi", phi.type, ...inputs);
    }
    link(done, resumed);
    enterFrom(resumed, shape);
  }

  #guards(): Value[] {
    return [...new Set(this.packer.conditions)].filter(({ op }) => op !== "const");
  }

  #buildCopy(copy: number): boolean {
    const lanes = new Lanes(this.packer);
    for (const [phi, progression] of this.#counters) {
      const vector = this.#counterLanes(progression, copy);
      if (vector !== undefined) lanes.vectors.set(phi, vector);
    }

    for (const value of this.evolution.shape.blocks.flatMap(({ values }) => values)) {
      const stream = this.accesses.streams.get(value);
      if (stream !== undefined) {
        if (!this.#access(stream, lanes, copy)) return false;
      } else if (isTotal(value) && this.evolution.invariant(value) === undefined) lanes.translate(value);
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
    const { loop, inputs } = this.packer;
    inputs.push(first);
    const address = body.op(loop, "offset", "i64", first, this.position);
    // Going down, the lowest lane is the last round.
    const lowestRound = copy * this.laneCount + (this.step > 0 ? 0 : this.laneCount - 1);
    const aux = {
      cell: "v128",
      offset: access.aux.offset + lowestRound * this.step,
      region: access.aux.region,
    } as const;
    if (access.op === "load") {
      lanes.vectors.set(access, body.add(loop, "load", "v128", [address], aux, access.origin));
      return true;
    }
    const stored = lanes.of(access.args[1]);
    if (stored !== undefined) body.add(loop, "store", "void", [address, stored], aux, access.origin);
    return stored !== undefined;
  }

  #counterLanes({ first, step }: Progression, copy: number): Value | undefined {
    const { packer, laneCount, draft } = this;
    const number = integerOf(step);
    if (number === undefined) return undefined;
    let leads = 0n;
    for (let lane = 0; lane < laneCount; lane++) {
      const round = copy * laneCount + (this.step > 0 ? lane : laneCount - 1 - lane);
      leads |= BigInt.asUintN(packer.bits, BigInt(round) * number) << BigInt(lane * packer.bits);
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
      return draft.binary("add", counter.first, draft.binary("mul", narrow(this.rounds), counter.step));
    }
    let total = this.evolution.shape.initial(phi);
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
