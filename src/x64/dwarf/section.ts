/** The bytes of one of DWARF's sections, with the fields that only the linker can fill. */
import type { Data, Func } from "../../ir/ir.js";
import { ByteWriter } from "../../machine/object/bytes.js";

/** A field of zeros: eight bytes for a symbol's address, or four for a place in another of these sections. */
export interface Link {
  readonly offset: number;
  readonly target: Func | Data | DebugSection;
  readonly addend: number;
}

export class DebugSection extends ByteWriter {
  readonly kind = "section";
  /** By rising offset. */
  readonly links: Link[] = [];

  constructor(readonly name: string) {
    super();
  }

  link(target: Link["target"], addend = 0): void {
    this.links.push({ offset: this.length, target, addend });
    this.zeros(widthOf(target));
  }

  /** Writes something behind its own length. */
  measured(write: () => void): void {
    this.int32(0);
    const start = this.length;
    write();
    this.addToInt32(start - 4, this.length - start);
  }
}

export function widthOf(target: Link["target"]): number {
  return target.kind === "section" ? 4 : 8;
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
