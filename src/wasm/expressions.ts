/** Instruction selection for expression trees: code that leaves a value on the operand stack. */
import { unsigned } from "../ir/evaluate.js";
import type { Access, Cell, Value } from "../ir/ir.js";
import { unreachable } from "../source/invariant.js";
import { divideSigned, multiplyHigh, swapBytes } from "./arithmetic.js";
import type { Code } from "./code.js";
import type { Frame } from "./frame.js";
import type { FunctionContext } from "./function.js";
import { NULL_GUARD_BYTES } from "./memory.js";
import type { FloatType, IntegerType, ValueType } from "./module.js";
import type { AccessOpcode, PlainOpcode } from "./opcodes.js";
import { staticAddressOf, taskOffsetOf } from "./trees.js";
import { selectPacked } from "./vectors.js";

const INTEGER_BINARY = {
  offset: "add",
  add: "add",
  sub: "sub",
  mul: "mul",
  and: "and",
  or: "or",
  xor: "xor",
  udiv: "div_u",
  srem: "rem_s",
  urem: "rem_u",
  shl: "shl",
  sar: "shr_s",
  shr: "shr_u",
  rotl: "rotl",
} as const;

const FLOAT_OPERATIONS = {
  fadd: "add",
  fsub: "sub",
  fmul: "mul",
  fdiv: "div",
  fneg: "neg",
  fabs: "abs",
  fsqrt: "sqrt",
  feq: "eq",
  fne: "ne",
  flt: "lt",
  fle: "le",
} as const;

/** Each with its opposite. */
const INTEGER_TESTS = {
  eq: ["eq", "ne"],
  ne: ["ne", "eq"],
  slt: ["lt_s", "ge_s"],
  sle: ["le_s", "gt_s"],
  ult: ["lt_u", "ge_u"],
  ule: ["le_u", "gt_u"],
} as const;

const REINTERPRET = {
  i32: "i32.reinterpret_f32",
  i64: "i64.reinterpret_f64",
  f32: "f32.reinterpret_i32",
  f64: "f64.reinterpret_i64",
} as const;

const NARROW_LOADS = { i8: "i32.load8_s", u8: "i32.load8_u", i16: "i32.load16_s", u16: "i32.load16_u" } as const;

function isIntegerTest(op: string): op is keyof typeof INTEGER_TESTS {
  return op in INTEGER_TESTS;
}

export function integerType(type: string): IntegerType {
  return type === "i64" ? "i64" : "i32";
}

function floatType(type: string): FloatType {
  return type === "f64" ? "f64" : "f32";
}

export class Expressions {
  readonly code: Code;

  constructor(
    readonly context: FunctionContext,
    readonly frame: Frame,
  ) {
    this.code = context.code;
  }

  /** Pushes an operand. An integer may be asked for in the other width: its low half, or zero-extended. */
  push(value: Value, wanted: ValueType = this.context.typeOf(value)): void {
    const { code, context } = this;
    if (value.op === "const") return void code.integer(integerType(wanted), unsigned(value.type, value.aux));
    const address = this.#staticAddress(value);
    if (address !== undefined) return void code.integer(integerType(wanted), address);
    const taskOffset = taskOffsetOf(value);
    if (taskOffset !== undefined) return void this.#pushTaskAddress(taskOffset, integerType(wanted));
    if (value.op === "slot") {
      this.frame.address(this.frame.offsetOf(value));
      return void this.#convert("i32", wanted);
    }
    if (context.trees.isLocal(value)) this.frame.get(value);
    else this.compute(value);
    this.#convert(context.typeOf(value), wanted);
  }

  /** Pushes what is not zero exactly if the truth value is `sense`. */
  condition(truth: Value, sense: boolean): void {
    if (this.context.trees.isLocal(truth) || !isIntegerTest(truth.op)) {
      this.push(truth);
      if (!sense) this.code.plain("i32.eqz");
      return;
    }
    const [left, right] = truth.args;
    const type = integerType(left.type);
    const test = INTEGER_TESTS[truth.op][sense ? 0 : 1];
    const isZero = right.op === "const" && right.aux === 0n;
    this.push(left, type);
    if (isZero && test === "eq") this.code.plain(`${type}.eqz`);
    else if (!(isZero && test === "ne" && type === "i32")) this.#apply(`${type}.${test}`, right, type);
  }

  /** Pushes the base of an access, and gives the offset to put in the instruction. */
  base(address: Value, { offset, region }: Access): number {
    const { code } = this;
    const fixed = this.#staticAddress(address);
    if (fixed !== undefined) {
      code.integer("i32", fixed + offset);
      return 0;
    }
    const taskOffset = taskOffsetOf(address);
    if (taskOffset !== undefined && taskOffset + offset >= 0) {
      this.frame.taskData("i32");
      return taskOffset + offset;
    }
    if (address.op === "slot" && offset >= 0) {
      this.frame.address(0);
      return this.frame.offsetOf(address) + offset;
    }
    this.push(address, "i32");
    if (offset >= 0 && (offset < NULL_GUARD_BYTES || region.isField)) return offset;
    code.withConstant("i32", "add", offset);
    return 0;
  }

  /** Computes a value from its operands, in its own type. */
  compute(value: Value): void {
    const { code, context } = this;
    const outerOrigin = code.origin;
    code.origin = value.origin ?? outerOrigin;
    this.#select(value, context.typeOf(value));
    code.origin = outerOrigin;
  }

