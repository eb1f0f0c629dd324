/** Builds one vector loop, and puts it before the loop that it was made from. */

import { newBlock } from "../../../ir/builder.js";
import { phisOf, setJump } from "../../../ir/cfg.js";
import { ANYWHERE, type Block, type Value, type VectorType } from "../../../ir/ir.js";
import type { LaneBits } from "../../../ir/packed.js";
import { present } from "../../../source/invariant.js";
import { integerOf } from "../../values.js";
import { type Draft, enterFrom, Guards } from "../draft.js";
import { distanceBetween, type InductionAnalysis, type Stream } from "../induction.js";
import type { TripCount } from "../trip-count.js";
import {
  type Accesses,
  boundsGuards,
  bytesOf,
  hasGaps,
  mayMeet,
  overlapGuards,
  overwrites,
  spareIterations,
  storeGroups,
  strideOf,
} from "./accesses.js";
import type { FlatLoop } from "./flatten.js";
import { gather } from "./gather.js";
import { Lanes } from "./lanes.js";
import { Packer } from "./packer.js";
import type { Plan } from "./plan.js";
import { type Accumulator, accumulate, finish, type Reduction } from "./reductions.js";
import { type Channel, scatter } from "./scatter.js";

/** What is known of a loop before the width of its vectors is chosen. */
export interface Candidate {
  readonly flat: FlatLoop;
  readonly count: TripCount;
  readonly accesses: Accesses;
  readonly reductions: readonly Reduction[];
}

export class VectorLoop {
  /** How many iterations of the original loop it runs at a time. */
  readonly span: number;
  readonly guards: readonly Value[];
  readonly #induction: InductionAnalysis;
  readonly #draft: Draft;
  readonly #packer: Packer;
  readonly #lanes: Lanes;
  /** How many iterations of the original loop it covers. */
  readonly #iterations: Value;
  /** How many bytes the stream of the smallest elements has advanced. */
  readonly #position: Value;
  readonly #addresses = new Map<string, Value>();
  readonly #counters = new Map<string, { readonly phi: Value; readonly bits: LaneBits; readonly stride: Value }>();
  readonly #accumulators: Accumulator[];

