/**
 * How C passes structs, under the System V ABI for x86-64 and under AAPCS64.
 *
 * The IR has only scalars, and a back end gives each the next register of its bank, or else the next word of the stack.
 * So a struct becomes the words or floats of its memory image. Those that C wants on the stack come last, as integers,
 * after enough padding to use up the integer registers.
 */
import { CELL_SIZE } from "../ir/builder.js";
import type { Scalar } from "../ir/ir.js";
import { fixedLengthOf, type Type } from "../types/model/type.js";
import type { Unit } from "./unit.js";

/** The scalar at an offset in the image of a struct. */
export interface Piece {
  readonly offset: number;
  readonly scalar: Scalar;
}

export interface Passing {
  /** The value itself, pieces of a struct, or the address of a copy. For a result, that of the room for it. */
  readonly kind: "scalars" | "pieces" | "address";
  readonly pieces: readonly Piece[];
}

/** A parameter in the IR. Padding has no source. */
export interface Position {
  readonly scalar: Scalar;
  readonly source?: { readonly argument: number; readonly piece: number };
}

export interface CSignature {
  readonly args: readonly Passing[];
  readonly result: Passing;
  /** They follow the address of the result, if that is passed. */
  readonly positions: readonly Position[];
  readonly params: readonly Scalar[];
  readonly results: readonly Scalar[];
  readonly takesResultAddress: boolean;
}

const WORD = 8;
const MOST_BYTES_IN_WORDS = 16;
const MOST_FLOATS_IN_AGGREGATE = 4;
const REGISTERS = {
  sysv: { integer: 6, float: 8 },
  aapcs64: { integer: 8, float: 8 },
  wasm: { integer: Infinity, float: Infinity },
} as const;

const ADDRESS: Passing = { kind: "address", pieces: [{ offset: 0, scalar: "i64" }] };

export function cSignatureOf(unit: Unit, types: readonly Type[], resultType: Type): CSignature {
  const { abi } = unit.program.target;
  const result = inRegisters(unit, resultType) ?? ADDRESS;
  const takesResultAddress = result.kind === "address";
  // AAPCS64 has a register of its own for the result's address.
  let takenIntegers = takesResultAddress && abi === "sysv" ? 1 : 0;
  const free: Record<Bank, number> = { ...REGISTERS[abi] };
  free.integer -= takenIntegers;
  const [registers, stack]: Position[][] = [[], []];
  const args = types.map((type, argument): Passing => {
    const wanted = inRegisters(unit, type) ?? (abi === "aapcs64" ? ADDRESS : undefined);
    const count = (bank: Bank): number => wanted?.pieces.filter(({ scalar }) => bankOf(scalar) === bank).length ?? 0;
    const positions = ({ pieces }: Passing, place: (scalar: Scalar) => Scalar): Position[] =>
      pieces.map(({ scalar }, piece) => ({ scalar: place(scalar), source: { argument, piece } }));
    if (wanted && BANKS.every((bank) => count(bank) <= free[bank])) {
      for (const bank of BANKS) free[bank] -= count(bank);
      takenIntegers += count("integer");
      registers.push(...positions(wanted, (scalar) => scalar));
      return wanted;
    }
    // System V lets a later, smaller argument have the registers that are left. AAPCS64 does not.
    for (const bank of abi === "aapcs64" ? BANKS : []) if (count(bank) > 0) free[bank] = 0;
    const passing: Passing =
      wanted && wanted.kind !== "pieces" ? wanted : { kind: "pieces", pieces: wordsOf(unit.layouts.of(type).size) };
    for (const position of positions(passing, (scalar) => (CELL_SIZE[scalar] === WORD ? "i64" : "i32")))
      stack.push(position);
    return passing;
  });
  const padding =
    stack.length === 0 ? [] : new Array<Position>(REGISTERS[abi].integer - takenIntegers).fill({ scalar: "i64" });
  const positions = [...registers, ...padding, ...stack];
  return {
    args,
    result,
    positions,
    params: [...(takesResultAddress ? ["i64" as const] : []), ...positions.map(({ scalar }) => scalar)],
    // System V hands the result's address back.
    results: takesResultAddress && abi !== "sysv" ? [] : result.pieces.map(({ scalar }) => scalar),
    takesResultAddress,
  };
}

const BANKS = ["integer", "float"] as const;
type Bank = (typeof BANKS)[number];

function bankOf(scalar: Scalar): Bank {
  return scalar === "f32" || scalar === "f64" ? "float" : "integer";
}

/** How it is passed if there are registers enough. Nothing if it never goes in registers. */
function inRegisters(unit: Unit, type: Type): Passing | undefined {
  const { size, scalars } = unit.layouts.of(type);
  if (type.kind !== "struct") return { kind: "scalars", pieces: scalars.map((scalar) => ({ offset: 0, scalar })) };
  if (size > MOST_FLOATS_IN_AGGREGATE * WORD) return undefined;
  const members = membersOf(unit, type, 0);
  if (unit.program.target.abi === "aapcs64") {
    const [{ scalar }] = members;
    const count = size / CELL_SIZE[scalar];
    const isHomogeneous = bankOf(scalar) === "float" && members.every((member) => member.scalar === scalar);
    if (isHomogeneous && count <= MOST_FLOATS_IN_AGGREGATE) {
      return {
        kind: "pieces",
        pieces: Array.from({ length: count }, (_, at) => ({ offset: at * CELL_SIZE[scalar], scalar })),
      };
    }
    return size > MOST_BYTES_IN_WORDS ? undefined : { kind: "pieces", pieces: wordsOf(size) };
  }
  if (size > MOST_BYTES_IN_WORDS) return undefined;
  const holdsOnlyFloats = (start: number): boolean =>
    members.every(({ offset, scalar }) => offset < start || offset >= start + WORD || bankOf(scalar) === "float");
  return {
    kind: "pieces",
    pieces: wordsOf(size).map(({ offset }) => ({ offset, scalar: holdsOnlyFloats(offset) ? "f64" : "i64" })),
  };
}

function wordsOf(size: number): Piece[] {
  return Array.from({ length: Math.ceil(size / WORD) }, (_, at) => ({ offset: at * WORD, scalar: "i64" }));
}

/** Its numbers and pointers, with those of each field of a union. */
function membersOf(unit: Unit, type: Type, offset: number): Piece[] {
  const { size, scalars, fields } = unit.layouts.of(type);
  if (type.kind !== "struct") return [{ offset, scalar: scalars[0] }];
  const length = fixedLengthOf(type);
  if (length !== undefined)
    return Array.from({ length }, (_, at) => membersOf(unit, type.parts[0], offset + (at * size) / length)).flat();
  return unit.program
    .fieldsOf(type)
    .flatMap((field, index) => membersOf(unit, field.type, offset + fields[index].offset));
}
