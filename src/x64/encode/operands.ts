/** The layout that most instructions share: prefixes, REX, opcode, ModRM, SIB, displacement and immediate. */

import type { Data, Func } from "../../ir/ir.js";
import type { Label, Memory, Size } from "../../machine/instruction.js";
import { NO_REGISTER, type Register } from "../../machine/registers.js";
import { ByteWriter } from "../../source/bytes.js";
import { RBP, RSP } from "../instruction.js";

/** An opcode's bytes as the manuals list them, in one number: `0xf20f58` is a prefix, the escape `0f`, and `58`. */
export type Opcode = number;

const OPERAND_SIZE_PREFIX = 0x66;
const ESCAPE = 0x0f;

/** In the order of their codes in VEX. A long escape goes by its second byte. */
const VEX_PREFIXES = [0, 0x66, 0xf3, 0xf2];
const VEX_ESCAPES = [ESCAPE, 0x38, 0x3a];

const REX = 0x40;
export const REX_W = 0x48;
const REX_R = 0x44;
const REX_X = 0x42;
const REX_B = 0x41;

const NO_DISPLACEMENT = 0x00;
const DISPLACEMENT_8 = 0x40;
const DISPLACEMENT_32 = 0x80;
const DIRECT = 0xc0;

/** The codes of rsp and rbp mean something else in some fields. */
const HAS_SIB = RSP;
const NO_INDEX = RSP;
const NO_BASE = RBP;
const RIP_RELATIVE = RBP;

export function fitsInByte(value: number): boolean {
  return value >= -128 && value <= 127;
}

/** Without a REX prefix, the codes of spl, bpl, sil and dil would mean ah, ch, dh and bh. */
export function rexForByte(operand: Register | Memory | Label): number {
  return typeof operand === "number" && operand >= 4 ? REX : 0;
}

function rexIfHigh(register: Register, bit: number): number {
  return register !== NO_REGISTER && register & 8 ? bit : 0;
}

export class CodeWriter extends ByteWriter {
  /** What the latest instruction names by its distance from the instruction's end. Whoever resolves it clears it. */
  target: Func | Data | Label | undefined;
  /** Where the four bytes of that distance lie. */
  targetField = 0;
  targetDisplacement = 0;
  /** Set to give the next instruction a VEX prefix, which names this register. It is 0 where there is none to name. */
  vexSource: Register | undefined;

  distanceTo(target: Func | Data | Label, displacement = 0): void {
    this.target = target;
    this.targetField = this.length;
    this.targetDisplacement = displacement;
    this.int32(0);
  }

  opcode(opcode: Opcode, size: Size, rex = 0): void {
    const allRex = size === 8 ? rex | REX_W : rex;
    const hasLongEscape = ((opcode >>> 16) & 0xff) === ESCAPE;
    const prefix = opcode >>> (hasLongEscape ? 24 : 16);
    if (this.vexSource !== undefined) {
      this.#vex(prefix, hasLongEscape ? (opcode >>> 8) & 0xff : ESCAPE, allRex, this.vexSource, size === 32);
    } else {
      if (size === 2) this.byte(OPERAND_SIZE_PREFIX);
      if (prefix !== 0) this.byte(prefix);
      if (allRex !== 0) this.byte(allRex);
      if (hasLongEscape) this.byte(ESCAPE);
      if (opcode > 0xff) this.byte(opcode >>> 8);
    }
    this.byte(opcode);
  }

  /** VEX holds the prefix, the escape and REX in two or three bytes. Its registers' bits are inverted. */
  #vex(prefix: number, map: number, rex: number, source: Register, isWide: boolean): void {
    const last = ((~source & 15) << 3) | (isWide ? 4 : 0) | VEX_PREFIXES.indexOf(prefix);
    const extensions = (~rex & 7) << 5;
    if (map === ESCAPE && (rex & (REX_W | REX_X | REX_B) & ~REX) === 0) {
      this.byte(0xc5);
      this.byte((extensions & 0x80) | last);
    } else {
      this.byte(0xc4);
      this.byte(extensions | (VEX_ESCAPES.indexOf(map) + 1));
      this.byte(((rex & 8) << 4) | last);
    }
    this.vexSource = undefined;
  }

  /** For the opcodes whose low three bits name a register. */
  opcodeWithRegister(opcode: Opcode, size: Size, register: Register): void {
    this.opcode(opcode | (register & 7), size, rexIfHigh(register, REX_B) | (size === 1 ? rexForByte(register) : 0));
  }

  /** `field` is a register or a digit that extends the opcode. */
  opcodeWithOperands(opcode: Opcode, size: Size, field: number, operand: Register | Memory | Label, rex = 0): void {
    const fieldRex = rex | rexIfHigh(field, REX_R);
    const fieldBits = (field & 7) << 3;
    if (typeof operand === "number") {
      this.opcode(opcode, size, fieldRex | rexIfHigh(operand, REX_B) | (size === 1 ? rexForByte(operand) : 0));
      this.byte(DIRECT | fieldBits | (operand & 7));
      return;
    }
    const target = operand.kind === "label" ? operand : operand.symbol;
    if (target !== undefined) {
      this.opcode(opcode, size, fieldRex);
      this.byte(fieldBits | RIP_RELATIVE);
      this.distanceTo(target, operand.kind === "label" ? 0 : operand.displacement);
    } else if (operand.kind === "memory") {
      this.#opcodeWithAddress(opcode, size, fieldRex, fieldBits, operand);
    }
  }

  /** At most four bytes, which the processor extends by their sign. */
  immediate(size: Size, value: number): void {
    if (size === 1) this.byte(value);
    else if (size === 2) this.int16(value);
    else this.int32(value);
  }

  #opcodeWithAddress(opcode: Opcode, size: Size, rex: number, fieldBits: number, memory: Memory): void {
    let { base, index, scale } = memory;
    // An address with no base takes a long displacement, so `[i]` and `[i + i]` are shorter than `[i*1]` and `[i*2]`.
    if (base === NO_REGISTER && scale <= 2) {
      base = index;
      if (scale === 1) index = NO_REGISTER;
      scale = 1;
    }
    this.opcode(opcode, size, rex | rexIfHigh(base, REX_B) | rexIfHigh(index, REX_X));

    const { displacement } = memory;
    const indexBits = index === NO_REGISTER ? NO_INDEX << 3 : ((31 - Math.clz32(scale)) << 6) | ((index & 7) << 3);
    if (base === NO_REGISTER) {
      this.byte(fieldBits | HAS_SIB);
      this.byte(indexBits | NO_BASE);
      this.int32(displacement);
      return;
    }
    let mode = fitsInByte(displacement) ? DISPLACEMENT_8 : DISPLACEMENT_32;
    if (displacement === 0 && (base & 7) !== NO_BASE) mode = NO_DISPLACEMENT;
    if (index === NO_REGISTER && (base & 7) !== HAS_SIB) {
      this.byte(mode | fieldBits | (base & 7));
    } else {
      this.byte(mode | fieldBits | HAS_SIB);
      this.byte(indexBits | (base & 7));
    }
    if (mode === DISPLACEMENT_8) this.byte(displacement);
    else if (mode === DISPLACEMENT_32) this.int32(displacement);
  }
}
