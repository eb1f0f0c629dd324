/** Selects calls, checks, returns and the other operations that pass values in fixed registers. */
import type { Value, ValueOf } from "../../ir/ir.js";
import { instruction, opposite, WORD } from "../code.js";
import { type Passing, type Signature, signatureOf } from "../convention.js";
import type { MachineExit } from "../graph.js";
import type { Instruction, Memory } from "../instruction.js";
import {
  add,
  addAll,
  copyOf,
  FLOAT,
  GENERAL,
  NO_REGISTER,
  NO_REGISTERS,
  type Register,
  type RegisterSet,
} from "../registers.js";
import type { Binding, Input, Virtual } from "../steps.js";
import { argumentsOf, NONE, resultTypesOf, type Selection, stackWordsOf } from "./selection.js";

const RETURN: MachineExit = { kind: "return" };

function calleeOf(call: Value) {
  return call.op === "call" || call.op === "check" ? call.aux : undefined;
}

function signatureOfCall(selection: Selection, call: Value): Signature {
  const callee = calleeOf(call);
  if (callee !== undefined) return selection.program.signatureOf(callee);
  const types = argumentsOf(call).map((argument) => argument.type);
  return signatureOf(selection.program.convention, types, resultTypesOf(call));
}

function outgoing(selection: Selection, passing: Passing): Register | Memory {
  return passing >= 0 ? passing : selection.graph.frame.at(~passing * WORD);
}

/** Asks for each value in the register beside it. */
export function inRegisters(selection: Selection, values: readonly Value[], places: readonly Register[]): Input[] {
  return values.map((value, index) => ({ value: selection.register(value), place: places[index] }));
}

function inputsOf(selection: Selection, call: Value, signature: Signature, args = argumentsOf(call)): Input[] {
  const { selector, convention } = selection.graph.machine;
  const inputs = args.map(
    (value, index): Input => ({
      value: selection.register(value),
      place: outgoing(selection, signature.params[index]),
    }),
  );
  const callee = calleeOf(call);
  if (callee === undefined) {
    inputs.push({ value: selection.register(call.args[0]), place: convention.callTarget });
  } else if (callee.linkage === "external" && selector.hiddenArgument !== undefined) {
    inputs.push(selector.hiddenArgument(selection, signature));
  }
  return inputs;
}

/** Returns what must run right before the call. */
function prepareCall(selection: Selection, signature: Signature, returns: boolean): Instruction[] {
  if (signature.stackWords > 0) selection.block.needsFrame = true;
  return selection.graph.machine.selector.prepareCall?.(selection, signature, returns) ?? [];
}

/** `picked` are the `result`s that are wanted. */
export function selectCall(selection: Selection, call: Value, picked: readonly ValueOf<"result">[]): void {
  const { program, graph, block } = selection;
  const { callerSaved, callTarget, linkRegister } = program.convention;
  const callee = calleeOf(call);
  const signature = signatureOfCall(selection, call);
  const clobbers = copyOf(callee === undefined ? callerSaved : program.clobbersOf(callee));
  if (selection.hasWideVectors) clobbers[FLOAT] = callerSaved[FLOAT];
  for (const passing of signature.results) if (passing >= 0) add(clobbers, passing);
  const returns = !callee?.noReturn;
  const isRecursive = callee !== undefined && !program.isFinished(callee);
  graph.isRecursive ||= isRecursive && returns;
  // A recursion that never returns needs no return address, but it must still overflow the stack.
  if (linkRegister !== NO_REGISTER && (returns || isRecursive)) block.needsFrame = true;
  const outputs: Binding<Register>[] = [];
  selection.emit("call", 8, callee === undefined || callee.takesCode ? callTarget : callee);
  if (program.collectors.mayCollect(call))
    graph.collectingSteps.set(selection.lastStep, program.collectors.mayLast(call));
  const setUp = prepareCall(selection, signature, returns);
  selection.constrain(inputsOf(selection, call, signature), clobbers, outputs, setUp);
  for (const result of picked) {
    const value = selection.register(result);
    const place = outgoing(selection, signature.results[result.aux]);
    if (typeof place === "number") outputs.push({ value, place });
    else selection.compute("stackResult", 0, value, place);
  }
}

export function selectCheck(selection: Selection, check: ValueOf<"check">): void {
  const signature = signatureOfCall(selection, check);
  const setUp = prepareCall(selection, signature, false);
  const args = argumentsOf(check).map((argument, index) => {
    const passing = signature.params[index];
    const last = passing < 0 ? undefined : leaveToStub(selection, argument, check.args[0], passing);
    if (last === undefined) return argument;
    setUp.push(last);
    return argument.args[0];
  });
  const condition = selection.graph.machine.selector.condition(selection, check.args[0]);
  selection.emit("check", 8, check.aux).condition = opposite(condition);
  selection.constrain(inputsOf(selection, check, signature, args), NO_REGISTERS, NONE, setUp);
}

/**
 * The instruction by which a check's stub makes an argument in `place` from the argument's operand, if that spares the
 * path on which the check holds some work or a register.
 */
function leaveToStub(selection: Selection, argument: Value, truth: Value, place: Register): Instruction | undefined {
  const { selector } = selection.graph.machine;
  if (argument.op === "load") return selector.leaveLoadToStub?.(selection, argument, truth, place);
  if (argument.op !== "sext" && argument.op !== "zext") return undefined;
  // A value that stays in its register up to here is better than one that must be kept for the stub's sake.
  if (selection.wanted(argument) !== undefined && !truth.args.includes(argument.args[0])) return undefined;
  return argument.op === "sext" ? selector.signExtension(place) : instruction("mov", 4, place, place);
}

