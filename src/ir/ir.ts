/**
 * The intermediate representation: functions of basic blocks in SSA form. It knows no source language, and each
 * operation has one meaning on every target: where a machine differs, its back end makes up the difference.
 *
 * There are no aggregates. A front end splits them into scalars, and a function takes and returns any number of those.
 * Addresses are `i64`. Truth values are `i32` holding 0 or 1. Integers narrower than 32 bits live in an `i32`, sign- or
 * zero-extended as their own type demands. No operation is undefined, except as its entry below says.
 *
 * The control-flow graph is reducible: every cycle is entered through one block, its header.
 */
import type { Span } from "../source/file.js";
import type { Target } from "../target.js";
import type { DebugInfo } from "./debug.js";
import type { PackedOp } from "./packed.js";

export type Scalar = "i32" | "i64" | "f32" | "f64";
/** So many bits, in lanes whose width depends on the operation. No function takes or returns one. */
export type VectorType = "v128" | "v256";
export type Type = Scalar | VectorType | "void";

/** How a scalar lies in memory. Narrow loads extend to `i32`; narrow stores truncate. */
export type ScalarCell = Scalar | "i8" | "u8" | "i16" | "u16";
/** A vector need not be aligned. */
export type Cell = ScalarCell | VectorType;

/**
 * An alias class: a set of memory locations, as in type-based alias analysis. Regions form two trees, under `ANYWHERE`
 * and `SEALED`. Two accesses can overlap only if their regions are the same, or one is an ancestor of the other.
 */
export interface Region {
  readonly name: string;
  readonly parent: Region | undefined;
  /** The memory is written only while its object is built, before any load of it, so every load gives one value. */
  readonly isFrozen: boolean;
  /** Every integer loaded from it is zero or more, as a length is. */
  readonly isNonNegative?: boolean;
  /**
   * The memory is a field of a heap object, accessed at a constant offset from the object's address. That address is
   * valid wherever it is defined, unless it is a constant or `isNullable` is set. So a load may be hoisted above tests.
   */
  readonly isField?: boolean;
  /** The address of this field's object may also be null. */
  readonly isNullable?: boolean;
  /** The memory is in an array of fewer than 2^31 elements, and is accessed by an `offset` of whole elements. */
  readonly isElement?: boolean;
  /**
   * Set on a field that points to an array's elements. No other object's field points to those elements, and code that
   * changes the pointer never uses the old one again.
   */
  elements?: Elements | undefined;
}

export interface Elements {
  readonly length: Access;
  readonly stride: number;
  /** Whether each element is itself an array. */
  readonly areRows: boolean;
}

/** The root of all memory that a raw pointer, a system call or a copy of bytes can reach. */
export const ANYWHERE: Region = { name: "anywhere", parent: undefined, isFrozen: false };

/** The root of the regions that no raw pointer can reach. No access names this root itself. */
export const SEALED: Region = { name: "sealed", parent: undefined, isFrozen: false };

export interface Access {
  readonly cell: Cell;
  /** Added to the address operand. */
  readonly offset: number;
  readonly region: Region;
}

/** Both operands and the result have one type. Integers wrap. */
export type ArithmeticOp =
  | "add"
  | "sub"
  | "mul"
  | "and"
  | "or"
  | "xor"
  /** The divisor must not be zero. Dividing the least integer by -1 gives the least integer, with remainder 0. */
  | "sdiv"
  | "udiv"
  | "srem"
  | "urem"
  /** The high half of the double-width product. */
  | "smulh"
  | "umulh"
  | "fadd"
  | "fsub"
  | "fmul"
  | "fdiv";

/** The count is an `i32`. Every count is valid: the IR takes it modulo the width of the first operand. */
export type ShiftOp = "shl" | "sar" | "shr" | "rotl";

/** These give a truth value. If an operand is NaN, only `fne` holds. Swap the operands for "greater". */
export type CompareOp = "eq" | "ne" | "slt" | "sle" | "ult" | "ule" | "feq" | "fne" | "flt" | "fle";

export type UnaryOp =
  | "neg"
  | "not"
  | "fneg"
  | "fabs"
  | "fsqrt"
  /** Count trailing zeros, leading zeros and ones, in the operand's type. Zero has as many zeros as its type has bits. */
  | "ctz"
  | "clz"
  | "popcnt"
  /** The same bytes in the opposite order. */
  | "bswap"
  /** Sign- or zero-extend the low 8 or 16 bits of an `i32` to the whole `i32`. */
  | "sext8"
  | "zext8"
  | "sext16"
  | "zext16"
  /** Between `i32` and `i64`. */
  | "sext"
  | "zext"
  | "trunc"
  /** A signed integer to the nearest float. */
  | "itof"
  /** A float to a signed integer, toward zero. NaN and values out of range give the least integer. */
  | "ftoi"
  /**
   * The same, but saturating: NaN gives zero, and a value out of range the nearest integer. A back end need implement
   * only the one that its `Target.hasSaturatingConversion` names.
   */
  | "ftoisat"
  /** Between `f32` and `f64`. */
  | "fconvert"
  /** The same bits, between an integer and a float of one width. */
  | "bitcast";

