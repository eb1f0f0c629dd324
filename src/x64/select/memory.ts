/** Selects loads, stores and operations on runs of bytes. */

import { CELL_SIZE, isVector } from "../../ir/builder.js";
import type { Cell, Type, Value, ValueOf } from "../../ir/ir.js";
import { immediate } from "../../machine/code.js";
import { isFloat } from "../../machine/convention.js";
import type { Immediate, Size } from "../../machine/instruction.js";
import { setOf } from "../../machine/registers.js";
import { inRegisters } from "../../machine/select/calls.js";
import { storedValue, unrolledLength } from "../../machine/select/patterns.js";
import { sizeOf, smallConstant } from "../../machine/select/selection.js";
import type { Virtual } from "../../machine/steps.js";
import { type Mnemonic, packedSize, RAX, RCX, RDI, RSI } from "../instruction.js";
import type { Selection } from "../steps.js";
import { accessed, addressFor, sumOf } from "./operands.js";

const LOADS: Readonly<Record<Cell, Mnemonic>> = {
  i8: "movsx8",
  u8: "movzx8",
  i16: "movsx16",
  u16: "movzx16",
  i32: "mov",
  i64: "mov",
  f32: "movss",
  f64: "movsd",
  v128: "movups",
  v256: "movups",
};

/** Up to this length, plain moves are done before a string instruction has started. */
const MAX_UNROLLED_BYTES = 256;
const CHUNKS = [16, 8, 4, 2, 1] as const;

function isInSse(type: Type): boolean {
  return isFloat(type) || isVector(type);
}

function truncated(constant: number, size: Size): Immediate {
  const unusedBits = Math.max(32 - size * 8, 0);
  return immediate((constant << unusedBits) >> unusedBits);
}

export function selectLoad(selection: Selection, load: ValueOf<"load">, result: Virtual): void {
  const size = isInSse(load.type) ? packedSize(CELL_SIZE[load.aux.cell]) : sizeOf(load.type);
  selection.compute(LOADS[load.aux.cell], size, result, accessed(selection, load));
}

export function selectPrefetch(selection: Selection, address: Value): void {
  selection.emit("prefetcht0", 0, addressFor(selection, sumOf(selection, address, 0, true)));
}

export function selectStore(selection: Selection, store: ValueOf<"store">): void {
  const { cell } = store.aux;
  const size = CELL_SIZE[cell] as Size;
  const stored = storedValue(selection, store, size);
  if (selectUpdateInPlace(selection, store, stored)) return;
  const constant = stored.op === "fconst" && Object.is(stored.aux, 0) ? 0 : smallConstant(stored);
  if (constant !== undefined) {
    selection.emit("mov", size, accessed(selection, store), truncated(constant, size));
  } else if (isInSse(stored.type)) {
    selection.emit(LOADS[cell], packedSize(size), accessed(selection, store), selection.register(stored));
  } else {
    selection.emit("mov", size, accessed(selection, store), selection.register(stored));
  }
}

/** Selects `op [place], operand` for a store of `load(place) op operand`, if this is one. */
function selectUpdateInPlace(selection: Selection, store: ValueOf<"store">, stored: Value): boolean {
  const { op } = stored;
  if (op !== "add" && op !== "sub" && op !== "and" && op !== "or" && op !== "xor") return false;
  if (!selection.hasOneUse(stored)) return false;
  const readsPlace = (load: Value): boolean =>
    load.op === "load" &&
    selection.canMoveLoadHere(load) &&
    load.args[0] === store.args[0] &&
    load.aux.offset === store.aux.offset &&
    load.aux.cell === store.aux.cell;
  const [left, right] = stored.args;
  const operand = readsPlace(left) ? right : op !== "sub" && readsPlace(right) ? left : undefined;
  if (operand === undefined) return false;
  const size = CELL_SIZE[store.aux.cell] as Size;
  const constant = smallConstant(operand);
  const source = constant === undefined ? selection.register(operand) : truncated(constant, size);
  selection.emit(op, size, accessed(selection, store), source);
  return true;
}

export function selectByteRun(selection: Selection, value: Value): void {
  const copies = value.op === "copyBytes";
  const length = unrolledLength(value, MAX_UNROLLED_BYTES);
  if (length !== undefined) {
    unrollByteRun(selection, value.args[0], copies ? value.args[1] : undefined, length);
    return;
  }
  const places = [RDI, copies ? RSI : RAX, RCX];
  selection.emit(copies ? "rep movsb" : "rep stosb", 0);
  selection.constrain(inRegisters(selection, value.args, places), setOf(...places));
}

/** Copies from the lowest address up, or without a source stores zeros. */
function unrollByteRun(selection: Selection, to: Value, from: Value | undefined, length: number): void {
  const at = (address: Value, offset: number) => addressFor(selection, sumOf(selection, address, offset, true));
  const zeros = selection.temporary("v128", immediate(0));
  let offset = 0;
  for (const chunk of CHUNKS) {
    for (; offset + chunk <= length; offset += chunk) {
      const [op, size] = chunk === 16 ? (["movups", 0] as const) : (["mov", chunk] as const);
      const empty = chunk === 16 ? zeros : immediate(0);
      const source =
        from && selection.compute(op, size, selection.temporary(chunk === 16 ? "v128" : "i64"), at(from, offset));
      selection.emit(op, size, at(to, offset), source ?? empty);
    }
  }
}
