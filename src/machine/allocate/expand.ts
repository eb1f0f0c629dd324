/** Turns a step whose operands have their registers into machine instructions. */
import type { Emitter } from "../code.js";
import type { Graph, MachineBlock } from "../graph.js";
import type { Memory, Operand } from "../instruction.js";
import { GENERAL, type Register, type RegisterSet } from "../registers.js";
import type { Step, Virtual } from "../steps.js";
import { emitParallelMove, type Move } from "./moves.js";

export function expandStep(
  graph: Graph,
  block: MachineBlock,
  step: Step,
  a?: Operand,
  b?: Operand,
  c?: Operand,
  d?: Operand,
): void {
  const { emitter, machine } = graph;
  if (step.op === "switch") {
    block.subject = a as Register;
  } else if (step.op === "stackResult") {
    machine.moves.load(emitter, a as Register, b as Memory, (step.result as Virtual).size, false);
  } else if (step.op === "cloneThread") {
    expandCloneThread(graph, block, a as Register, b as Register);
  } else if (step.op !== "bind") {
    machine.allocation.expand(emitter, block, step, a, b, c, d);
  }
}

/** The new thread starts with a copy of the registers and a result of zero. It must not touch the function's frame. */
function expandCloneThread(graph: Graph, block: MachineBlock, code: Register, argument: Register): void {
  const out = graph.emitter;
  const { convention, jumps, moves, selector } = graph.machine;
  const [, , top] = convention.syscall.inputs;
  const subject = convention.syscall.result;
  const thread = out.newLabel();
  out.emit("syscall", 0);
  jumps.jumpOnSubject(out, { subject, size: 8, otherwise: undefined, tail: [] }, "equal", 0n, thread);
  emitStub(out, block, () => {
    out.define(thread);
    moves.load(out, convention.arguments[GENERAL][0], argument, 8, false);
    moves.load(out, convention.callTarget, code, 8, false);
    out.append(selector.switchStack(top, true));
    out.emit("call", 8, convention.callTarget);
    jumps.trap(out);
  });
}

/** `moves` put the handler's arguments in place, and `kept` are those that are there already. */
export function expandCheck(graph: Graph, block: MachineBlock, step: Step, moves: Move[], kept: RegisterSet): void {
  const out = graph.emitter;
  const failed = out.newLabel();
  graph.machine.jumps.jumpIf(out, step.condition, failed);
  emitStub(out, block, () => {
    out.define(failed);
    emitParallelMove(graph, moves, kept, false);
    appendSetUp(out, step);
    out.emit("call", 8, step.a as Operand);
  });
}

export function appendSetUp(out: Emitter, { constraints }: Step): void {
  if (constraints !== undefined) out.append(constraints.setUp);
}

/** Sends what `emit` emits to the block's stubs. */
export function emitStub(out: Emitter, block: MachineBlock, emit: () => void): void {
  block.stubs ??= [];
  out.divert(block.stubs, emit);
}
