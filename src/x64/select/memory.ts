/** Selects loads, stores and operations on runs of bytes. */
import { CELL_SIZE } from "../../ir/builder.js";
import type { Cell, Value, ValueOf } from "../../ir/ir.js";
import { immediate } from "../code.js";
import { isFloat, setOf } from "../convention.js";
import { type Mnemonic, RAX, RCX, RDI, RSI, type Size } from "../instruction.js";
import type { Virtual } from "../steps.js";
import { accessed, isFoldableLoad, registerOrImmediate } from "./operands.js";
import { type Selection, sizeOf, smallConstant } from "./selection.js";

const LOADS: Readonly<Record<Cell, Mnemonic>> = {
  i8: "movsx8",
  u8: "movzx8",
  i16: "movsx16",
  u16: "movzx16",
  i32: "mov",
  i64: "mov",
  f32: "movss",
  f64: "movsd",
};

export function selectLoad(selection: Selection, load: ValueOf<"load">, result: Virtual): void {
  const size = isFloat(load.type) ? 0 : sizeOf(load.type);
  selection.compute(LOADS[load.aux.cell], size, result, accessed(selection, load));
}

export function selectStore(selection: Selection, store: ValueOf<"store">): void {
  const { cell } = store.aux;
  const size = CELL_SIZE[cell] as Size;
  let stored = store.args[1];
  if (selectUpdateInPlace(selection, store)) return;
  if (size === 1 && (stored.op === "zext8" || stored.op === "sext8")) stored = stored.args[0];
  const constant = stored.op === "fconst" && Object.is(stored.aux, 0) ? 0 : smallConstant(stored);
  if (constant !== undefined) {
    const unusedBits = Math.max(32 - size * 8, 0);
    selection.emit("mov", size, accessed(selection, store), immediate((constant << unusedBits) >> unusedBits));
  } else if (isFloat(stored.type)) {
    selection.emit(LOADS[cell], 0, accessed(selection, store), selection.register(stored));
  } else {
    selection.emit("mov", size, accessed(selection, store), selection.register(stored));
  }
}

/** Selects `op [place], operand` for a store of `load(place) op operand`, if this is one. */
function selectUpdateInPlace(selection: Selection, store: ValueOf<"store">): boolean {
  const stored = store.args[1];
  const { op } = stored;
  if (op !== "add" && op !== "sub" && op !== "and" && op !== "or" && op !== "xor") return false;
  if (!selection.hasOneUse(stored)) return false;
  const readsPlace = (load: Value): boolean =>
    isFoldableLoad(selection, load) &&
    load.args[0] === store.args[0] &&
    load.aux.offset === store.aux.offset &&
    load.aux.cell === store.aux.cell;
  const [left, right] = stored.args;
  const operand = readsPlace(left) ? right : op !== "sub" && readsPlace(right) ? left : undefined;
  if (operand === undefined) return false;
  selection.emit(op, sizeOf(stored.type), accessed(selection, store), registerOrImmediate(selection, operand));
  return true;
}

export function selectByteRun(selection: Selection, value: Value): void {
  const copies = value.op === "copyBytes";
  const places = [RDI, copies ? RSI : RAX, RCX];
  selection.emit(copies ? "rep movsb" : "rep stosb", 0);
  selection.constrain(
    value.args.map((operand, index) => ({ value: selection.register(operand), place: places[index] })),
    setOf(...places),
  );
}
