/** Selects calls, checks, returns and the other operations that pass values in fixed registers. */
import type { Value, ValueOf } from "../../ir/ir.js";
import { fitsInt32, immediate, instruction, memoryAt, opposite } from "../code.js";
import {
  CALL_TARGET,
  CALLER_SAVED,
  GENERAL,
  type Passing,
  type Signature,
  SSE,
  SYSCALL_ARGUMENTS,
  setOf,
  signatureOf,
  WORD,
} from "../convention.js";
import type { MachineExit } from "../graph.js";
import {
  type Instruction,
  type Memory,
  R11,
  RAX,
  RBP,
  RCX,
  RDI,
  type Register,
  RSI,
  RSP,
  XMM0,
} from "../instruction.js";
import type { Binding, Virtual } from "../steps.js";
import { selectCondition } from "./conditions.js";
import { argumentsOf, NONE, resultTypesOf, type Selection, sizeOf, stackWordsOf } from "./selection.js";

type Input = Binding<Register | Memory>;

const RETURN: MachineExit = { kind: "return" };

function calleeOf(call: Value) {
  return call.op === "call" || call.op === "check" ? call.aux : undefined;
}

function signatureOfCall(selection: Selection, call: Value): Signature {
  const callee = calleeOf(call);
  if (callee !== undefined && callee.linkage !== "external") return selection.program.signatureOf(callee);
  const types = argumentsOf(call).map((argument) => argument.type);
  return signatureOf(types, resultTypesOf(call));
}

function outgoing(passing: Passing): Register | Memory {
  return passing >= 0 ? passing : memoryAt(RSP, ~passing * WORD);
}

function inputsOf(selection: Selection, call: Value, { params }: Signature, args = argumentsOf(call)): Input[] {
  const inputs = args.map(
    (value, index): Input => ({ value: selection.register(value), place: outgoing(params[index]) }),
  );
  const callee = calleeOf(call);
  if (callee === undefined) {
    inputs.push({ value: selection.register(call.args[0]), place: CALL_TARGET });
  } else if (callee.linkage === "external") {
    // A variadic function reads from al how many SSE registers hold arguments.
    const count = params.filter((passing) => passing >= XMM0).length;
    inputs.push({ value: selection.temporary("i32", immediate(count)), place: RAX });
  }
  return inputs;
}

function alignStack(): Instruction {
  return instruction("and", 8, RSP, immediate(-16));
}

/** A call that never returns aligns the stack by itself, so that it does not cost the function a frame. */
function alignForCall(selection: Selection, signature: Signature, returns: boolean): Instruction[] {
  if (signature.stackWords > 0) selection.block.needsFrame = true;
  if (!selection.program.alignsStack || selection.program.isDebug) return [];
  if (!returns && signature.stackWords === 0) return [alignStack()];
  selection.block.needsFrame = true;
  return [];
}

/** `picked` are the `result`s that are wanted. */
export function selectCall(selection: Selection, call: Value, picked: readonly ValueOf<"result">[]): void {
  const callee = calleeOf(call);
  const signature = signatureOfCall(selection, call);
  let clobbers = callee === undefined ? CALLER_SAVED : selection.program.clobbersOf(callee);
  for (const passing of signature.results) if (passing >= 0) clobbers |= 1 << passing;
  const outputs: Binding<Register>[] = [];
  selection.graph.isRecursive ||= callee !== undefined && !callee.noReturn && !selection.program.isFinished(callee);
  selection.emit("call", 8, callee ?? CALL_TARGET);
  const setUp = alignForCall(selection, signature, !callee?.noReturn);
  selection.constrain(inputsOf(selection, call, signature), clobbers, outputs, setUp);
  for (const result of picked) {
    const value = selection.register(result);
    const place = outgoing(signature.results[result.aux]);
    if (typeof place === "number") outputs.push({ value, place });
    else if (value.bank === SSE) selection.compute("movsd", 0, value, place);
    else selection.compute("mov", sizeOf(result.type), value, place);
  }
}

export function selectCheck(selection: Selection, check: ValueOf<"check">): void {
  const signature = signatureOfCall(selection, check);
  const setUp = alignForCall(selection, signature, false);
  const args = argumentsOf(check).map((argument, index) => {
    const passing = signature.params[index];
    const last = passing < 0 ? undefined : leaveToStub(selection, argument, check.args[0], passing);
    if (last === undefined) return argument;
    setUp.push(last);
    return argument.args[0];
  });
  const condition = selectCondition(selection, check.args[0], true);
  selection.emit("check", 8, check.aux).condition = opposite(condition);
  selection.constrain(inputsOf(selection, check, signature, args), 0, NONE, setUp);
}

