/**
 * Checks and converts the values that pass between JavaScript and a library. src/lower/javascript.ts is the other side.
 */
import type { Scalar } from "./engine.js";
import type { Guest } from "./guest.js";

const ARRAYS = {
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
  i64: BigInt64Array,
  u64: BigUint64Array,
  f32: Float32Array,
  f64: Float64Array,
} as const;

export type NumberKind = keyof typeof ARRAYS;
export type ValueKind = NumberKind | `${NumberKind}[]` | "bool" | "string";

export interface Signature {
  /** The name of the module's export. */
  readonly symbol: string;
  readonly name: string;
  readonly parameters: readonly (readonly [name: string, kind: ValueKind])[];
  readonly result: ValueKind | "void";
}

/** An array or a typed array. */
export interface Sequence {
  length: number;
  [index: number]: Scalar;
}

export function elementOf(kind: ValueKind): NumberKind | undefined {
  return kind.endsWith("[]") ? (kind.slice(0, -2) as NumberKind) : undefined;
}

function isNumberKind(kind: ValueKind): kind is NumberKind {
  return kind in ARRAYS;
}

/** Gives the error's message its subject. */
type Subject = () => string;

function numberChecker(kind: NumberKind): (value: unknown, subject: Subject) => Scalar {
  const bits = BigInt(kind.slice(1));
  const least = kind[0] === "u" ? 0n : -(1n << (bits - 1n));
  const most = least + (1n << bits) - 1n;
  const [isFloat, isWide] = [kind[0] === "f", bits === 64n];
  // Comparing a number with a bigint is slow.
  const [low, high] = isWide ? [least, most] : [Number(least), Number(most)];
  return (value, subject) => {
    const isBig = typeof value === "bigint" && isWide && !isFloat;
    if (typeof value !== "number" && !isBig) throw new TypeError(`${subject()} must be a number`);
    if (isFloat) return value;
    if (!(isBig || Number.isInteger(value)) || value < low || value > high) {
      throw new RangeError(`${subject()} must be an integer from ${least} to ${most}, but is ${value}`);
    }
    return isWide ? BigInt(value) : value;
  };
}

/**
 * Makes the function that checks an argument. It gives what to pass, and adds to `contents` what the library fetches.
 */
export function sender(kind: ValueKind, subject: string): (value: unknown, contents: Uint8Array[]) => Scalar {
  const named = (): string => subject;
  const refuse = (what: string): never => {
    throw new TypeError(`${subject} must be ${what}`);
  };
  if (kind === "bool") return (value) => (typeof value === "boolean" ? Number(value) : refuse("a boolean"));
  if (isNumberKind(kind)) {
    const check = numberChecker(kind);
    return (value) => check(value, named);
  }
  const element = elementOf(kind);
  if (element === undefined) {
    return (value, contents) => {
      const bytes = new TextEncoder().encode(typeof value === "string" ? value : refuse("a string"));
      contents.push(bytes);
      return bytes.length;
    };
  }
  const check = numberChecker(element);
  const Typed = ARRAYS[element];
  return (value, contents) => {
    const isSequence = Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
    const given = isSequence ? (value as Sequence) : refuse("an array");
    if (given.length >= 2 ** 31) throw new RangeError(`${subject} is too long`);
    const typed = given instanceof Typed ? given : new Typed(given.length);
    if (typed !== given) {
      let index = 0;
      const inArray = (): string => `element ${index} of ${subject}`;
      for (; index < typed.length; index++) typed[index] = check(given[index], inArray);
    }
    contents.push(new Uint8Array(typed.buffer, typed.byteOffset, typed.byteLength));
    return typed.length;
  };
}

/** A view of an array in the library's memory. */
export function elementsAt(guest: Guest, kind: NumberKind, address: Scalar, length: Scalar): Sequence {
  return new ARRAYS[kind](guest.memory.buffer as ArrayBuffer, Number(address) >>> 0, Number(length));
}

/** Takes the scalars of a result off the front of `scalars`. */
export function receive(guest: Guest, kind: ValueKind, scalars: Scalar[]): unknown {
  const [first, second] = scalars.splice(0, kind === "bool" || isNumberKind(kind) ? 1 : 2);
  const element = elementOf(kind);
  if (element !== undefined) return Array.from(elementsAt(guest, element, first, second));
  if (kind === "string") return guest.text(Number(first), Number(second));
  if (kind === "bool") return first !== 0;
  if (kind === "u32") return Number(first) >>> 0;
  return kind === "u64" ? BigInt.asUintN(64, BigInt(first)) : first;
}

/** Shows the caller what a function did to its array. A typed array cannot change its length, and keeps its type. */
export function writeBack(array: Sequence, now: Sequence, sent: Uint8Array, kind: NumberKind): void {
  const Typed = ARRAYS[kind];
  const before = new Typed(sent.buffer as ArrayBuffer, sent.byteOffset, sent.length / Typed.BYTES_PER_ELEMENT);
  const isPlain = Array.isArray(array);
  const convert = isPlain ? (value: Scalar): Scalar => value : typeof array[0] === "bigint" ? BigInt : Number;
  if (isPlain && array.length !== now.length) array.length = now.length;
  for (let index = 0; index < Math.min(array.length, now.length); index++) {
    if (!Object.is(before[index], now[index])) array[index] = convert(now[index]);
  }
}
