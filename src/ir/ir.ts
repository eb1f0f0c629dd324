/**
 * The intermediate representation: functions of basic blocks in SSA form. It knows no source language.
 *
 * There are no aggregates. A front end splits them into scalars, and a function takes and returns any number of those.
 * Addresses are `i64`. Truth values are `i32` holding 0 or 1. Integers narrower than 32 bits live in an `i32`, extended
 * by their own sign. No operation is undefined, except as its entry below says.
 */
import type { Span } from "../source/file.js";
import type { Target } from "../target.js";
import type { DebugInfo } from "./debug.js";
import type { PackedOp } from "./packed.js";

export type Scalar = "i32" | "i64" | "f32" | "f64";
/** A `v128` is 16 bytes, which each operation divides into lanes as it likes. No function takes or returns one. */
export type Type = Scalar | "v128" | "void";

/** How a scalar lies in memory. Narrow loads extend to `i32`; narrow stores truncate. */
export type ScalarCell = Scalar | "i8" | "u8" | "i16" | "u16";
/** A vector need not be aligned. */
export type Cell = ScalarCell | "v128";

/**
 * A class of memory locations. Regions form two trees, under `ANYWHERE` and `SEALED`, and two accesses can overlap only
 * if the region of one is that of the other or an ancestor of it.
 */
export interface Region {
  readonly name: string;
  readonly parent: Region | undefined;
  /** Written only while its object is being built, before any load of it: a loaded value never goes stale. */
  readonly isFrozen: boolean;
  /** Every integer loaded from it is zero or more, as a length is. */
  readonly isNonNegative?: boolean;
  /**
   * It lies at a fixed place in a heap object and is accessed from the object's address. Unless that is a constant or
   * `isNullable` is set, it leads to such an object wherever it is available, whatever the tests before the access say.
   */
  readonly isField?: boolean;
  /** The address of this field's object may also be null. */
  readonly isNullable?: boolean;
  /** It lies in the elements of objects that have fewer than 2^31, and is accessed by an `offset` of whole elements. */
  readonly isElement?: boolean;
  /**
   * The pointer in this field leads to as many elements, `stride` bytes apart, as the field `length` counts. No other
   * object's field leads to any of them, and code that changes the pointer makes no more use of the old one.
   */
  elements?: Elements | undefined;
}

export interface Elements {
  readonly length: Access;
  readonly stride: number;
  /** Whether they are arrays in their turn. */
  readonly areRows: boolean;
}

/** All that an unchecked pointer, a system call or a copy of bytes can reach. */
export const ANYWHERE: Region = { name: "anywhere", parent: undefined, isFrozen: false };

/** Above the regions that only their own loads and stores reach. No access names it. */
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
  /** The divisor is never zero. The least value over -1 wraps, with remainder 0. */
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

/** The count is an `i32`, taken modulo the width of the first operand. */
export type ShiftOp = "shl" | "sar" | "shr" | "rotl";

/** Give a truth value. With a NaN, only `fne` holds. Swap the operands for "greater". */
export type CompareOp = "eq" | "ne" | "slt" | "sle" | "ult" | "ule" | "feq" | "fne" | "flt" | "fle";

export type UnaryOp =
  | "neg"
  | "not"
  | "fneg"
  | "fabs"
  | "fsqrt"
  /** Count trailing and leading zeros, in the operand's type. The operand is never zero. */
  | "ctz"
  | "clz"
  /** Extend the low bits of an `i32` within it. */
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
  /** The same, but NaN gives zero, and a value out of range the nearest integer. A target has one of the two. */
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
   * (address, i64 bytes). Unlike `add` it tells which operand is the pointer. The collector sees only addresses inside
   * an object, so while an object is in use, no pass may leave an address outside it as the only way to reach it.
   */
  | "offset"
  /**
   * (address). Keeps the object, and all that it points to, from being collected before this point, for the sake of
   * pointers that the collector cannot see. It takes no instruction.
   */
  | "keepAlive"
  /** (to, from, i64 bytes), as C's `memmove` but never overlapping with `to` above `from`. Writes anywhere. */
  | "copyBytes"
  /** (to, i32 byte, i64 count). Writes anywhere. */
  | "fillBytes"
  /** (number, up to six more), all `i64`. Reads and writes anywhere. */
  | "syscall"
  /** (code, a, b), all `i64`: calls C code outside the module, which calls nothing back. Reads and writes anywhere. */
  | "callForeign"
  /** The stack pointer, at a point where all that the callers hold in registers lies on the stack above it. */
  | "flushedStack"
  /** The frame pointer, in a build that keeps the chain of frames. */
  | "framePointer"
  /** (top, code, argument): calls `code(argument)` on another stack, never to return. `unreachable` follows it. */
  | "switchStack";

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
  /** (arguments). Has the type `void`; `result`s right behind it pick up what it returns. */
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
  /** No block stands here twice: edges that would coincide go through blocks of their own. */
  successors: Block[];
  predecessors: Block[];
  /** Set on the header of a loop that is a fallback: it seldom runs. */
  isCold: boolean;
  /** Where the exit comes from. */
  origin: Span | undefined;
}

export interface Func {
  readonly kind: "function";
  /**
   * Any text, unique in the module. Unless the linkage is internal it is the symbol, perhaps with a `#` and a number
   * after it: each declaration of one C function is a function here, with a signature of its own.
   */
  readonly name: string;
  params: readonly Scalar[];
  results: readonly Scalar[];
  /** Exported and external functions follow the System V convention. External ones have no blocks. */
  linkage: "internal" | "exported" | "external";
  inline: "auto" | "always" | "never";
  noReturn: boolean;
  /** Seldom called: paths that lead to it are laid out of the way. */
  isCold: boolean;
  /**
   * Both roles return new memory that nothing else points to, and change nothing else that the program can load.
   * `allocate` takes the size in bytes first and returns zeros; `reallocate` may copy from what its arguments point to.
   * Both may run the collector.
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
  /** Eight bytes. If the target is writable data, only the collector follows it, to read. */
  | { readonly kind: "address"; readonly target: Func | Data };

export interface Data {
  readonly kind: "data";
  /** Any text, unique in the module. */
  readonly name: string;
  readonly align: number;
  readonly isWritable: boolean;
  parts: DataPart[];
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
  debug?: DebugInfo | undefined;
}