/**
 * The instruction by which a check's stub makes an argument in `place` from the argument's operand, if that spares the
 * path on which the check holds some work or a register.
 */
function leaveToStub(selection: Selection, argument: Value, truth: Value, place: Register): Instruction | undefined {
  if (argument.op === "sext" || argument.op === "zext") {
    // A value that stays in its register up to here is better than one that must be kept for the stub's sake.
    if (selection.wanted(argument) !== undefined && !truth.args.includes(argument.args[0])) return undefined;
    return argument.op === "sext" ? instruction("movsxd", 8, place, place) : instruction("mov", 4, place, place);
  }
  if (argument.op !== "load" || argument.aux.cell !== "i32" || !fitsInt32(argument.aux.offset)) return undefined;
  // A length that the stub loads again can be compared where it lies.
  if (!truth.args.includes(argument) || !selection.canMoveLoadHere(argument, 2)) return undefined;
  if (argument.args[0].op === "offset" || argument.args[0].op === "add") return undefined;
  selection.dropUse(argument);
  return instruction("mov", 4, place, memoryAt(place, argument.aux.offset));
}

/**
 * The call that ends the block, if the function can leave its own frame first and let the callee return for it. Only a
 * callee whose code is made already will do. Each cycle of calls thus keeps a real one, and so a runaway recursion
 * overflows the stack just as it would without optimisation.
 */
export function findTailCall(selection: Selection, results: readonly Value[]): ValueOf<"call"> | undefined {
  const { graph, program, block } = selection;
  if (program.isDebug || graph.frame.isExposed) return undefined;
  const call = block.source.values.findLast((value) => value.op !== "result");
  if (call?.op !== "call" || !program.isFinished(call.aux) || stackWordsOf(call) > 0) return undefined;
  const passesOn = results.every(
    (value, index) => value.op === "result" && value.args[0] === call && value.aux === index,
  );
  return passesOn ? call : undefined;
}

export function selectTailCall(selection: Selection, call: ValueOf<"call">): MachineExit {
  selection.origin = call.origin;
  selection.emit("bind", 0);
  selection.constrain(inputsOf(selection, call, signatureOfCall(selection, call)));
  selection.graph.clobbers |= selection.program.clobbersOf(call.aux);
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
    0,
    outputs.filter(({ place }) => place >= 0),
  );
}

export function selectSyscall(selection: Selection, call: Value, result: Virtual | undefined): void {
  const inputs = call.args.map((value, index) => ({
    value: selection.register(value),
    place: SYSCALL_ARGUMENTS[index],
  }));
  selection.emit("syscall", 0);
  selection.constrain(inputs, setOf(RAX, RCX, R11), result === undefined ? NONE : [{ value: result, place: RAX }]);
}

export function selectForeignCall(selection: Selection, call: Value, result: Virtual | undefined): void {
  const places = [CALL_TARGET, RDI, RSI];
  const inputs = call.args.map((operand, index) => ({ value: selection.register(operand), place: places[index] }));
  selection.block.needsFrame = true;
  selection.emit("call", 8, CALL_TARGET);
  selection.constrain(inputs, CALLER_SAVED, result === undefined ? NONE : [{ value: result, place: RAX }]);
}

/** Claims every register. The prologue then saves the callee-saved ones, and callers keep nothing in the others. */
export function selectFlushedStack(selection: Selection, result: Virtual): void {
  selection.emit("mov", 8, RAX, RSP);
  selection.constrain(NONE, GENERAL | SSE, [{ value: result, place: RAX }]);
  selection.graph.clobbers |= GENERAL | SSE;
}

export function selectStackSwitch(selection: Selection, value: Value): void {
  const places = [RAX, CALL_TARGET, RDI];
  const inputs = value.args.map((operand, index) => ({ value: selection.register(operand), place: places[index] }));
  const setUp = [instruction("mov", 8, RSP, RAX), alignStack()];
  if (selection.program.isDebug) setUp.push(instruction("xor", 4, RBP, RBP));
  selection.emit("call", 8, CALL_TARGET);
  selection.constrain(inputs, CALLER_SAVED, NONE, setUp);
}
