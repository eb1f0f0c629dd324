/**
 * Branch relaxation. A conditional branch reaches 1 MiB, and a bit test only 32 KiB. One that may not reach becomes the
 * opposite branch over a plain jump. Distances are judged as if every branch were so lengthened, so one pass is enough.
 */

import { type Emitter, opposite } from "../../machine/code.js";
import type { Label } from "../../machine/instruction.js";
import { fitsSigned } from "../encode/fields.js";
import {
  INSTRUCTION_BYTES,
  type Instruction,
  labelOffsetsOf,
  type Op,
  offsetsOf,
  operandsOf,
  REACH,
} from "../instruction.js";

/** By branch, its opposite and its reach. */
const BRANCHES: Readonly<Partial<Record<Instruction["op"], readonly [Op, number]>>> = {
  bcc: ["bcc", REACH.conditional],
  cbz: ["cbnz", REACH.conditional],
  cbnz: ["cbz", REACH.conditional],
  tbz: ["tbnz", REACH.bitTest],
  tbnz: ["tbz", REACH.bitTest],
};

export function relaxBranches(out: Emitter<Op>): void {
  const { code } = out;
  if (fitsSigned(2 * code.length * INSTRUCTION_BYTES, REACH.bitTest)) return;
  let added = 0;
  const offsets = offsetsOf(code, 0).map((offset, index) => {
    if (index > 0 && code[index - 1].op in BRANCHES) added += INSTRUCTION_BYTES;
    return offset + added;
  });
  const labels = labelOffsetsOf(code, offsets);
  out.code = [];
  code.forEach((each, index) => {
    const branch = BRANCHES[each.op];
    const operands = branch === undefined ? [] : operandsOf(each);
    const target = operands.pop() as Label;
    if (branch === undefined || fitsSigned(labels[target.id] - offsets[index], branch[1])) {
      out.code.push(each);
      return;
    }
    const skip = out.newLabel();
    const [a, b, c] = [...operands, skip];
    out.origin = each.origin;
    out.emit(branch[0], each.size, a, b, c, undefined, opposite(each.condition));
    out.emit("b", 8, target);
    out.define(skip);
  });
}