/** The operations that need nothing beside their operands. */
export type PlainOp =
  | ArithmeticOp
  | ShiftOp
  | CompareOp
  | UnaryOp
  /** One operand for each of the block's predecessors, in their order. Phis stand first in their block. */
  | "phi"
  | "copy"
  /** (truth, a, b). */
  | "select"
  /**
   * (address, i64 bytes). Pointer arithmetic: unlike `add`, it tells which operand is the pointer. The collector
   * recognises only addresses inside an object, so a pass must leave one of those live while the object is in use.
   */
  | "offset"
  /**
   * (address). Keeps the object, and all that it points to, from being collected before this point, for the sake of
   * pointers that the collector cannot see. It takes no instruction. In a module with tasks no access moves across it,
   * so that raw pointers may reach sealed regions on its other side.
   */
  | "keepAlive"
  /** (address). A hint that the memory will soon be read. Any address will do. */
  | "prefetch"
  /**
   * (to, from, i64 bytes). Copies upward, so the ranges may overlap only if `to` is not above `from`. Writes anywhere.
   */
  | "copyBytes"
  /** (to, i32 byte, i64 count). Writes anywhere. */
  | "fillBytes"
  /** (number, up to six more), all `i64`. Reads and writes anywhere. */
  | "syscall"
  /** (code, a, b), all `i64`: calls C code outside the module, which calls nothing back. Reads and writes anywhere. */
  | "callForeign"
  /** The stack pointer, with all of the callers' registers saved on the stack above it, for the collector to scan. */
  | "flushedStack"
  /** The frame pointer, in a build that keeps the chain of frames. */
  | "framePointer"
  /** (top, code, argument): calls `code(argument)` on another stack, never to return. `unreachable` follows it. */
  | "switchStack"
  /** (number, top): a system call that finds its data on the stack `top`, and never returns. `unreachable` follows it. */
  | "syscallOnStack"
  /**
   * (number, flags, top, a, b, c, code, argument), all `i64`: a system call with five arguments that starts a thread on
   * the stack `top`. The thread calls `code(argument)`, which does not return. The caller gets the call's result.
   */
  | "cloneThread"
  /**
   * (block). Gives the address of this thread's block of task data, and makes `block` take its place. A function that
   * holds this operation uses no task data itself, and those that it calls are never inlined.
   */
  | "swapTaskData";

/**
 * The operations by which threads communicate. All but `pause` act on an aligned `i32`, and the optimiser moves no access
 * across any of them.
 */
export type AtomicOp =
  /** (address). Acquires: no later access of this thread takes effect before it. */
  | "load"
  /** (address, value). Releases: every earlier access of this thread takes effect before it. */
  | "store"
  /** (address, value). This and the next two both acquire and release, and give the old value. */
  | "exchange"
  | "add"
  /** (address, expected, value). Stores only if the old value is the expected one, and never fails otherwise. */
  | "compareExchange"
  /** No operands. Tells the processor that the thread is spinning. */
  | "pause";

/** What each of the other operations carries beside its operands. */
export interface AuxOf {
  /** Signed at the value's width. */
  const: bigint;
  fconst: number;
  /** The parameter's index. Stands in the entry block. */
  param: number;
  address: Func | Data;
  /** The address of so many bytes of the frame, aligned to 8 and not initialised. Stands in the entry block. */
  slot: number;
  /** (address). */
  load: Access;
  /** (address, value). */
  store: Access;
  /** (arguments). Has the type `void`; the `result` values that directly follow it hold what it returns. */
  call: Func;
  /** (code, arguments). Carries the types that it returns. */
  callIndirect: readonly Scalar[];
  /** (call). The index of one of its results. */
  result: number;
  /**
   * (truth, arguments). Unless the truth holds, calls the function, which does not return. A safety check
   * thus needs no block of its own.
   */
  check: Func;
  /** An operation on vectors. */
  packed: PackedOp;
  atomic: AtomicOp;
  /** An offset into this thread's block of task data. `placeTaskData` makes it, after the optimiser has run. */
  taskAddress: number;
}

export type Op = PlainOp | keyof AuxOf;

/** All values have the same fields in the same order, which keeps the passes' property reads fast. */
interface Instruction<O extends Op, Aux> {
  /** Below the function's `valueCount`, so that a side table is an array. */
  id: number;
  op: O;
  type: Type;
  args: Value[];
  aux: Aux;
  block: Block;
  origin: Span | undefined;
}

