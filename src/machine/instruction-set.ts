/**
 * What a register machine supplies to the shared back end. The shared code never reads a mnemonic of `Op`: it asks here.
 */
import type { Data, Func, Type, Value, ValueOf } from "../ir/ir.js";
import type { Emitter } from "./code.js";
import type { Convention, Signature } from "./convention.js";
import type { MachineBlock } from "./graph.js";
import type { Condition, Immediate, Instruction, Label, MachineFunction, Memory, Operand } from "./instruction.js";
import type { Register, RegisterSet } from "./registers.js";
import type { Computation, Selection } from "./select/selection.js";
import type { Expanded, Input, Location, Rematerialisation, Step, Virtual, Width } from "./steps.js";

/** `StepOp` adds to the mnemonics those steps of its own that it expands once their registers are known. */
export interface InstructionSet<Op extends string = string, StepOp extends string = string> {
  readonly convention: Convention;
  readonly selector: Selector<StepOp>;
  readonly allocation: AllocationRules<Op, StepOp>;
  readonly moves: Moves<Op>;
  readonly jumps: Jumps<Op>;
  /** Whether tight loops and recursive functions are aligned to cache lines. */
  readonly alignsHotCode: boolean;
  shapeFrame(needs: FrameNeeds): FrameShape<Op>;
  /** Rewrites a function's code once it is laid out and all offsets in its frame are known. */
  finish?(out: Emitter<Op>): void;
  /** Set if not every processor has these instructions. */
  processorCheck?(): ProcessorCheck<Op>;
}

/** A function that runs before all others, and ends the process with a message if the processor is too old. */
export interface ProcessorCheck<Op extends string = string> {
  readonly func: MachineFunction<Op>;
  readonly message: Data;
}

/** Instruction selection, but for calls and returns, which are the same everywhere. */
export interface Selector<StepOp extends string> {
  value(selection: Selection<StepOp>, value: Computation, result: Virtual): unknown;
  store(selection: Selection<StepOp>, store: ValueOf<"store">): void;
  /** `copyBytes` or `fillBytes`. */
  byteRun(selection: Selection<StepOp>, value: Value): void;
  prefetch(selection: Selection<StepOp>, address: Value): void;
  /** `result` is missing if the operation has none, or if nothing uses it. */
  atomic(selection: Selection<StepOp>, atomic: ValueOf<"atomic">, result: Virtual | undefined): void;
  /** Sets the flags from a truth value for a jump, and returns the condition under which it holds. */
  condition(selection: Selection<StepOp>, truth: Value): Condition;
  /** The `select` at `values[last]`, and those right before it that share its flags. Returns the index of the first. */
  selects(selection: Selection<StepOp>, values: readonly Value[], last: number): number;
  /** The bits of a float other than zero, if an instruction can load them without reading memory. */
  floatImmediate?(type: Type, number: number): Immediate | undefined;
  /** Readies the stack for a call, by asking for a frame or by returning what must run right before the call. */
  prepareCall?(selection: Selection<StepOp>, signature: Signature, returns: boolean): Instruction[];
  /** What a function of C takes beside its arguments. */
  hiddenArgument?(selection: Selection<StepOp>, signature: Signature): Input;
  /** Extends the `i32` in a register to 64 bits with its sign. */
  signExtension(register: Register): Instruction;
  /**
   * The instruction by which a check's stub loads an argument into `place` from the address there, if that spares
   * the path on which the check holds a register.
   */
  leaveLoadToStub?(
    selection: Selection<StepOp>,
    load: ValueOf<"load">,
    truth: Value,
    place: Register,
  ): Instruction | undefined;
  /** Makes the stack pointer `top`, aligned, and ends the chain of frames if one is kept. */
  switchStack(top: Register, keepsFramePointer: boolean): Instruction[];
}

/** What the register allocator must know of steps. */
export interface AllocationRules<Op extends string, StepOp extends string> {
  /** Emits a step and the set-up of its constraints, now that its result and operands have their places. */
  expand(
    out: Emitter<Op>,
    block: MachineBlock,
    step: Expanded<StepOp>,
    a?: Operand,
    b?: Operand,
    c?: Operand,
    d?: Operand,
  ): void;
  /** Whether the moves before the step must leave the flags alone. Absent if no move changes them. */
  readsFlags?(step: Step<StepOp>): boolean;
  /** Whether the step can read this operand from memory. */
  acceptsMemory?(step: Step<StepOp>, value: Virtual): boolean;
  readonly twoAddress?: TwoAddressRules<Op, StepOp>;
}

/** The ways to spare a two-address step the copy of its tied operand. */
export interface TwoAddressRules<Op extends string, StepOp extends string> {
  /** Adapts the step to an exchange of its tied operand and `a`, or returns false if it cannot have one. */
  commute(step: Step<StepOp>): boolean;
  hasThreeAddressForm(step: Step<StepOp>, a: Operand | undefined): boolean;
  emitThreeAddressForm(
    out: Emitter<Op>,
    step: Step<StepOp>,
    to: Register,
    tied: Register,
    a: Operand | undefined,
  ): void;
}

export interface Moves<Op extends string = string> {
  /** Does nothing if the two are the same. The flags change only if `keepsFlags` is false. */
  load(out: Emitter<Op>, to: Register, from: Location, size: Width, keepsFlags: boolean): void;
  /** Writes at least a word. */
  store(out: Emitter<Op>, to: Memory, from: Register, size: Width): void;
  /** The same for a constant, or returns false if that takes a register. */
  storeConstant(out: Emitter<Op>, to: Memory, from: Rematerialisation, size: Width): boolean;
}

export interface Jumps<Op extends string = string> {
  /** To a function, it is a tail call. */
  jump(out: Emitter<Op>, target: Label | Func): void;
  jumpIf(out: Emitter<Op>, condition: Condition, target: Label): void;
  trap(out: Emitter<Op>): void;
  /** Jumps if the subject stands in this relation to the value, both signed. */
  jumpOnSubject(
    out: Emitter<Op>,
    choice: Switch<Op>,
    relation: "equal" | "atLeast",
    value: bigint,
    target: Label,
  ): void;
  /** Jumps to `targets[subject - low]`. `low` and its negation fit in 32 bits. */
  jumpByTable(out: Emitter<Op>, choice: Switch<Op>, low: bigint, targets: readonly Label[]): void;
  /** What those two overwrite, for a table or a value that does not fit in 32 bits. */
  readonly switchClobbers: RegisterSet;
}

export interface Switch<Op extends string = string> {
  readonly subject: Register;
  readonly size: 4 | 8;
  /** Missing if one of the cases always holds. */
  readonly otherwise: Label | undefined;
  /** The code behind the function, where tables may go. */
  readonly tail: Instruction<Op>[];
}

export interface FrameNeeds {
  readonly hasFramePointer: boolean;
  /** Whether it has calls that need a frame: to keep the return address, or the stack aligned. */
  readonly hasCalls: boolean;
  readonly saved: readonly Register[];
  /** Of all that lies below the saved registers. */
  readonly bytes: number;
}

export interface FrameShape<Op extends string = string> {
  /** How far the prologue lowers the stack pointer. */
  readonly depth: number;
  /** The offsets of the words that only align the stack. */
  readonly padding: readonly number[];
  /** Set if the prologue touches the frame page by page, to what that overwrites. */
  readonly probeClobbers: RegisterSet | undefined;
  emitPrologue(out: Emitter<Op>): void;
  emitEpilogue(out: Emitter<Op>): void;
}
