/** The fields of instructions that the linker fills in. The numbers are those of ELF for the Arm 64-bit Architecture. */
import type { Size } from "../../machine/instruction.js";
import type { RelocationType } from "../../machine/object/relocation.js";

/** The page of `adrp`, whatever the kernel's is. */
export const PAGE_BYTES = 4096;

function field(
  elfType: number,
  isRelative: boolean,
  bits: (target: number, address: number) => number,
): RelocationType {
  return {
    elfType,
    size: 4,
    isRelative,
    apply: (bytes, offset, target, address) => bytes.orInt32(offset, bits(target, address)),
  };
}

function branchBits(target: number, address: number): number {
  if (Math.abs(target - address) >= 2 ** 27) throw new Error("a call does not reach its target");
  return ((target - address) >> 2) & 0x3ffffff;
}

function pageBits(target: number, address: number): number {
  const pages = Math.floor(target / PAGE_BYTES) - Math.floor(address / PAGE_BYTES);
  return ((pages & 3) << 29) | (((pages >> 2) & 0x7ffff) << 5);
}

function offsetField(elfType: number, size: number): RelocationType {
  return field(elfType, false, (target) => ((target % PAGE_BYTES) / size) << 10);
}

export const JUMP26 = field(282, true, branchBits);
export const CALL26 = field(283, true, branchBits);
/** `adrp` counts whole pages, so it needs final addresses even within one section. */
export const PAGE = field(275, false, pageBits);
export const ADD_OFFSET = offsetField(277, 1);
/** The same for the slot that holds an external function's address, in the global offset table. */
export const GOT_PAGE = field(311, false, pageBits);
export const GOT_OFFSET = offsetField(312, 8);

const ACCESS_OFFSETS = [278, 284, 285, 286, 299].map((elfType, log) => offsetField(elfType, 2 ** log));

/** A load or store holds the place within the page in units of its size. */
export function accessOffset(size: Size): RelocationType {
  return ACCESS_OFFSETS[Math.log2(size)];
}