  #select(value: Value, type: ValueType): void {
    const { code } = this;
    const [first, second] = value.args;
    const integer = integerType(type);
    switch (value.op) {
      case "offset":
      case "add":
      case "sub":
      case "mul":
      case "and":
      case "or":
      case "xor":
      case "udiv":
      case "srem":
      case "urem":
      case "shl":
      case "sar":
      case "shr":
      case "rotl":
        this.push(first, type);
        this.#apply(`${integer}.${INTEGER_BINARY[value.op]}`, second, type);
        break;
      case "sdiv":
        this.#pushAll(value.args);
        divideSigned(this.context, integer, second.op !== "const" || second.aux === -1n);
        break;
      case "smulh":
      case "umulh":
        this.#pushAll(value.args);
        multiplyHigh(this.context, integer, value.op === "smulh");
        break;
      case "eq":
      case "ne":
      case "slt":
      case "sle":
      case "ult":
      case "ule":
        this.push(first);
        this.#apply(`${integerType(first.type)}.${INTEGER_TESTS[value.op][0]}`, second, integerType(first.type));
        break;
      case "fadd":
      case "fsub":
      case "fmul":
      case "fdiv":
      case "fneg":
      case "fabs":
      case "fsqrt":
      case "feq":
      case "fne":
      case "flt":
      case "fle":
        this.#pushAll(value.args);
        code.plain(`${floatType(first.type)}.${FLOAT_OPERATIONS[value.op]}`);
        break;
      case "neg":
        code.integer(integer, 0);
        this.#apply(`${integer}.sub`, first, type);
        break;
      case "not":
        this.push(first, type);
        code.withConstant(integer, "xor", -1);
        break;
      case "ctz":
      case "clz":
      case "popcnt":
        this.#apply(`${integer}.${value.op}`, first, type);
        break;
      case "bswap":
        this.push(first, type);
        swapBytes(this.context, integer);
        break;
      case "sext8":
      case "sext16":
        this.#apply(value.op === "sext8" ? "i32.extend8_s" : "i32.extend16_s", first, type);
        break;
      case "zext8":
      case "zext16":
        this.push(first);
        code.withConstant("i32", "and", value.op === "zext8" ? 0xff : 0xffff);
        break;
      case "sext":
        this.push(first);
        if (type === "i64") code.plain("i64.extend_i32_s");
        break;
      case "zext":
      case "trunc":
      case "copy":
        this.push(first, type);
        break;
      case "itof":
        this.#apply(`${floatType(type)}.convert_${integerType(first.type)}_s`, first);
        break;
      case "ftoisat":
        this.#apply(`${integer}.trunc_sat_${floatType(first.type)}_s`, first);
        break;
      case "fconvert":
        this.#apply(type === "f64" ? "f64.promote_f32" : "f32.demote_f64", first);
        break;
      case "bitcast":
        this.#apply(REINTERPRET[type === "f32" || type === "f64" ? type : integer], first);
        break;
      case "select":
        this.push(second, type);
        this.push(value.args[2], type);
        this.condition(first, true);
        code.plain("select");
        break;
      case "fconst":
        code.add({ kind: "float", op: `${floatType(type)}.const`, value: value.aux });
        break;
      case "load":
        code.access(loadOf(value.aux.cell, type), this.base(first, value.aux));
        break;
      case "packed":
        selectPacked(this.context, value, (operand) => this.push(operand));
        break;
      case "const":
      case "address":
      case "taskAddress":
      case "slot":
        this.push(value, type);
        break;
      case "flushedStack":
        this.frame.getGlobal("stack_pointer");
        this.#convert("i32", type);
        break;
      case "framePointer":
        this.frame.address(0);
        this.#convert("i32", type);
        break;
      case "ftoi":
      case "syscall":
      case "callForeign":
      case "syscallOnStack":
      case "cloneThread":
        throw new Error(`WebAssembly has no \`${value.op}\``);
      case "phi":
      case "param":
      case "result":
      case "store":
      case "call":
      case "callIndirect":
      case "check":
      case "copyBytes":
      case "fillBytes":
      case "keepAlive":
      case "prefetch":
      case "switchStack":
      case "atomic":
      case "swapTaskData":
        throw new Error(`\`${value.op}\` is not an expression`);
      default:
        unreachable(value);
    }
  }

  #staticAddress(value: Value): number | undefined {
    const found = staticAddressOf(value);
    return found && this.context.program.addressOf(found[0]) + found[1];
  }

  #pushTaskAddress(offset: number, type: IntegerType): void {
    this.frame.taskData(type);
    if (offset !== 0) this.code.withConstant(type, "add", offset);
  }

  #pushAll(operands: readonly Value[]): void {
    for (const operand of operands) this.push(operand);
  }

  /** Pushes the last operand of an instruction, then the instruction. */
  #apply(op: PlainOpcode, operand: Value, type?: ValueType): void {
    this.push(operand, type);
    this.code.plain(op);
  }

  #convert(from: ValueType, to: ValueType): void {
    if (from !== to) this.code.plain(to === "i32" ? "i32.wrap_i64" : "i64.extend_i32_u");
  }
}

/** Memory is little-endian, so the low half of an `i64` lies at its address. */
function loadOf(cell: Cell, type: ValueType): AccessOpcode {
  return cell === "i8" || cell === "u8" || cell === "i16" || cell === "u16" ? NARROW_LOADS[cell] : `${type}.load`;
}
