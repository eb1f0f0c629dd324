/** Prints a machine program for GNU as, which assembles it to the very bytes that the encoder makes. */

import type { Data, Func } from "../ir/ir.js";
import { dwarfSections } from "../machine/dwarf/index.js";
import type { Label } from "../machine/instruction.js";
import type { AssemblyOptions, AssemblySink, Names } from "../machine/object/assembly.js";
import { buildImage, type Image } from "../machine/object/image.js";
import { type Access, accessTo, type Section, sectionTypeOf } from "../machine/object/section.js";
import { isGlobal, nameSymbols, type Symbols } from "../machine/object/symbols.js";
import type { Span } from "../source/file.js";
import { present } from "../source/invariant.js";
import { ARM64 } from "./architecture.js";
import { CONDITIONS } from "./conditions.js";
import { encode } from "./encode.js";
import { formOf, type Instruction, type MachineFunction, type MachineProgram, operandsOf } from "./instruction.js";

const SECTION_FLAGS: Readonly<Record<Access, string>> = { execute: "ax", read: "a", write: "aw", none: "" };
const BYTES_PER_LINE = 48;

export function emitGnu(program: MachineProgram, options: AssemblyOptions, sink: AssemblySink): void {
  const text = encode(program);
  const image = buildImage(program, text, ARM64, dwarfSections(program, text.offsets, ARM64, options));
  new Printer(program, image, sink).print();
}

export function printInstruction(printed: Instruction, names: Names): string {
  const { op, size, a, b, condition } = printed;
  if (op === "label") return `${names.label(a as Label)}:`;
  if (op === "distance") return `    .word ${names.label(a as Label)} - ${names.label(b as Label)}`;
  const operands = operandsOf(printed);
  const form = formOf(printed, operands);
  const texts = form.fields.map((field, index) => field.print(operands[index], size, names));
  if (form.condition === "operand" || form.condition === "invertedOperand") texts.push(CONDITIONS[condition]);
  const mnemonic = form.condition === "suffix" ? `${form.mnemonic}.${CONDITIONS[condition]}` : form.mnemonic;
  return `    ${mnemonic} ${texts.join(", ")}`.trimEnd();
}

/** Quotes keep a name from being read as a register, or as an expression. */
function quoted(name: string): string {
  return /^[a-z]{1,3}\d*$|~/i.test(name) ? `"${name}"` : name;
}

class Printer implements Names {
  readonly #symbols: Symbols;
  #owner: Func | Data | undefined;
  /** How many labels the functions before this one have. */
  #labelBase = 0;

  constructor(
    readonly program: MachineProgram,
    readonly image: Image,
    readonly sink: AssemblySink,
  ) {
    this.#symbols = nameSymbols(program);
  }

  #nameOf(symbol: Func | Data): string {
    return present(this.#symbols.get(symbol), `the definition of ${symbol.name}`);
  }

  /** An exported function goes by a local name within the file, so that no other library can take its place. */
  symbol(symbol: Func | Data): string {
    const isExported = symbol.kind === "function" && symbol.linkage === "exported";
    return isExported ? `.Lown.${this.#nameOf(symbol)}` : quoted(this.#nameOf(symbol));
  }

  label({ id }: Label): string {
    return `.L${this.#labelBase + id}`;
  }

  print(): void {
    const link = this.program.entry === undefined ? "cc program.o …" : "ld -o program program.o";
    this.#emit(`// Made by ulpc. To build it, with tools for ARM64: as -o program.o program.s && ${link}`);
    this.#emit('.section .note.GNU-stack, "", @progbits');
    for (const section of this.image.sections) {
      const { name, alignment } = section;
      this.#owner = undefined;
      this.#emit("");
      this.#emit(`.section ${name}, "${SECTION_FLAGS[accessTo(name)]}", @${sectionTypeOf(name)}`);
      this.#emit(`.balign ${alignment}`);
      if (name === ".text") for (const func of this.program.functions) this.#printFunction(func);
      else this.#printData(section);
    }
  }

  #emit(line: string, origin?: Span): void {
    this.sink(line, this.#owner, origin);
  }

  #printFunction({ symbol, code, labelCount }: MachineFunction): void {
    const name = quoted(this.#nameOf(symbol));
    this.#owner = symbol;
    this.#emit("");
    if (isGlobal(symbol, this.program)) this.#emit(`.global ${name}`);
    this.#emit(`.type ${name}, %function`);
    this.#emit(`${name}:`, symbol.origin);
    if (this.symbol(symbol) !== name) this.#emit(`${this.symbol(symbol)}:`);
    for (const each of code) this.#emit(printInstruction(each, this), each.origin);
    this.#emit(`.size ${name}, . - ${name}`);
    this.#labelBase += labelCount;
  }

  /** The section's bytes, cut at each datum and at each field that the linker fills in. */
  #printData(section: Section): void {
    const { relocations } = section;
    let done = 0;
    let next = 0;
    const printUpTo = (end: number): void => {
      for (; next < relocations.length && relocations[next].offset < end; next++) {
        const { type, offset, target, addend } = relocations[next];
        this.#printBytes(section, done, offset);
        const name = target.kind === "section" ? target.name : this.symbol(target);
        this.#emit(
          `    .${type.size}byte ${name}${addend === 0 ? "" : ` + ${addend}`}${type.isRelative ? " - ." : ""}`,
        );
        done = offset + type.size;
      }
      this.#printBytes(section, done, end);
      done = end;
    };
    for (const [datum, place] of this.image.places) {
      if (datum.kind !== "data" || place.section !== section) continue;
      printUpTo(place.offset);
      this.#owner = datum;
      this.#emit(`${this.symbol(datum)}:`);
    }
    printUpTo(section.size);
  }

  #printBytes(section: Section, start: number, end: number): void {
    const bytes = section.contents.subarray(start, end);
    if (bytes.every((byte) => byte === 0)) {
      if (end > start) this.#emit(`    .zero ${end - start}`);
      return;
    }
    for (let at = 0; at < bytes.length; at += BYTES_PER_LINE) {
      this.#emit(`    .ascii "${Array.from(bytes.subarray(at, at + BYTES_PER_LINE), escaped).join("")}"`);
    }
  }
}

function escaped(byte: number): string {
  const character = String.fromCharCode(byte);
  return /[ !#-[\]-~]/.test(character) ? character : `\\${byte.toString(8).padStart(3, "0")}`;
}
