/** Turns a step whose operands have their registers into machine instructions. */
import { type Emitter, EQUAL, immediate, NOT_EQUAL, opposite } from "../code.js";
import type { Graph, MachineBlock } from "../graph.js";
import { type Instruction, type Operand, RAX, RDX, type Register } from "../instruction.js";
import type { Constraints, Step } from "../steps.js";
import { emitParallelMove, type Move } from "./moves.js";

export function expandStep(graph: Graph, block: MachineBlock, step: Step, a?: Operand, b?: Operand, c?: Operand): void {
  const out = graph.emitter;
  const { op, size, condition } = step;
  if (op === "guardedDivide") {
    expandGuardedDivide(out, block, step, a);
    return;
  }
  if (step.constraints !== undefined) out.append(step.constraints.setUp);
  if (op === "floatMoveIf") {
    const skip = out.newLabel();
    out.jumpIf(opposite(condition), skip);
    out.emit("movaps", 0, a, b);
    out.define(skip);
  } else if (op === "switch") {
    block.subject = a as Register;
  } else if (op !== "bind" && op !== "check" && !(op === "test" && a === b && repeatsFlags(step, a, out.code))) {
    out.emit(op, size, a, b, c, condition);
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

function emitStub(out: Emitter, block: MachineBlock, emit: () => void): void {
  block.stubs ??= [];
  out.code = block.stubs;
  emit();
  out.code = block.code;
}

/** `idiv` traps on the least value over -1, so that divisor goes another way. */
function expandGuardedDivide(out: Emitter, block: MachineBlock, step: Step, divisor: Operand | undefined): void {
  const negate = out.newLabel();
  const done = out.newLabel();
  out.emit("cmp", step.size, divisor, immediate(-1));
  out.jumpIf(EQUAL, negate);
  out.append(step.constraints?.setUp ?? []);
  out.emit("idiv", step.size, divisor);
  out.define(done);
  emitStub(out, block, () => {
    out.define(negate);
    out.emit("neg", step.size, RAX);
    out.emit("xor", 4, RDX, RDX);
    out.jump(done);
  });
}

/** `moves` put the handler's arguments in place, and `kept` are those that are there already. */
export function expandCheck(
  graph: Graph,
  block: MachineBlock,
  step: Step,
  moves: Move[],
  kept: Constraints["clobbers"],
): void {
  const out = graph.emitter;
  const failed = out.newLabel();
  out.jumpIf(step.condition, failed);
  emitStub(out, block, () => {
    out.define(failed);
    emitParallelMove(graph, moves, kept, false);
    out.append(step.constraints?.setUp ?? []);
    out.emit("call", 8, step.a as Operand);
  });
}
