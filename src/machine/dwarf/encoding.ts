/** The encodings that DWARF's sections have in common. */
import type { ByteWriter } from "../../source/bytes.js";

export const ADDRESS_SIZE = 8;

/** The operations of DWARF's stack machine. */
export const OPERATIONS = {
  address: 0x03,
  load: 0x06,
  constant: 0x10,
  duplicate: 0x12,
  subtract: 0x1c,
  multiply: 0x1e,
  plus: 0x23,
  skipUnlessZero: 0x28,
  skip: 0x2f,
  loadBytes: 0x94,
  objectAddress: 0x97,
};

const FIRST_REGISTER_PLUS = 0x70;

/** The operation that gives the sum of a general register and a constant. */
export function registerPlus(register: number, offset: number): number[] {
  return [FIRST_REGISTER_PLUS + register, ...signed(offset)];
}

/** Writes something behind its own length. */
export function withLength(out: ByteWriter, write: () => void): void {
  out.int32(0);
  const start = out.length;
  write();
  out.addToInt32(start - 4, out.length - start);
}

/** LEB128: seven bits a byte, the low ones first. */
export function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value % 0x80) | 0x80, ...unsigned(Math.floor(value / 0x80))];
}

export function signed(value: number | bigint): number[] {
  const whole = BigInt(value);
  const low = Number(whole & 0x7fn);
  return whole >= -0x40n && whole < 0x40n ? [low] : [low | 0x80, ...signed(whole >> 7n)];
}