  constructor(
    readonly candidate: Candidate,
    readonly plan: Plan,
    type: VectorType,
    interleaving: number,
  ) {
    const { flat, count, accesses, reductions } = candidate;
    const { draft, induction } = flat;
    const [setUp, block] = [newBlock(draft.body.func), newBlock(draft.body.func)];
    setUp.origin = block.origin = draft.origin;
    this.#induction = induction;
    this.#draft = draft;
    this.#packer = new Packer(draft, plan.cpu, type, setUp, block);
    this.#lanes = new Lanes(plan, this.#packer, (leaf, bits, part) =>
      leaf.op === "load" ? this.#load(this.#streamOf(leaf), part) : this.#counter(leaf, bits, part),
    );
    this.span = (interleaving * 8 * this.#packer.bytes) / plan.narrowest;
    this.#iterations = draft.binary(
      "and",
      draft.binary("sub", count.iterations, BigInt(spareIterations(accesses))),
      BigInt(-this.span),
    );
    this.#position = this.#packer.phi(draft.body.zero("i64"));
    for (const stream of accesses.streams) if (stream.access.op === "store" && !hasGaps(stream)) this.#store(stream);
    // The guards keep these apart from all other stores, and from the loads that follow them.
    for (const group of storeGroups(accesses)) this.#storeChannels(group);
    this.#accumulators = reductions.map((reduction) => accumulate(this.#lanes, reduction, this.span));
    const guards = new Set([
      ...count.conditions,
      draft.compare("slt", draft.body.zero("i64"), this.#iterations),
      ...overlapGuards(draft, accesses, this.#iterations, this.span),
      ...boundsGuards(induction, accesses, this.#iterations),
      ...[...plan.ranges.assumed].map(([invariant, { low, high }]) =>
        draft.compare("ule", draft.binary("sub", invariant, BigInt(low)), BigInt(high - low)),
      ),
    ]);
    this.guards = [...guards].filter((truth) => integerOf(truth) !== 1n);
  }

  get size(): number {
    return this.#packer.block.values.length;
  }

  /** In operations for each iteration of the original loop. */
  get cost(): number {
    return this.#packer.block.values.filter(({ op }) => op !== "phi" && op !== "offset").length / this.span;
  }

  install(): void {
    const [draft, packer, position] = [this.#draft, this.#packer, this.#position];
    const { loop } = this.#induction;
    const { body } = draft;
    const { setUp, block } = packer;
    const guards = new Guards(draft, loop);
    for (const truth of this.guards) guards.require(truth);
    for (const { phi, bits, stride } of this.#counters.values()) phi.args.push(packer.apply("add", bits, phi, stride));
    const step = BigInt((this.candidate.accesses.isRising ? 1 : -1) * (this.plan.floor / 8));
    const end = draft.binary("mul", this.#iterations, step);
    for (const input of [...packer.inputs, end]) draft.place(input, guards.passed);

    const next = body.op(block, "add", "i64", position, draft.integer("i64", step * BigInt(this.span)));
    position.args.push(next);
    const done = body.newBlock(draft.origin);
    body.func.blocks.push(setUp, block);
    link(guards.passed, setUp);
    link(setUp, block);
    block.exit = "branch";
    block.controls = [body.op(block, "ne", "i32", next, end)];
    block.successors = [block, done];
    for (const successor of block.successors) successor.predecessors.push(block);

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

  /** What a phi of the original loop holds when the vector loop has ended, in the block `done`. */
  #valueAfter(phi: Value, done: Block): Value {
    const draft = this.#draft;
    const accumulator = this.#accumulators.find(({ reduction }) => reduction.phi === phi);
    if (accumulator !== undefined) {
      return finish(
        new Packer(draft, this.plan.cpu, "v128", done, done),
        accumulator,
        this.#induction.loop.initial(phi),
      );
    }
    const { first, step } = present(this.#induction.variableOf(phi), "the steps of a counter");
    const iterations = phi.type === "i64" ? this.#iterations : draft.emit("trunc", "i32", this.#iterations);
    return draft.binary("add", first, draft.binary("mul", iterations, step));
  }

  #streamOf(access: Value): Stream {
    return present(
      this.candidate.accesses.streams.find((stream) => stream.access === access),
      "the stream of an access",
    );
  }

  /** The parts of a stream, in the order of their iterations. */
  #partsOf(stream: Stream): number[] {
    const parts = Array.from({ length: (this.span * bytesOf(stream)) / this.#packer.bytes }, (_, part) => part);
    return this.candidate.accesses.isRising ? parts : parts.reverse();
  }

  /** If the addresses fall, the lowest lane belongs to the last iteration. */
  #iterationAt(lane: number): number {
    return this.candidate.accesses.isRising ? lane : this.span - 1 - lane;
  }

  /** A load, or with a vector to store, a store, so many bytes above the stream's lowest lane. */
  #access(stream: Stream, cell: VectorType, bytes: number, stored?: Value): Value {
    const { access, first } = stream;
    const { body } = this.#draft;
    const { block, inputs } = this.#packer;
    const key = `${first.id} ${strideOf(stream)}`;
    let address = this.#addresses.get(key);
    if (address === undefined) {
      const distance = this.#draft.binary("mul", this.#position, BigInt((8 * strideOf(stream)) / this.plan.floor));
      address = body.op(block, "offset", "i64", first, this.#draft.place(distance, block));
      this.#addresses.set(key, address);
      inputs.push(first);
    }
    const aux = {
      cell,
      offset: access.aux.offset + bytes - this.#iterationAt(0) * bytesOf(stream),
      // The channels of a struct are regions of their own.
      region: access.op === "store" && hasGaps(stream) ? ANYWHERE : access.aux.region,
    };
    if (stored === undefined) return body.add(block, "load", cell, [address], aux, access.origin);
    return body.add(block, "store", "void", [address, stored], aux, access.origin);
  }

  #load(stream: Stream, part: number): Value {
    const packer = this.#packer;
    if (!hasGaps(stream)) return this.#access(stream, packer.type, part * packer.bytes);
    return gather(packer, stream.access.aux.cell, strideOf(stream), part, (cell, bytes) =>
      this.#access(stream, cell, bytes),
    );
  }

  #store(stream: Stream): void {
    const { flat, accesses } = this.candidate;
    const { access } = stream;
    const bits = (8 * bytesOf(stream)) as LaneBits;
    const predicate = flat.predicateOf(access.block);
    const earlierLoads = accesses.streams
      .slice(0, accesses.streams.indexOf(stream))
      .filter(
        (other) => this.plan.recipeOf(other.access)?.least === bits && !hasGaps(other) && mayMeet(other.access, access),
      );
    for (const part of this.#partsOf(stream)) {
      let vector = this.#lanes.of(flat.of(access.args[1]), bits, part);
      if (integerOf(predicate) !== 1n) {
        vector = this.#lanes.blend(this.#lanes.maskOf(predicate, bits, part), vector, this.#load(stream, part));
      }
      // Loads are made when they are first wanted, but not after a store that follows them in the same iterations.
      for (const load of earlierLoads) this.#lanes.of(load.access, bits, part);
      this.#access(stream, this.#packer.type, part * this.#packer.bytes, vector);
    }
  }

  #storeChannels(group: readonly Stream[]): void {
    const { flat, accesses } = this.candidate;
    const [first] = group;
    for (const load of accesses.streams.filter((other) => group.some((store) => overwrites(store, other)))) {
      const bits = this.plan.recipeOf(load.access)?.least;
      if (bits === undefined) continue;
      for (let part = 0; part < (this.span * bits) / 8 / this.#packer.bytes; part++)
        this.#lanes.of(load.access, bits, part);
    }
    const channels = group.map((stream): Channel => {
      const [value, size] = [flat.of(stream.access.args[1]), bytesOf(stream)];
      return {
        offset: Number(distanceBetween(first, stream)),
        size,
        isClean: this.plan.ranges.fit((8 * size) as LaneBits, false, value),
        vector: (bits, part) => this.#lanes.of(value, bits, part),
      };
    });
    scatter(this.#packer, channels, strideOf(first), this.span, (cell, bytes, stored) =>
      this.#access(first, cell, bytes, stored),
    );
  }

  #counter(phi: Value, bits: LaneBits, part: number): Value {
    const packer = this.#packer;
    const { first, step } = present(this.#induction.variableOf(phi), "the steps of a counter");
    const number = integerOf(step) ?? 0n;
    const key = `${phi.id} ${bits}`;
    let counter = this.#counters.get(key);
    if (counter === undefined) {
      const leads = packer.constant(bits, (lane) => BigInt(this.#iterationAt(lane)) * number);
      const stride = packer.splat(bits, number * BigInt(this.span));
      counter = { phi: packer.phi(packer.apply("add", bits, packer.splat(bits, first), leads)), bits, stride };
      this.#counters.set(key, counter);
    }
    const lead = this.#iterationAt((part * 8 * packer.bytes) / bits) - this.#iterationAt(0);
    return part === 0 ? counter.phi : packer.apply("add", bits, counter.phi, packer.splat(bits, BigInt(lead) * number));
  }
}

function link(from: Block, to: Block): void {
  setJump(from, to);
  to.predecessors.push(from);
}
