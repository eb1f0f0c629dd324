/** What the register allocator must know of x86-64: two-address instructions, operands in memory, and the flags. */

import { appendSetUp, emitStub } from "../machine/allocate/expand.js";
import { type Emitter, immediate, memoryAt, opposite } from "../machine/code.js";
import type { MachineBlock } from "../machine/graph.js";
import type { Immediate, Operand } from "../machine/instruction.js";
import type { AllocationRules, TwoAddressRules } from "../machine/instruction-set.js";
import { FLOAT } from "../machine/registers.js";
import { type Expanded, isVirtual, type Source, type Step, type Virtual } from "../machine/steps.js";
import { EQUAL, NOT_EQUAL } from "./conditions.js";
import { FORMS, type Forms, type Instruction, type Mnemonic, RAX, RDX } from "./instruction.js";
import { jumpIf } from "./jumps.js";
import type { StepOp } from "./steps.js";

const COMMUTATIVE = new Set(
  `add and or xor imul cmovcc addss addsd mulss mulsd andps orps xorps addps addpd mulps mulpd paddb paddw paddd paddq
  pand por pxor pmullw pmulld pmuludq pminub pmaxub pminsw pmaxsw pcmpeqb pcmpeqw pcmpeqd`.split(/\s+/),
);

export const TWO_ADDRESS: TwoAddressRules<Mnemonic, StepOp> = {
  commute(step) {
    if (step.op === "cmovcc") step.condition = opposite(step.condition);
    return COMMUTATIVE.has(step.op);
  },
  hasThreeAddressForm: ({ op }, a) => op === "add" && (typeof a === "number" || a?.kind === "immediate"),
  emitThreeAddressForm(out, { size }, to, tied, a) {
    if (to === a) out.emit("add", size, to, tied);
    else if (typeof a === "number") out.emit("lea", size, to, memoryAt(tied, 0, a));
    else out.emit("lea", size, to, memoryAt(tied, Number((a as Immediate).value)));
  },
};

export const ALLOCATION: AllocationRules<Mnemonic, StepOp> = {
  expand,
  acceptsMemory,
  readsFlags: ({ op }) => op === "cmovcc" || op === "setcc" || op === "floatMoveIf",
  twoAddress: TWO_ADDRESS,
};

function expand(
  out: Emitter<Mnemonic>,
  block: MachineBlock,
  step: Expanded<StepOp>,
  a?: Operand,
  b?: Operand,
  c?: Operand,
  d?: Operand,
): void {
  const { op, size, condition } = step;
  if (op === "guardedDivide") {
    expandGuardedDivide(out, block, step, a);
    return;
  }
  appendSetUp(out, step);
  if (op === "floatMoveIf") {
    const skip = out.newLabel();
    jumpIf(out, opposite(condition), skip);
    out.emit("movaps", 0, a, b);
    out.define(skip);
  } else if (op === "xchgMemory" || op === "lock xadd") {
    // The result stands second in these.
    out.emit(op, size, b, a);
  } else if (!(op === "test" && a === b && repeatsFlags(step, a, out.code))) {
    out.emit(op, size, a, b, c, d, condition);
  }
}

/** Whether a test for zero asks only what the instruction before it has told already. */
function repeatsFlags({ condition, size }: Step, tested: Operand | undefined, code: Instruction[]): boolean {
  if (code.length === 0 || (condition !== EQUAL && condition !== NOT_EQUAL)) return false;
  const last = code[code.length - 1];
  const setsZeroFlag =
    last.op === "add" || last.op === "sub" || last.op === "and" || last.op === "or" || last.op === "xor";
  return setsZeroFlag && last.a === tested && last.size === size;
}

/** `idiv` traps on the least value over -1, so that divisor goes another way. */
function expandGuardedDivide(
  out: Emitter<Mnemonic>,
  block: MachineBlock,
  step: Step,
  divisor: Operand | undefined,
): void {
  const negate = out.newLabel();
  const done = out.newLabel();
  out.emit("cmp", step.size, divisor, immediate(-1));
  jumpIf(out, EQUAL, negate);
  appendSetUp(out, step);
  out.emit("idiv", step.size, divisor);
  out.define(done);
  emitStub(out, block, () => {
    out.define(negate);
    out.emit("neg", step.size, RAX);
    out.emit("xor", 4, RDX, RDX);
    out.emit("jmp", 8, done);
  });
}

/** Whether the step's instruction has a form with this operand in memory. Packed ones would need it aligned. */
function acceptsMemory(step: Step, value: Virtual): boolean {
  const forms: Forms | undefined = (FORMS as Record<string, Forms>)[step.op];
  if (forms === undefined || value.size >= 16) return false;
  const letterOf = (source: Source | undefined): string => {
    if (source === undefined) return "";
    if (source === value) return "m";
    if (isVirtual(source)) return source.bank === FLOAT ? "x" : "r";
    return typeof source !== "number" && source.kind === "immediate" ? "i" : "?";
  };
  return forms.shapes.includes(letterOf(step.result) + letterOf(step.a) + letterOf(step.b));
}
