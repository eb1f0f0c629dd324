/**
 * Shortens the chain of operations that each round must wait for. Where a value from the last round is combined with
 * two others, as in `min(min(last + 1, a), b)`, those two are combined first, which need not wait.
 *
 * Only operations on integers that give the same result in any order are regrouped: sums, products, bitwise operations,
 * and the choice of the least or the greatest.
 */
import { phisOf } from "../../ir/cfg.js";
import type { PlainOp, Value } from "../../ir/ir.js";
import type { Loop } from "../../ir/loops.js";
import type { Body } from "../body.js";
import { become } from "../values.js";
import { isTight } from "./heat.js";

/** An associative and commutative operation. A choice takes the left operand if `left op right`, or else the right. */
interface Fold {
  readonly op: PlainOp;
  readonly isLeftKept: boolean;
  readonly operands: readonly Value[];
}

export function shortenRecurrences(body: Body): boolean {
  let hasChanged = false;
  for (const loop of body.loops.all) if (isTight(body, loop) && shorten(body, loop)) hasChanged = true;
  return hasChanged;
}

function foldOf({ op, args }: Value): Fold | undefined {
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

function shorten(body: Body, loop: Loop): boolean {
  /** The values that wait for the last round. */
  const late = new Set(phisOf(loop.header).filter((phi) => !isCounter(phi)));
  if (late.size === 0) return false;
  const uses = countUses(loop);
  let hasChanged = false;
  for (const block of loop.blocks) {
    const { values } = block;
    block.values = [];
    for (const value of values) {
      if (value.args.some((operand) => late.has(operand))) {
        late.add(value);
        if (regroup(body, value, late, uses)) hasChanged = true;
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

/** The operand that is late and the one that is not, if there is one of each. A constant is best left outermost. */
function split({ operands: [a, b] }: Fold, late: ReadonlySet<Value>): readonly Value[] | undefined {
  if (late.has(a) === late.has(b) || b.op === "const") return undefined;
  return late.has(a) ? [a, b] : [b, a];
}

/** Turns `(last op a) op b` into `last op (a op b)`. New operands go to the end of the value's block. */
function regroup(body: Body, value: Value, late: ReadonlySet<Value>, uses: ReadonlyMap<Value, number>): boolean {
  const outer = foldOf(value);
  const [partial, b] = (outer && split(outer, late)) ?? [];
  const inner = partial && foldOf(partial);
  if (outer === undefined || inner?.op !== outer.op || inner.isLeftKept !== outer.isLeftKept) return false;
  const [last, a] = split(inner, late) ?? [];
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
