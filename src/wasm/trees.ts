/**
 * Stackification: which values are computed on the operand stack where they are used, and which live in locals. A
 * value with one use becomes part of its user's expression tree, unless a store or a call lies between the two.
 */
import { table } from "../ir/cfg.js";
import type { Block, Data, Func, Value, ValueOf } from "../ir/ir.js";

/** Trees are walked by recursion, so a long chain is cut. */
const MAX_TREE_DEPTH = 64;

export type Placement =
  /** Computed where it stands, and kept in a local. */
  | "local"
  /** Computed where it stands, for its effect. */
  | "statement"
  /** Computed where it is used: it has one use, or is as cheap to compute again as to fetch. */
  | "operand"
  | "unused";

export class Trees {
  readonly #placements: Placement[];

  constructor(func: Func, blocks: readonly Block[]) {
    const uses = countUses(func, blocks);
    const placements = table<Placement>(func.valueCount, "unused");
    const depths = table(func.valueCount, 0);
    // An epoch is a stretch of a block in which memory does not change.
    const epochs = table(func.valueCount, -1);
    let epoch = 0;
    const absorb = (operands: readonly Value[]): number => {
      let deepest = 0;
      for (const { id } of operands) {
        if (epochs[id] !== epoch || uses[id] !== 1 || depths[id] >= MAX_TREE_DEPTH) continue;
        placements[id] = "operand";
        deepest = Math.max(deepest, depths[id]);
      }
      return deepest + 1;
    };
    for (const block of blocks) {
      epoch++;
      for (const value of block.values) {
        if (hasEffect(value) && (value.type === "void" || uses[value.id] === 0)) placements[value.id] = "statement";
        else if (uses[value.id] === 0) continue;
        else placements[value.id] = isConstant(value) ? "operand" : "local";
        if (isConstant(value) || isReceived(value)) continue;
        depths[value.id] = absorb(value.args);
        if (!hasEffect(value)) epochs[value.id] = epoch;
        else if (value.op !== "check") epoch++;
      }
      // A switch reads its operand several times.
      if (block.exit !== "switch") absorb(block.controls);
    }
    this.#placements = placements;
  }

  placement(value: Value): Placement {
    return this.#placements[value.id];
  }

  isLocal(value: Value): boolean {
    return this.#placements[value.id] === "local";
  }

  /** Whether code is written where the value stands. */
  isRoot(value: Value): boolean {
    const placement = this.#placements[value.id];
    return placement === "statement" || (placement === "local" && !isReceived(value));
  }

  /** Visits the locals that computing the operands reads. */
  forEachLeaf(operands: readonly Value[], visit: (leaf: Value) => void): void {
    for (const operand of operands) {
      if (this.isLocal(operand)) visit(operand);
      else this.forEachLeaf(operand.args, visit);
    }
  }
}

/** The function or data at a constant distance from which the value points, and that distance. */
export function staticAddressOf(value: Value): readonly [target: Func | Data, offset: number] | undefined {
  if (value.op === "address") return [value.aux, 0];
  if (value.op !== "add" && value.op !== "offset") return undefined;
  const [base, offset] = value.args;
  return base.op === "address" && isNear(offset) ? [base.aux, Number(offset.aux)] : undefined;
}

/** How far from the start of the thread's block the value points, if that is a constant. */
export function taskOffsetOf(value: Value): number | undefined {
  if (value.op === "taskAddress") return value.aux;
  if (value.op !== "add" && value.op !== "offset") return undefined;
  const [base, offset] = value.args;
  return base.op === "taskAddress" && isNear(offset) ? base.aux + Number(offset.aux) : undefined;
}

function isNear(offset: Value): offset is ValueOf<"const"> {
  return offset.op === "const" && BigInt.asIntN(32, offset.aux) === offset.aux;
}

function isConstant(value: Value): boolean {
  if (value.op === "const" || value.op === "fconst" || value.op === "slot") return true;
  return staticAddressOf(value) !== undefined || taskOffsetOf(value) !== undefined;
}

/** Such a value is computed where it stands, whether or not it is used. */
export function hasEffect({ op, type }: Value): boolean {
  return type === "void" || op === "atomic" || op === "swapTaskData";
}

/** Other code puts such a value into its local: a predecessor, the caller, or the call before it. */
function isReceived({ op }: Value): boolean {
  return op === "phi" || op === "param" || op === "result";
}

/** Counts only the uses by values that are themselves needed, since unoptimised code has dead ones. */
function countUses(func: Func, blocks: readonly Block[]): number[] {
  const uses = table(func.valueCount, 0);
  const pending: Value[] = [];
  const use = (operands: readonly Value[]): void => {
    for (const operand of operands) if (uses[operand.id]++ === 0 && !hasEffect(operand)) pending.push(operand);
  };
  for (const block of blocks) {
    for (const value of block.values) if (hasEffect(value)) use(value.args);
    use(block.controls);
  }
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) use(value.args);
  return uses;
}