/**
 * The call that ends the block, if the function can leave its own frame first and let the callee return for it. Only a
 * callee whose code is made already will do. Each cycle of calls thus keeps a real one, and so a runaway recursion
 * overflows the stack just as it would without optimisation.
 */
export function findTailCall(selection: Selection, results: readonly Value[]): ValueOf<"call"> | undefined {
  const { graph, program, block } = selection;
  if (!program.mayTailCall(graph.func) || graph.frame.isExposed) return undefined;
  const call = block.source.values.findLast((value) => value.op !== "result");
  if (
    call?.op !== "call" ||
    call.aux.takesCode ||
    !program.isFinished(call.aux) ||
    stackWordsOf(program.convention, call) > 0
  )
    return undefined;
  const passesOn = results.every(
    (value, index) => value.op === "result" && value.args[0] === call && value.aux === index,
  );
  return passesOn ? call : undefined;
}

export function selectTailCall(selection: Selection, call: ValueOf<"call">): MachineExit {
  selection.origin = call.origin;
  selection.emit("bind", 0);
  selection.constrain(inputsOf(selection, call, signatureOfCall(selection, call)));
  addAll(selection.graph.clobbers, selection.program.clobbersOf(call.aux));
  return { kind: "tailCall", target: call.aux };
}

export function selectReturn(selection: Selection, results: readonly Value[]): MachineExit {
  const { func, frame } = selection.graph;
  const passings = selection.program.signatureOf(func).results;
  const inputs = results.map((value, index): Input => {
    const passing = passings[index];
    return { value: selection.register(value), place: passing >= 0 ? passing : frame.callersWord(~passing) };
  });
  selection.emit("bind", 0);
  selection.constrain(inputs);
  return RETURN;
}

/** `params` are those that are wanted. Those on the stack are read from there. */
export function selectParameters(selection: Selection, params: readonly ValueOf<"param">[]): void {
  const passings = selection.program.signatureOf(selection.graph.func).params;
  const outputs = params.map((param) => ({ value: selection.register(param), place: passings[param.aux] }));
  selection.origin = selection.graph.func.origin;
  selection.emit("bind", 0);
  selection.constrain(
    NONE,
    NO_REGISTERS,
    outputs.filter(({ place }) => place >= 0),
  );
}

export function outputIn(place: Register, value: Virtual | undefined): readonly Binding<Register>[] {
  return value === undefined ? NONE : [{ value, place }];
}

export function selectSyscall(selection: Selection, call: Value, result: Virtual | undefined): void {
  const { syscall } = selection.program.convention;
  const inputs = inRegisters(selection, call.args, syscall.inputs);
  selection.emit("syscall", 0);
  selection.constrain(inputs, syscall.clobbers, outputIn(syscall.result, result));
}

export function selectSyscallOnStack(selection: Selection, call: Value): void {
  const { syscall } = selection.program.convention;
  const inputs = inRegisters(selection, call.args, syscall.inputs);
  const setUp = selection.graph.machine.selector.switchStack(syscall.inputs[1], false);
  selection.emit("syscall", 0);
  selection.constrain(inputs, syscall.clobbers, NONE, setUp);
}

export function selectCloneThread(selection: Selection, call: Value, result: Virtual | undefined): void {
  const { convention } = selection.program;
  const { syscall } = convention;
  const inputs = inRegisters(selection, call.args.slice(0, -2), syscall.inputs);
  const [code, argument] = call.args.slice(-2).map((value) => selection.register(value));
  // The thread sets its argument first, so the address of its code must be in another register.
  const clobbers = copyOf(syscall.clobbers);
  add(clobbers, convention.arguments[GENERAL][0]);
  selection.emit("cloneThread", 0, code, argument);
  selection.constrain(inputs, clobbers, outputIn(syscall.result, result));
}

export function selectForeignCall(selection: Selection, call: Value, result: Virtual | undefined): void {
  const { convention } = selection.program;
  const inputs = inRegisters(selection, call.args, [convention.callTarget, ...convention.arguments[GENERAL]]);
  selection.block.needsFrame = true;
  selection.emit("call", 8, convention.callTarget);
  selection.constrain(inputs, convention.callerSaved, outputIn(convention.results[GENERAL][0], result));
}

/**
 * Claims every register that may hold a pointer. The prologue then saves the callee-saved ones, and callers keep
 * nothing in the others.
 */
export function selectFlushedStack(selection: Selection, result: Virtual): void {
  const { allocatable, vectors, results, stackPointer } = selection.program.convention;
  const claimed: RegisterSet = [allocatable[GENERAL], vectors];
  const [place] = results[GENERAL];
  selection.emit("mov", 8, place, stackPointer);
  selection.graph.collectingSteps.set(selection.lastStep, false);
  selection.constrain(NONE, claimed, outputIn(place, result));
  addAll(selection.graph.clobbers, claimed);
}

export function selectStackSwitch(selection: Selection, value: Value): void {
  const { convention, isDebug } = selection.program;
  // The register for a system call's number carries no argument.
  const [top] = convention.syscall.inputs;
  const inputs = inRegisters(selection, value.args, [top, convention.callTarget, convention.arguments[GENERAL][0]]);
  selection.emit("call", 8, convention.callTarget);
  selection.constrain(inputs, convention.callerSaved, NONE, selection.graph.machine.selector.switchStack(top, isDebug));
}
