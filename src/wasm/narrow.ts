/**
 * A demanded-bits analysis. The IR's addresses have 64 bits and WebAssembly's have 32, so an `i64` of which only the
 * low half is ever used is computed as an `i32`.
 */
import { table } from "../ir/cfg.js";
import type { Block, Func, Value } from "../ir/ir.js";
import type { Roots } from "./roots.js";
import type { Trees } from "./trees.js";

/** Whether the low half of the result depends only on the low halves of the operands. */
function canNarrow(value: Value): boolean {
  switch (value.op) {
    case "offset":
    case "add":
    case "sub":
    case "mul":
    case "and":
    case "or":
    case "xor":
    case "neg":
    case "not":
    case "copy":
    case "phi":
    case "select":
    case "sext":
    case "zext":
    case "load":
      return true;
    case "shl": {
      const count = value.args[1];
      return count.op === "const" && (count.aux & 63n) < 32n;
    }
    default:
      return false;
  }
}

/** The operands of which a value that is not narrowed needs all bits. */
function wholeOperands(value: Value): readonly Value[] {
  switch (value.op) {
    case "load":
    case "trunc":
    case "copyBytes":
    case "fillBytes":
    case "keepAlive":
    case "prefetch":
      return [];
    case "store":
    case "atomic":
    case "callIndirect":
      return value.args.slice(1);
    default:
      return value.args;
  }
}

/** By value id, whether it is an `i64` that is computed as an `i32`. */
export function findNarrow(func: Func, blocks: readonly Block[], trees: Trees, roots: Roots): boolean[] {
  const isNarrow = table(func.valueCount, false);
  // The collector tells a pointer by all of its bits.
  const demanded: Value[] = [...roots.kept, ...[...roots.pushed.values()].flat()];
  const demand = (operands: readonly Value[]): void => {
    for (const operand of operands) if (operand.type === "i64") demanded.push(operand);
  };
  for (const block of blocks) {
    for (const value of block.values) {
      if (trees.placement(value) === "unused") continue;
      if (value.type === "i64" && canNarrow(value)) isNarrow[value.id] = true;
      else demand(wholeOperands(value));
    }
    demand(block.controls);
  }
  for (let value = demanded.pop(); value !== undefined; value = demanded.pop()) {
    if (!isNarrow[value.id]) continue;
    isNarrow[value.id] = false;
    demand(wholeOperands(value));
  }
  return isNarrow;
}
