/** Questions about single values, and the ways to change one in place. */
import { CELL_SIZE } from "../ir/builder.js";
import { isTaskData } from "../ir/data.js";
import { bitLength, widthOf } from "../ir/evaluate.js";
import type { Block, Cell, Func, Op, PlainOp, Value } from "../ir/ir.js";

/** Makes a value compute something else. Its users need no change. */
export function become(value: Value, op: PlainOp, args: Value[]): void {
  value.op = op;
  value.args = args;
  value.aux = undefined;
}

/** Values keep no list of their users, so a replaced value becomes a `copy`, which dead code elimination removes. */
export function replace(value: Value, by: Value): void {
  become(value, "copy", [by]);
}

export function resolve(value: Value): Value {
  if (value.op !== "copy") return value;
  let source = value.args[0];
  while (source.op === "copy") source = source.args[0];
  value.args[0] = source;
  return source;
}

export function resolveAll(values: Value[]): void {
  for (let index = 0; index < values.length; index++) {
    if (values[index].op === "copy") values[index] = resolve(values[index]);
  }
}

export function append(block: Block, value: Value): void {
  value.block = block;
  block.values.push(value);
}

export function integerOf(value: Value): bigint | undefined {
  return value.op === "const" ? value.aux : undefined;
}

export function isConstant({ op }: Value): boolean {
  return op === "const" || op === "fconst" || op === "address";
}

/** Whether the value is an address that differs from thread to thread, in a module with tasks. */
export function isTaskDataAddress(value: Value): boolean {
  return value.op === "address" && value.aux.kind === "data" && isTaskData(value.aux);
}

/** What an operation may do beside giving a result, which decides whether it may move, be shared or be dropped. */
export type Behaviour =
  /** A function of its operands that may run anywhere. */
  | "pure"
  /** A function of its operands that is undefined for a divisor of zero, so it must stay behind the test that rules that out. */
  | "partial"
  /** It stays where it is, but may be dropped if nothing uses it. */
  | "pinned"
  | "effect";

export function behaviourOf(op: Op): Behaviour {
  switch (op) {
    case "phi":
    case "load":
    case "result":
    case "param":
    case "slot":
    case "flushedStack":
    case "framePointer":
      return "pinned";
    case "store":
    case "call":
    case "check":
    case "keepAlive":
    case "prefetch":
    case "callIndirect":
    case "copyBytes":
    case "fillBytes":
    case "syscall":
    case "callForeign":
    case "switchStack":
    case "syscallOnStack":
    case "cloneThread":
    case "swapTaskData":
    case "atomic":
      return "effect";
    case "sdiv":
    case "srem":
    case "udiv":
    case "urem":
      return "partial";
    default:
      return "pure";
  }
}

export function isIntegerCompare(op: Op): op is "eq" | "ne" | "slt" | "sle" | "ult" | "ule" {
  return op === "eq" || op === "ne" || op === "slt" || op === "sle" || op === "ult" || op === "ule";
}

export function isCompare(op: Op): boolean {
  return isIntegerCompare(op) || op === "flt" || op === "fle" || op === "feq" || op === "fne";
}

/** The comparison that holds of the swapped operands exactly when this one fails. */
export const OPPOSITE = { eq: "ne", ne: "eq", slt: "sle", sle: "slt", ult: "ule", ule: "ult" } as const;

export function isCommutative(op: Op): boolean {
  return op === "add" || op === "mul" || op === "eq" || op === "ne" || op === "and" || op === "or" || op === "xor";
}

/** The role of the allocator that returned this value, if one did. */
export function allocatorOf(value: Value): Func["role"] {
  if (value.op !== "result" || value.aux !== 0) return undefined;
  const call = value.args[0];
  return call.op === "call" ? call.aux.role : undefined;
}

export function isNeverNull(value: Value): boolean {
  return value.op === "address" || value.op === "slot" || allocatorOf(value) === "allocate";
}

/** The extension that a load of each narrow cell performs. */
export const EXTENSION = { i8: "sext8", u8: "zext8", i16: "sext16", u16: "zext16" } as const;

export function isNarrow(cell: Cell): cell is keyof typeof EXTENSION {
  return CELL_SIZE[cell] < 4;
}

/** Known bits: how many of an integer's low bits may be set. It looks only a few operands deep. */
export function activeBits(value: Value, depth = 3): number {
  const width = widthOf(value.type);
  if (value.op === "const") return value.aux < 0n ? width : bitLength(value.aux);
  if (isCompare(value.op)) return 1;
  if (depth === 0) return width;
  const { args } = value;
  switch (value.op) {
    case "load":
      if (value.aux.cell === "u8") return 8;
      return value.aux.cell === "u16" ? 16 : value.aux.region.isNonNegative ? width - 1 : width;
    case "ctz":
    case "clz":
    case "popcnt":
      return 7;
    case "zext8":
      return 8;
    case "zext16":
      return 16;
    case "zext":
    case "trunc":
      return Math.min(32, activeBits(args[0], depth - 1));
    case "and":
      return Math.min(activeBits(args[0], depth - 1), activeBits(args[1], depth - 1));
    case "or":
    case "xor":
      return Math.max(activeBits(args[0], depth - 1), activeBits(args[1], depth - 1));
    case "select":
      return Math.max(activeBits(args[1], depth - 1), activeBits(args[2], depth - 1));
    case "shr":
      return args[1].op === "const" ? width - (Number(args[1].aux) & (width - 1)) : width;
    case "phi":
      return args.length > 4 ? width : args.reduce((most, arg) => Math.max(most, activeBits(arg, depth - 1)), 0);
    default:
      return width;
  }
}
