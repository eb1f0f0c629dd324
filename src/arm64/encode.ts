/** Turns a program's functions into bytes, and lists the fields that refer to other functions and to data. */

import { opposite } from "../machine/code.js";
import type { Label } from "../machine/instruction.js";
import type { Relocation } from "../machine/object/relocation.js";
import type { Text } from "../machine/object/text.js";
import { ByteWriter } from "../source/bytes.js";
import { present, unreachable } from "../source/invariant.js";
import type { Site } from "./encode/fields.js";
import {
  formOf,
  INSTRUCTION_BYTES,
  type Instruction,
  labelOffsetsOf,
  type MachineProgram,
  offsetsOf,
  operandsOf,
} from "./instruction.js";

export function encode({ functions }: MachineProgram): Text {
  const out = new ByteWriter();
  const relocations: Relocation[] = [];
  const offsets = functions.map(({ code }) => {
    const own = offsetsOf(code, out.length);
    const labels = labelOffsetsOf(code, own);
    const site: Site = {
      distanceTo: ({ id }) => present(labels[id], "the definition of a label") - out.length,
      relocate: (type, target, addend) => relocations.push({ type, offset: out.length, target, addend }),
    };
    for (const each of code) if (each.op !== "label") out.int32(encodeInstruction(each, site));
    return own;
  });
  return { bytes: out.contents, alignment: INSTRUCTION_BYTES, offsets, relocations };
}

function encodeInstruction(encoded: Instruction, site: Site): number {
  const { op, size, a, b, condition } = encoded;
  if (op === "distance") return site.distanceTo(a as Label) - site.distanceTo(b as Label);
  const operands = operandsOf(encoded);
  const form = formOf(encoded, operands);
  let bits = form.bits | (form.sizes[size] ?? 0);
  form.fields.forEach((field, index) => {
    bits |= field.encode(operands[index], size, site);
  });
  switch (form.condition) {
    case undefined:
      return bits;
    case "suffix":
      return bits | condition;
    case "operand":
      return bits | (condition << 12);
    case "invertedOperand":
      return bits | (opposite(condition) << 12);
    default:
      return unreachable(form.condition);
  }
}
