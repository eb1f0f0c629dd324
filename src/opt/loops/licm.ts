/**
 * Loop-invariant code motion: hoists what is the same in every iteration into the loop's preheader.
 *
 * Pure arithmetic may always move. A load moves if nothing in the loop can write its location, and it cannot fault (see
 * `first-iteration.ts`). A division moves if the first iteration is sure to reach it. So does a check, if no effect
 * comes before it, which keeps panics in their order.
 */
import type { Value, ValueOf } from "../../ir/ir.js";
import type { Loop } from "../../ir/loops.js";
import { isSameLocation } from "../alias.js";
import type { Body } from "../body.js";
import type { Program } from "../program.js";
import { append, behaviourOf, isCompare, replace, resolveAll } from "../values.js";
import { type CanonicalLoop, canonicalLoops, isCall, isSeldomRun, loopHas, makesCalls } from "./canonical.js";
import { FirstIteration } from "./first-iteration.js";
import { isHotLoop } from "./hotness.js";
import { isSafeToSpeculate } from "./induction.js";
import { LoopWrites } from "./writes.js";

/** More hoisted loads than this would only be spilled and reloaded. */
const MOST_LOADS = 24;

export function hoistInvariants(body: Body, program: Program): boolean {
  let hasMoved = false;
  for (const loop of canonicalLoops(body, (loop) => isHotLoop(body, loop) && mayHaveInvariants(body, loop))) {
    if (!alwaysCalls(loop) && new Hoister(program, loop).run()) hasMoved = true;
  }
  return hasMoved;
}

/** A quick filter: whether some value has only invariant operands, or an inner loop may hoist one that has. */
function mayHaveInvariants({ loops }: Body, loop: Loop): boolean {
  const isOutside = ({ block }: Value): boolean => !loops.contains(loop, block);
  return !loop.isInnermost || loopHas(loop, ({ op, args }) => op !== "phi" && args.every(isOutside));
}

/** A value hoisted from such a loop must be saved across the call, which costs as much as it gains. */
function alwaysCalls(loop: CanonicalLoop): boolean {
  return loop.blocks.some((block) => loop.runsEveryIteration(block) && block.values.some(isCall));
}

/** Whether a back end can usually fold a value into its user. Hoisting it alone would only take a register. */
function isFree({ op }: Value): boolean {
  return isCompare(op) || op === "zext" || op === "trunc" || op === "sext";
}

class Hoister {
  /** Invariant values that move only if something that moves needs them. */
  readonly #waiting = new Set<Value>();
  readonly #loads: ValueOf<"load">[] = [];
  readonly #walk: FirstIteration;
  #writes: LoopWrites | undefined = undefined;
  #hasMoved = false;
  #hasSeenEffect = false;

  constructor(
    readonly program: Program,
    readonly loop: CanonicalLoop,
  ) {
    this.#walk = new FirstIteration(loop);
  }

  run(): boolean {
    const { loop } = this;
    const walk = this.#walk;
    const hasSpareRegisters = !makesCalls(loop.natural);
    for (const block of loop.blocks) {
      walk.enter(block);
      const isWorthIt =
        loop.owns(block) && (loop.runsEveryIteration(block) || (hasSpareRegisters && !isSeldomRun(block)));
      for (const value of block.values) {
        resolveAll(value.args);
        if (isWorthIt && this.#hoist(value)) continue;
        walk.pass(value);
        this.#hasSeenEffect ||= behaviourOf(value.op) === "effect";
      }
      resolveAll(block.controls);
      walk.leave(block);
    }
    if (!this.#hasMoved) return false;
    for (const block of loop.blocks) block.values = block.values.filter((value) => value.block === block);
    return true;
  }

  #isInvariant(value: Value): boolean {
    return this.loop.isOutside(value) || this.#waiting.has(value);
  }

  #hoist(value: Value): boolean {
    if (value.op === "phi") return false;
    let isInvariant = true;
    for (const operand of value.args) isInvariant &&= this.#isInvariant(operand);
    if (!isInvariant || !this.#mayMove(value)) {
      // A sign extension does cost an instruction, so hoist it, unless only a check's failure path uses it.
      if (value.op === "check" || this.#waiting.size === 0) return false;
      for (const operand of value.args) if (operand.op === "sext" && this.#waiting.has(operand)) this.#move(operand);
      return false;
    }
    if (isFree(value)) this.#waiting.add(value);
    else if (value.op === "load") this.#moveLoad(value);
    else this.#move(value);
    return true;
  }

  #mayMove(value: Value): boolean {
    const { isGuaranteed } = this.#walk;
    if (value.op === "check") return isGuaranteed && !this.#hasSeenEffect;
    if (value.op !== "load") return isSafeToSpeculate(value) || (behaviourOf(value.op) === "partial" && isGuaranteed);
    if (this.#loads.length === MOST_LOADS || !this.#walk.isSafeToHoist(value)) return false;
    this.#writes ??= new LoopWrites(this.loop, this.program.effects);
    return !this.#writes.mayChangeUnseen(value) && this.#writes.storesTo(value).length === 0;
  }

  #moveLoad(load: ValueOf<"load">): void {
    const same = this.#loads.find((other) => isSameLocation(other, load) && other.aux.cell === load.aux.cell);
    if (same === undefined) {
      this.#loads.push(load);
      this.#move(load);
    } else {
      replace(load, same);
    }
  }

  #move(value: Value): void {
    const pending = [value];
    while (pending.length > 0) {
      const top = pending[pending.length - 1];
      const operand = top.args.find((each) => this.#waiting.has(each));
      if (operand !== undefined) {
        pending.push(operand);
        continue;
      }
      this.#waiting.delete(top);
      append(this.loop.preheader, top);
      pending.pop();
    }
    this.#hasMoved = true;
  }
}
