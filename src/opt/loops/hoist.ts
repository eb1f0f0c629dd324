/**
 * Moves what is the same in every round of a loop to just before it.
 *
 * Pure arithmetic may run anywhere. A load moves if nothing in the loop can change what it finds, and it cannot fault
 * (see `first-round.ts`). A division moves if the first round is sure to reach it, and a check if, besides, nothing
 * that can be observed comes before it; so panics keep their order.
 */
import type { Value, ValueOf } from "../../ir/ir.js";
import type { Loop } from "../../ir/loops.js";
import { isSamePlace } from "../alias.js";
import type { Body } from "../body.js";
import type { Program } from "../program.js";
import { append, behaviourOf, isCompare, replace, resolveAll } from "../values.js";
import { isTotal } from "./evolution.js";
import { FirstRound } from "./first-round.js";
import { isBusy } from "./heat.js";
import { LoopWrites } from "./memory.js";
import { isCall, isSeldomRun, loopHas, makesCalls, type ShapedLoop, shapeLoops } from "./shape.js";

/** More loads than this would only be loaded again from the stack. */
const MOST_LOADS = 24;

export function hoistInvariants(body: Body, program: Program): boolean {
  let hasMoved = false;
  for (const shape of shapeLoops(body, (loop) => isBusy(body, loop) && mayHaveInvariants(body, loop))) {
    if (!alwaysCalls(shape) && new Hoister(program, shape).run()) hasMoved = true;
  }
  return hasMoved;
}

/** Whether any value has all its operands from outside, or may come to have as it leaves an inner loop. */
function mayHaveInvariants({ loops }: Body, loop: Loop): boolean {
  const isOutside = ({ block }: Value): boolean => !loops.contains(loop, block);
  return !loop.isInnermost || loopHas(loop, ({ op, args }) => op !== "phi" && args.every(isOutside));
}

/** What leaves such a loop must be kept across the call, which costs as much as it saves. */
function alwaysCalls(shape: ShapedLoop): boolean {
  return shape.blocks.some((block) => shape.isOnSpine(block) && block.values.some(isCall));
}

/** Whether a value costs nothing where it is used, and a register if it is computed far from there. */
function isFree({ op }: Value): boolean {
  return isCompare(op) || op === "zext" || op === "trunc" || op === "sext";
}

class Hoister {
  /** Invariant values that move only if something that moves needs them. */
  readonly #waiting = new Set<Value>();
  readonly #loads: ValueOf<"load">[] = [];
  readonly #walk: FirstRound;
  #writes: LoopWrites | undefined = undefined;
  #hasMoved = false;
  #hasSeenEffect = false;

  constructor(
    readonly program: Program,
    readonly shape: ShapedLoop,
  ) {
    this.#walk = new FirstRound(shape);
  }

  run(): boolean {
    const { shape } = this;
    const walk = this.#walk;
    const hasSpareRegisters = !makesCalls(shape.loop);
    for (const block of shape.blocks) {
      walk.enter(block);
      const isWorthIt = shape.owns(block) && (shape.isOnSpine(block) || (hasSpareRegisters && !isSeldomRun(block)));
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
    for (const block of shape.blocks) block.values = block.values.filter((value) => value.block === block);
    return true;
  }

  #isInvariant(value: Value): boolean {
    return this.shape.isOutside(value) || this.#waiting.has(value);
  }

  #hoist(value: Value): boolean {
    if (value.op === "phi") return false;
    let isInvariant = true;
    for (const operand of value.args) isInvariant &&= this.#isInvariant(operand);
    if (!isInvariant || !this.#mayMove(value)) {
      // Unlike the other free values, a sign extension takes an instruction, unless only a failing check needs it.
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
    const { isCertain } = this.#walk;
    if (value.op === "check") return isCertain && !this.#hasSeenEffect;
    if (value.op !== "load") return isTotal(value) || (behaviourOf(value.op) === "partial" && isCertain);
    if (this.#loads.length === MOST_LOADS || !this.#walk.isSafeEarly(value)) return false;
    this.#writes ??= new LoopWrites(this.shape, this.program.effects);
    return !this.#writes.mayChangeUnseen(value) && this.#writes.storesTo(value).length === 0;
  }

  #moveLoad(load: ValueOf<"load">): void {
    const same = this.#loads.find((other) => isSamePlace(other, load) && other.aux.cell === load.aux.cell);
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
      append(this.shape.preheader, top);
      pending.pop();
    }
    this.#hasMoved = true;
  }
}
