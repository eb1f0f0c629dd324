/** Prints a machine program as a NASM source, which assembles to the very bytes that the encoder makes. */

import { sizeOf } from "../ir/data.js";
import type { Data, Func } from "../ir/ir.js";
import { dwarfSections } from "../machine/dwarf/index.js";
import type { Label } from "../machine/instruction.js";
import type { AssemblyOptions, AssemblySink, Names } from "../machine/object/assembly.js";
import { CALL_TABLE_ALIGNMENT, writeCallTable } from "../machine/object/call-table.js";
import { DATA_SECTIONS, type DataSectionName, dataIn } from "../machine/object/data.js";
import { type Access, accessTo, Section, type SectionName, sectionTypeOf } from "../machine/object/section.js";
import { isGlobal, nameSymbols, type Symbols } from "../machine/object/symbols.js";
import { alignUp } from "../source/bytes.js";
import type { Span } from "../source/file.js";
import { present, unreachable } from "../source/invariant.js";
import { X64 } from "./architecture.js";
import { measure, textAlignment } from "./encode/measure.js";
import { CodeWriter } from "./encode/operands.js";
import type { MachineFunction, MachineProgram } from "./instruction.js";
import { printBytes, printContents } from "./nasm/data.js";
import { printInstruction } from "./nasm/instructions.js";

const SECTION_FLAGS: Readonly<Record<Access, string>> = {
  execute: "alloc exec nowrite",
  read: "alloc noexec nowrite",
  write: "alloc noexec write",
  none: "noalloc noexec nowrite",
};

export function emitNasm(program: MachineProgram, options: AssemblyOptions, sink: AssemblySink): void {
  new Printer(program, options, sink).print();
}

class Printer implements Names {
  readonly #symbols: Symbols;
  readonly #scratch = new CodeWriter();
  #owner: Func | Data | undefined;
  readonly #offsets: number[][] = [];
  #textSize = 0;
  /** How many labels the functions before this one have. */
  #labelBase = 0;

  constructor(
    readonly program: MachineProgram,
    readonly options: AssemblyOptions,
    readonly sink: AssemblySink,
  ) {
    this.#symbols = nameSymbols(program);
  }

  /** A `$` in front says that a word is a name. None of NASM's registers, keywords and macros holds a dot. */
  symbol(symbol: Func | Data): string {
    const name = present(this.#symbols.get(symbol), `the definition of ${symbol.name}`);
    return name.includes(".") ? name : `$${name}`;
  }

  /** The linker can drop labels that begin with `..@`, which a profiler would take for functions. */
  label({ id }: Label): string {
    return this.options.debug ? `..@L${this.#labelBase + id}` : `.L${id}`;
  }

  print(): void {
    const { entry, externals, functions } = this.program;
    const link = entry === undefined ? "cc program.o …" : "ld -o program program.o";
    this.#emit(`; Made by ulpc. To build it: nasm -felf64 -o program.o program.asm && ${link}`);
    this.#emit("%use smartalign");
    this.#emit("alignmode p6, nojmp");
    this.#emit("section .note.GNU-stack progbits noalloc noexec nowrite");
    if (externals.length > 0) this.#emit("");
    for (const name of new Set(externals.map((external) => this.symbol(external)))) this.#emit(`extern ${name}`);
    this.#startSection(".text", textAlignment(functions));
    for (const func of functions) this.#printFunction(func);
    for (const name of DATA_SECTIONS) this.#printSection(name);
    for (const section of dwarfSections(this.program, this.#offsets, X64, this.options)) {
      this.#startSection(section.name, section.alignment);
      this.#emit(`..@${section.name}:`);
      printContents(section, this, (line) => this.#emit(line));
    }
  }

  #emit(line: string, origin?: Span): void {
    this.sink(line, this.#owner, origin);
  }

  #startSection(name: SectionName, alignment = 1): void {
    this.#owner = undefined;
    this.#emit("");
    this.#emit(`section ${name} ${sectionTypeOf(name)} ${SECTION_FLAGS[accessTo(name)]} align=${alignment}`);
  }

  #printFunction(func: MachineFunction): void {
    const { symbol, code } = func;
    const { debug } = this.options;
    const name = this.symbol(symbol);
    const end = this.label({ kind: "label", id: func.labelCount });
    const binding = isGlobal(symbol, this.program) ? "global" : "static";
    this.#owner = symbol;
    this.#emit("");
    if (func.alignment > 1) this.#emit(`align ${func.alignment}`);
    if (debug) this.#emit(`${binding} ${name}:function (${end} - ${name})`);
    else if (binding === "global") this.#emit(`global ${name}:function`);
    this.#emit(`${name}:`, symbol.origin);

    this.#textSize = alignUp(this.#textSize, func.alignment);
    const { lengths } = measure(func, this.#textSize, this.#scratch);
    const offsets = [this.#textSize];
    code.forEach((instruction, index) => {
      this.#textSize += lengths[index];
      offsets.push(this.#textSize);
      if (instruction.op === "align" && lengths[index] === 0) return;
      this.#emit(printInstruction(instruction, lengths[index], this), instruction.origin);
    });
    this.#offsets.push(offsets);
    if (debug) this.#emit(`${end}:`);
    this.#labelBase += func.labelCount + 1;
  }

  #printSection(name: DataSectionName): void {
    const members = dataIn(this.program, name);
    const callTable = name === ".rodata" ? this.program.callTable : undefined;
    if (members.length === 0 && callTable === undefined) return;
    this.#startSection(name);
    for (const data of members) {
      this.#startData(data, data.align, name);
      if (name === ".bss") this.#emit(`    resb ${sizeOf(data)}`);
      else this.#printParts(data);
    }
    if (callTable !== undefined) this.#printCallTable(callTable);
  }

  #startData(data: Data, alignment: number, section: DataSectionName): void {
    this.#owner = data;
    if (alignment > 1) this.#emit(section === ".bss" ? `alignb ${alignment}` : `align ${alignment}, db 0`);
    this.#emit(`${this.symbol(data)}:`);
  }

  #printParts(data: Data): void {
    for (const part of data.parts) {
      switch (part.kind) {
        case "bytes":
          printBytes(part.bytes, data.align, (line) => this.#emit(line));
          break;
        case "zeros":
          this.#emit(`    times ${part.size} db 0`);
          break;
        case "address":
          this.#emit(`    dq ${this.symbol(part.target)}`);
          break;
        default:
          unreachable(part);
      }
    }
  }

  #printCallTable(table: Data): void {
    const contents = new Section(".rodata");
    writeCallTable(contents, this.program, this.#offsets, X64);
    this.#startData(table, CALL_TABLE_ALIGNMENT, ".rodata");
    printContents(contents, this, (line) => this.#emit(line));
  }
}
