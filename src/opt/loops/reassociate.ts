/**
 * Reassociation, to shorten a loop-carried dependency chain. In `min(min(last + 1, a), b)`, where `last` comes from the
 * previous iteration, it computes `min(a, b)` first, since that need not wait for `last`.
 *
 * It takes only integer operations that are associative and commutative: sums, products, bitwise operations, minimum
 * and maximum.
 */
import { phisOf } from "../../ir/cfg.js";
import type { PlainOp, Value } from "../../ir/ir.js";
import type { Loop } from "../../ir/loops.js";
import type { Body } from "../body.js";
import { become } from "../values.js";
import { isTight } from "./hotness.js";

/**
 * An associative and commutative operation. For a minimum or maximum, `op` is the comparison, and `isLeftKept` says
 * whether the left operand is chosen when it holds.
 */
interface Associative {
  readonly op: PlainOp;
  readonly isLeftKept: boolean;
  readonly operands: readonly Value[];
}

export function reassociate(body: Body): boolean {
  let hasChanged = false;
  for (const loop of body.loops.all) if (isTight(body, loop) && shortenChains(body, loop)) hasChanged = true;
  return hasChanged;
}

function associativeOf({ op, args }: Value): Associative | undefined {
  if (op === "add" || op === "mul" || op === "and" || op === "or" || op === "xor") {
    return { op, isLeftKept: true, operands: args };
  }
  if (op !== "select") return undefined;
  const [{ op: order, args: operands }, yes, no] = args;
  const strict = order === "slt" || order === "sle" ? "slt" : order === "ult" || order === "ule" ? "ult" : undefined;
  if (strict === undefined || yes === no || !operands.includes(yes) || !operands.includes(no)) return undefined;
  return { op: strict, isLeftKept: yes === operands[0], operands };
}

function isCounter(phi: Value): boolean {
  return phi.args.some(
    ({ op, args }) => (op === "add" || op === "offset") && args[0] === phi && args[1].op === "const",
  );
}

function shortenChains(body: Body, loop: Loop): boolean {
  /** The values that depend on the previous iteration. */
  const carried = new Set(phisOf(loop.header).filter((phi) => !isCounter(phi)));
  if (carried.size === 0) return false;
  const uses = countUses(loop);
  let hasChanged = false;
  for (const block of loop.blocks) {
    const { values } = block;
    block.values = [];
    for (const value of values) {
      if (value.args.some((operand) => carried.has(operand))) {
        carried.add(value);
        if (regroup(body, value, carried, uses)) hasChanged = true;
      }
      block.values.push(value);
    }
  }
  return hasChanged;
}

function countUses({ blocks }: Loop): Map<Value, number> {
  const uses = new Map<Value, number>();
  for (const { values, controls } of blocks) {
    for (const operand of values.flatMap(({ args }) => args).concat(controls)) {
      uses.set(operand, (uses.get(operand) ?? 0) + 1);
    }
  }
  return uses;
}

/** The loop-carried operand and the other one, if exactly one is loop-carried. Constants stay outermost, to fold. */
function split({ operands: [a, b] }: Associative, carried: ReadonlySet<Value>): readonly Value[] | undefined {
  if (carried.has(a) === carried.has(b) || b.op === "const") return undefined;
  return carried.has(a) ? [a, b] : [b, a];
}

/** Turns `(last op a) op b` into `last op (a op b)`. New operands go to the end of the value's block. */
function regroup(body: Body, value: Value, carried: ReadonlySet<Value>, uses: ReadonlyMap<Value, number>): boolean {
  const outer = associativeOf(value);
  const [partial, b] = (outer && split(outer, carried)) ?? [];
  const inner = partial && associativeOf(partial);
  if (outer === undefined || inner?.op !== outer.op || inner.isLeftKept !== outer.isLeftKept) return false;
  const [last, a] = split(inner, carried) ?? [];
  const isChoice = value.op === "select";
  if (last === undefined || uses.get(partial) !== (isChoice ? 2 : 1)) return false;
  const { block, type } = value;
  const operandsFor = (left: Value, right: Value): Value[] => {
    if (!isChoice) return [left, right];
    return [body.op(block, outer.op, "i32", left, right), ...(outer.isLeftKept ? [left, right] : [right, left])];
  };
  const op = isChoice ? "select" : outer.op;
  become(value, op, operandsFor(last, body.op(block, op, type, ...operandsFor(a, b))));
  return true;
}
