/** Loads elements that have gaps between them: whole vectors are read, and the gaps are squeezed out. */
import { CELL_SIZE } from "../../../ir/builder.js";
import type { Cell, Value, VectorType } from "../../../ir/ir.js";
import { type LaneBits, packedOp } from "../../../ir/packed.js";
import type { Cpu } from "../../../target.js";
import type { Packer } from "./packer.js";

/** Sizes are in bytes. The same shapes can be stored. */
export function canGather(cpu: Cpu, size: number, stride: number): boolean {
  if (stride === 3) return size === 1 && packedOp(cpu, "lookup", 8) !== undefined;
  return stride > size && (stride === 2 || stride === 4 || stride === 8);
}

/** Bytes stop at 16 bits, since whatever is done to them next is likely to need as many. */
export function gatheredBits(cell: Cell): LaneBits {
  return Math.max(8 * CELL_SIZE[cell], 16) as LaneBits;
}

/** `load` reads a vector so many bytes after the first element. */
export function gather(
  packer: Packer,
  cell: Cell,
  stride: number,
  part: number,
  load: (type: VectorType, offset: number) => Value,
): Value {
  const readBits = stride === 3 ? 32 : 8 * stride;
  const read = (index: number): Value => {
    if (stride !== 3) return load(packer.type, index * packer.bytes);
    // Each 16 bytes get four elements.
    const quartet = (at: number): Value => load("v128", 4 * stride * at);
    const bytes =
      packer.type === "v128" ? quartet(index) : packer.apply("join", 8, quartet(2 * index), quartet(2 * index + 1));
    return packer.apply(
      "lookup",
      8,
      bytes,
      packer.constant(32, (lane) => BigInt(stride * (lane % 4)) | ~0xffn),
    );
  };
  const lanes = (bits: LaneBits, index: number): Value => {
    if (bits === readBits) return read(index);
    const wide = (2 * bits) as LaneBits;
    return packer.apply(stride === 3 ? "ssat" : "trunc", wide, lanes(wide, 2 * index), lanes(wide, 2 * index + 1));
  };
  const vector = lanes(gatheredBits(cell), part);
  if (cell === "i8") return packer.shift("sar", 16, packer.shift("shl", 16, vector, 8), 8);
  return cell === "u8" && stride !== 3 ? packer.bitwise("and", vector, packer.splat(16, 0xffn)) : vector;
}
