/**
 * Tells which accesses can be hoisted before a loop without a fault: those that the first iteration is sure to make,
 * and those whose address is valid on every path.
 */
import type { Block, Value } from "../../ir/ir.js";
import type { MemoryAccess } from "../alias.js";
import { isConstant } from "../values.js";
import { type CanonicalLoop, isCall } from "./canonical.js";

/**
 * Tracks a walk over the loop's blocks in order. Call `enter` for each block, `pass` for each value that stays in the
 * loop, and then `leave`, unless the first iteration is known not to exit from that block.
 */
export class FirstIteration {
  #runsEveryIteration = true;
  #mayHaveStopped = false;

  constructor(private readonly loop: CanonicalLoop) {}

  /** Whether the current point is guaranteed to execute once the loop is entered. */
  get isGuaranteed(): boolean {
    return this.#runsEveryIteration && !this.#mayHaveStopped;
  }

  enter(block: Block): void {
    this.#runsEveryIteration = this.loop.runsEveryIteration(block);
    // An inner loop may never end.
    this.#mayHaveStopped ||= !this.loop.owns(block);
  }

  pass(value: Value): void {
    this.#mayHaveStopped ||= value.op === "check" || isCall(value);
  }

  leave({ successors }: Block): void {
    this.#mayHaveStopped ||= successors.some((successor) => !this.loop.contains(successor));
  }

  /** The access must be at the current point, and its address invariant. */
  isSafeToHoist(access: MemoryAccess): boolean {
    return this.isGuaranteed || isAlwaysValid(access);
  }
}

/** Whether an access cannot fault, wherever its address is known. */
export function isAlwaysValid({ args: [address], aux: { offset, region } }: MemoryAccess): boolean {
  if (address.op === "slot") return true;
  if (address.op === "address") return address.aux.kind === "data" && address.aux.isWritable && offset >= 0;
  return region.isField === true && !region.isNullable && !isConstant(address);
}
