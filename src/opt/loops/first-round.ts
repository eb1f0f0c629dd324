/**
 * Tells which accesses could be made before a loop without a fault: those that the first round is sure to make, and
 * those whose address is good whatever the tests on the way to them say.
 */
import type { Block, Value } from "../../ir/ir.js";
import type { MemoryAccess } from "../alias.js";
import { isConstant } from "../values.js";
import { isCall, type ShapedLoop } from "./shape.js";

/**
 * Follows a walk through the loop's blocks in their order: `enter`, `pass` for each value that stays, and `leave`
 * unless the block is an exit that the first round is known not to take.
 */
export class FirstRound {
  #isOnSpine = true;
  #mayHaveStopped = false;

  constructor(private readonly shape: ShapedLoop) {}

  /** Whether control comes to the present place whenever the loop is entered. */
  get isCertain(): boolean {
    return this.#isOnSpine && !this.#mayHaveStopped;
  }

  enter(block: Block): void {
    this.#isOnSpine = this.shape.isOnSpine(block);
    // An inner loop may never end.
    this.#mayHaveStopped ||= !this.shape.owns(block);
  }

  pass(value: Value): void {
    this.#mayHaveStopped ||= value.op === "check" || isCall(value);
  }

  leave({ successors }: Block): void {
    this.#mayHaveStopped ||= successors.some((successor) => !this.shape.contains(successor));
  }

  /** For an access at the present place, whose address is invariant. */
  isSafeEarly({ args: [address], aux: { offset, region } }: MemoryAccess): boolean {
    if (this.isCertain || address.op === "slot") return true;
    if (address.op === "address") return address.aux.kind === "data" && address.aux.isWritable && offset >= 0;
    return region.isField === true && !region.isNullable && !isConstant(address);
  }
}