export type Value = Instruction<PlainOp, undefined> | { [O in keyof AuxOf]: Instruction<O, AuxOf[O]> }[keyof AuxOf];
export type ValueOf<O extends keyof AuxOf> = Instruction<O, AuxOf[O]>;

export type Exit =
  | "jump"
  /** On `controls[0]`: to the first successor if it is true, else to the second. */
  | "branch"
  /** On `controls[0]`: to successor `i` if it equals `cases[i]`, else to the last. */
  | "switch"
  /** `controls` are the results. */
  | "return"
  | "unreachable";

export interface Block {
  /** Below the function's `blockCount`. */
  id: number;
  /** In the order in which they run. */
  values: Value[];
  exit: Exit;
  controls: Value[];
  cases: readonly bigint[];
  /** Without duplicates: a second edge to the same block must go through a block of its own. */
  successors: Block[];
  predecessors: Block[];
  /** Set on the header of a loop that is a fallback: it seldom runs. */
  isCold: boolean;
  /** The place in the source that the exit comes from. */
  origin: Span | undefined;
}

export interface Func {
  readonly kind: "function";
  /**
   * Any text, unique in the module. For an exported or external function it is the linker's symbol, with an optional
   * `#` and number. That suffix lets one C function be declared several times, with different signatures.
   */
  readonly name: string;
  params: readonly Scalar[];
  results: readonly Scalar[];
  /** Exported and external functions follow the target's C calling convention. External ones have no blocks. */
  linkage: "internal" | "exported" | "external";
  /** An external function that stands for any code of C's: its first argument is the address to call. */
  takesCode: boolean;
  /** Its first argument, after any code, is where a struct is to be returned. A convention may have a register for that. */
  takesResultAddress: boolean;
  inline: "auto" | "always" | "never";
  noReturn: boolean;
  /** Seldom called: paths that lead to it are laid out of the way. */
  isCold: boolean;
  /**
   * Marks an allocator. Both kinds return new memory that nothing else points to, may run the collector, and change
   * nothing else that the program can load. `allocate` takes the size in bytes first and returns zeroed memory;
   * `reallocate` may copy from what its arguments point to.
   */
  role: "allocate" | "reallocate" | undefined;
  /** The first is the entry, which has no predecessors. */
  blocks: Block[];
  valueCount: number;
  blockCount: number;
  origin: Span | undefined;
  /** Written in the standard library. Inlined into a program's own code, it takes the origin of the call. */
  isStandard: boolean;
}

export type DataPart =
  | { readonly kind: "bytes"; readonly bytes: Uint8Array }
  | { readonly kind: "zeros"; readonly size: number }
  /**
   * An 8-byte pointer, or for task data, its offset in the block. Writable data is read through one only by the collector
   * or after a `keepAlive`, and is written through one only before a task starts.
   */
  | { readonly kind: "address"; readonly target: Func | Data };

export interface Data {
  readonly kind: "data";
  /** Any text, unique in the module. */
  readonly name: string;
  readonly align: number;
  readonly isWritable: boolean;
  /** In a module with tasks, each thread has a copy of all the writable data but this. */
  readonly isShared?: boolean;
  parts: DataPart[];
}

/** What a module with tasks knows of its task data, the writable data that each thread has its own block of. */
export interface TaskData {
  /** These two stand first and last in the block, so their addresses tell where it lies and how large it is. */
  readonly start: Data;
  readonly end: Data;
  /** The block of the first thread. It is shared data, and empty until the data is placed. */
  readonly mainBlock: Data;
  /** Where each datum lies in a block, once it is placed. */
  readonly offsets: Map<Data, number>;
}

export interface Module {
  /** Without one, it is for the default target. */
  readonly target?: Target;
  functions: Func[];
  data: Data[];
  /**
   * Where a static executable starts: it takes the stack pointer that the kernel gave, and does not return. A module
   * without one is linked with C, and entered through its exported functions.
   */
  entry: Func | undefined;
  /** In a debug build, an empty table that the back end fills with the place of each call. */
  callTable: Data | undefined;
  /** In an object, the address of a function that the loader calls last, when it unloads the object or the process exits. */
  destructor?: Data | undefined;
  /** The files of the shared libraries that `std/` has called into. */
  libraries?: readonly string[];
  debug?: DebugInfo | undefined;
  /** For tools, which light an inlined function with its call. */
  readonly notesInlining?: boolean | undefined;
  /** Whether foreign code is given the address of a function, which it may call during any call of its own. */
  readonly handsOutCode?: boolean;
  /** In a build for coverage, the place in the source that each counter stands for. */
  readonly counted?: readonly Span[] | undefined;
  /** Set if the program may run on several threads. */
  tasks?: TaskData | undefined;
}
