/**
 * Machine programs: the one list of instructions that a back end's encoder and its assembly printer both read. `Op`
 * stands for the mnemonics of one instruction set.
 */
import type { DebugInfo } from "../ir/debug.js";
import type { Data, Func, Value } from "../ir/ir.js";
import type { Span } from "../source/file.js";
import type { Target } from "../target.js";
import type { Register } from "./registers.js";

/** Signed at the instruction's size. It is a `bigint` exactly when it does not fit in 32 signed bits. */
export interface Immediate {
  readonly kind: "immediate";
  readonly value: number | bigint;
}

export type Scale = 1 | 2 | 4 | 8 | 16;

export type AddressMode =
  | "plain"
  /** Only the low 32 bits of the index count, with or without a sign. */
  | "signedIndex"
  | "unsignedIndex"
  /** The displacement is added to the base register itself, before or after the access. */
  | "preIndexed"
  | "postIndexed";

/**
 * `[base + index * scale + displacement]`, or else `[symbol + displacement]`. A base beside a symbol holds the address
 * of the symbol's page. An external function as the symbol stands for its slot in the global offset table.
 */
export interface Memory {
  readonly kind: "memory";
  readonly base: Register;
  readonly index: Register;
  readonly scale: Scale;
  /** In the frame, it is final only once the frame is built. */
  displacement: number;
  readonly symbol: Func | Data | undefined;
  readonly mode: AddressMode;
}

/** A place in the code of one function. Its id is below the function's `labelCount`. */
export interface Label {
  readonly kind: "label";
  readonly id: number;
}

export type Operand = Register | Immediate | Memory | Label | Func;

/** An instruction set's own code for a condition. A condition and its opposite differ in the lowest bit. */
export type Condition = number;

/** In bytes. Each instruction set says what it is the width of. */
export type Size = 0 | 1 | 2 | 4 | 8 | 16 | 32;

/** The instructions that every instruction set has, whatever its assembler calls them. */
export type CommonOp = "mov" | "call" | "ret" | "syscall";

export type Directive =
  /** Defines the label `a`. */
  | "label"
  /** A loop or a dispatch starts here and ends at the label `a`. Up to `b` bytes of padding may save it a cache line. */
  | "align"
  /** An entry of a jump table: the label `a` less the label `b`, in four bytes. */
  | "distance";

/** The destination stands first. All instructions have the same fields in the same order. */
export interface Instruction<Op extends string = string> {
  op: Op | CommonOp | Directive;
  size: Size;
  a: Operand | undefined;
  b: Operand | undefined;
  c: Operand | undefined;
  d: Operand | undefined;
  /** Only for instructions that read the flags. */
  condition: Condition;
  origin: Span | undefined;
}

export interface MachineFunction<Op extends string = string> {
  /** Gives the name, the linkage and the origin, and is what operands and data refer to. */
  readonly symbol: Func;
  /** A power of two. */
  readonly alignment: number;
  readonly code: Instruction<Op>[];
  readonly labelCount: number;
  /** Where each `slot` of the IR lies, from the stack pointer. */
  readonly slots?: ReadonlyMap<Value, number>;
}

export interface MachineProgram<Op extends string = string> {
  readonly target: Target;
  /** In the order in which they are laid out. The exported ones are the global symbols. */
  readonly functions: MachineFunction<Op>[];
  /** The module's data and the back end's own constants. */
  readonly data: Data[];
  /** The functions that the linker must supply. */
  readonly externals: Func[];
  /** `_start`, one of `functions`, in a program that is not linked with C. */
  readonly entry: Func | undefined;
  /** In a debug build, one of `data`, still empty: it is filled from the `call` instructions and their origins. */
  readonly callTable: Data | undefined;
  /** In an object, one of `data`: the address of a function that the loader calls first. */
  readonly initialiser?: Data | undefined;
  readonly destructor?: Data | undefined;
  readonly debug?: DebugInfo | undefined;
  /** Where each datum lies in a thread's block of task data. None of them is in `data`. */
  readonly taskOffsets?: ReadonlyMap<Data, number> | undefined;
}
