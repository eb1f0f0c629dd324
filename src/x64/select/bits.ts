/** Selects the counts of bits, with the instructions that the processor's level has. */

import type { Value } from "../../ir/ir.js";
import { immediate } from "../../machine/code.js";
import { sizeOf } from "../../machine/select/selection.js";
import type { Virtual } from "../../machine/steps.js";
import { hasLevel } from "../../target.js";
import type { Mnemonic } from "../instruction.js";
import type { Selection } from "../steps.js";

/** Some processors make these wait for their destination, so it is tied to their operand. */
function count(selection: Selection, op: Mnemonic, { type, args }: Value, result: Virtual): Virtual {
  const operand = selection.register(args[0]);
  return selection.update(op, sizeOf(type), result, operand, operand);
}

/** For zero, the bit scans of the lower levels leave their destination as it was. */
function scan(selection: Selection, op: Mnemonic, { type, args }: Value, result: Virtual, forZero: number): Virtual {
  const start = selection.temporary(type, immediate(forZero));
  return selection.update(op, sizeOf(type), result, start, selection.register(args[0]));
}

export function selectTrailingZeros(selection: Selection, value: Value, result: Virtual): Virtual {
  if (hasLevel(selection.program.target, "x86-64-v3")) return count(selection, "tzcnt", value, result);
  return scan(selection, "tzcnt", value, result, 8 * sizeOf(value.type));
}

export function selectLeadingZeros(selection: Selection, value: Value, result: Virtual): Virtual {
  if (hasLevel(selection.program.target, "x86-64-v3")) return count(selection, "lzcnt", value, result);
  const last = 8 * sizeOf(value.type) - 1;
  const highestBit = scan(selection, "bsr", value, selection.temporary(value.type), 2 * last + 1);
  return selection.update("xor", 4, result, highestBit, immediate(last));
}

export function selectOnes(selection: Selection, value: Value, result: Virtual): Virtual {
  if (hasLevel(selection.program.target, "x86-64-v2")) return count(selection, "popcnt", value, result);
  const { type } = value;
  const size = sizeOf(type);
  const apply = (op: Mnemonic, a: Virtual, b: Virtual): Virtual =>
    selection.update(op, size, selection.temporary(type), a, b);
  const down = (bits: Virtual, by: number, into = selection.temporary(type)): Virtual =>
    selection.update("shr", size, into, bits, immediate(by));
  const [ones, odd, pairs, halves] = [0x01n, 0x55n, 0x33n, 0x0fn].map((byte) =>
    selection.temporary(type, immediate(BigInt.asUintN(8 * size, byte * 0x0101_0101_0101_0101n))),
  );
  // Sums of 2, 4 and 8 bits side by side. The product then adds all the bytes into the top one.
  const bits = selection.register(value.args[0]);
  const twos = apply("sub", bits, apply("and", down(bits, 1), odd));
  const fours = apply("add", apply("and", down(twos, 2), pairs), apply("and", twos, pairs));
  const eights = apply("and", apply("add", down(fours, 4), fours), halves);
  return down(apply("imul", eights, ones), 8 * size - 8, result);
}
