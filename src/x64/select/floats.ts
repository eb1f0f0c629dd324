/**
 * Selects arithmetic on floats. Conversions and square roots keep the upper part of their destination, so each is tied
 * to its own operand or to a zero: otherwise it would wait for whatever the register held before.
 */

import type { Value } from "../../ir/ir.js";
import { immediate } from "../../machine/code.js";
import { isFloat } from "../../machine/convention.js";
import { sizeOf } from "../../machine/select/selection.js";
import type { Virtual } from "../../machine/steps.js";
import type { Mnemonic } from "../instruction.js";
import type { Selection } from "../steps.js";
import { inFoldingOrder, registerOrMemory } from "./operands.js";

/** By operation, the instructions for `f32` and `f64` operands. */
const MNEMONICS = {
  fadd: ["addss", "addsd"],
  fsub: ["subss", "subsd"],
  fmul: ["mulss", "mulsd"],
  fdiv: ["divss", "divsd"],
  fsqrt: ["sqrtss", "sqrtsd"],
  fconvert: ["cvtss2sd", "cvtsd2ss"],
  ftoi: ["cvttss2si", "cvttsd2si"],
} as const satisfies Record<string, readonly [Mnemonic, Mnemonic]>;

export function selectFloat(selection: Selection, op: keyof typeof MNEMONICS, value: Value, result: Virtual): void {
  const mnemonic = MNEMONICS[op][value.args[0].type === "f32" ? 0 : 1];
  const [left, right] = op === "fadd" || op === "fmul" ? inFoldingOrder(selection, value) : value.args;
  if (op === "ftoi") {
    selection.compute(mnemonic, sizeOf(value.type), result, registerOrMemory(selection, left));
    return;
  }
  const tied = selection.register(left);
  selection.update(mnemonic, 0, result, tied, value.args.length === 1 ? tied : registerOrMemory(selection, right));
}

export function selectSignChange(selection: Selection, value: Value, result: Virtual): void {
  const sign = 1n << BigInt(sizeOf(value.type) * 8 - 1);
  const negates = value.op === "fneg";
  const mask = selection.temporary(value.type, selection.program.constant(negates ? sign : sign - 1n));
  selection.update(negates ? "xorps" : "andps", 0, result, selection.register(value.args[0]), mask);
}

export function selectIntegerToFloat(selection: Selection, value: Value, result: Virtual): void {
  const [operand] = value.args;
  const op = value.type === "f32" ? "cvtsi2ss" : "cvtsi2sd";
  const zero = selection.temporary(value.type, immediate(0));
  selection.update(op, sizeOf(operand.type), result, zero, registerOrMemory(selection, operand));
}

export function selectBitcast(selection: Selection, value: Value, result: Virtual): void {
  const size = sizeOf(value.type);
  const changesBank = isFloat(value.type) !== isFloat(value.args[0].type);
  const op = !changesBank ? "mov" : size === 4 ? "movd" : "movq";
  selection.compute(op, size, result, selection.register(value.args[0]));
}
