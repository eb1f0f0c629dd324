/** Describes a debug build in DWARF 4: its functions, lines, variables and types. */
import type { DebugInfo, DebugVariable, InlinedCall } from "../../ir/debug.js";
import type { Data } from "../../ir/ir.js";
import { remembered } from "../../source/remembered.js";
import type { MachineFunction, MachineProgram } from "../instruction.js";
import type { Architecture } from "../object/architecture.js";
import { Section } from "../object/section.js";
import type { CodeOffsets } from "../object/text.js";
import { ADDRESS_SIZE, OPERATIONS, registerPlus, withLength } from "./encoding.js";
import { type Attribute, type Attributes, Entries } from "./entries.js";
import { FileTable, writeLines } from "./lines.js";
import { type Block, type Survey, survey } from "./survey.js";
import { Types } from "./types.js";

const VERSION = 4;
/** No debugger knows ulp. With the rules of C++, `break largest` stops in `largest<int>`. */
const LANGUAGE = 0x04;
const NEW_BASE_ADDRESS = -1;
const WAS_INLINED = 1;

/** The program must have a function. `folder` is where the relative paths of sources start. */
export function writeDebugInfo(
  program: MachineProgram,
  debug: DebugInfo,
  offsets: CodeOffsets,
  architecture: Architecture,
  folder: string,
): Section[] {
  const surveys = program.functions.map((func, index) => survey(func, offsets[index], debug, architecture));
  return new Describer(program, debug, architecture).describe(surveys, folder);
}

class Describer {
  readonly #entries: Entries;
  readonly #types: Types;
  readonly #files = new FileTable();
  readonly #ranges = new Section(".debug_ranges");
  readonly #data: ReadonlySet<Data>;
  /** By name, the keys of the entries that inlined calls refer to. */
  readonly #inlined = new Map<string, object>();

  constructor(
    private readonly program: MachineProgram,
    private readonly debug: DebugInfo,
    private readonly architecture: Architecture,
  ) {
    this.#entries = new Entries(architecture.relocations);
    this.#types = new Types(this.#entries);
    this.#data = new Set(program.data);
  }

  describe(surveys: readonly Survey[], folder: string): Section[] {
    const { relocations } = this.architecture;
    const { info, shapes } = this.#entries;
    const lines = new Section(".debug_line");
    const last = surveys[surveys.length - 1];
    const sequences = surveys.flatMap((each) => each.sequences);
    const named = sequences.find(({ func }) => func === this.debug.main) ?? sequences.at(0);
    const unit: Attributes = {
      producer: "ulpc",
      language: LANGUAGE,
      name: named?.rows[0].origin.file.path,
      folder,
      low: { form: "address", value: surveys[0].func, addend: 0 },
      high: { form: "address", value: last.func, addend: last.size },
      lines: { form: "offset", value: lines, addend: 0 },
    };
    withLength(info, () => {
      info.int16(VERSION);
      info.refer(relocations.absolute32, shapes);
      info.byte(ADDRESS_SIZE);
      this.#entries.add("unit", unit, () => {
        for (const [index, func] of this.program.functions.entries()) this.#describeFunction(func, surveys[index]);
        for (const [name, key] of this.#inlined) {
          this.#entries.mark(key);
          this.#entries.add("subprogram", { name, linkageName: name, inline: WAS_INLINED });
        }
        for (const global of this.debug.globals) this.#describeVariable("variable", global, undefined);
        this.#types.writeAll();
      });
    });
    this.#entries.finish();
    writeLines(lines, sequences, this.#files, relocations);
    return [info, shapes, lines, this.#ranges].filter(({ length }) => length > 0);
  }

  #describeFunction(func: MachineFunction, { size, body }: Survey): void {
    const { symbol } = func;
    const low = { form: "address", value: symbol, addend: 0 } as const;
    const isMain = symbol === this.debug.main ? ({ form: "flag" } as const) : undefined;
    this.#entries.add("subprogram", { name: symbol.name, linkageName: symbol.name, low, high: size, isMain }, () => {
      for (const each of this.debug.parameters.get(symbol) ?? []) this.#describeVariable("parameter", each, func);
      for (const block of body.inner) this.#describeBlock(block, func);
    });
  }

  #describeBlock({ bounds, variables, inner, call }: Block, func: MachineFunction): void {
    const out = this.#ranges;
    const ranges = { form: "offset", value: out, addend: out.length } as const;
    out.int64(NEW_BASE_ADDRESS);
    out.refer(this.architecture.relocations.absolute64, func.symbol);
    for (const bound of [...bounds, 0, 0]) out.int64(bound);
    this.#entries.add(call ? "inlinedCall" : "block", { ranges, ...(call && this.#attributesOf(call)) }, () => {
      for (const variable of variables) this.#describeVariable("variable", variable, func);
      for (const block of inner) this.#describeBlock(block, func);
    });
  }

  #attributesOf({ callee, site }: InlinedCall): Attributes {
    const abstractOrigin: Attribute = { form: "entry", value: remembered(this.#inlined, callee.name, () => ({})) };
    if (site === undefined) return { abstractOrigin };
    return { abstractOrigin, callFile: this.#files.numberOf(site.file), callLine: site.file.lineAt(site.start) };
  }

  #describeVariable(tag: "variable" | "parameter", variable: DebugVariable, func: MachineFunction | undefined): void {
    const location = this.#locationOf(variable, func);
    this.#entries.add(tag, { name: variable.name, type: this.#types.refer(variable.type), location });
  }

  /** Nothing, if the code that would have set it can never run. */
  #locationOf({ home, isIndirect }: DebugVariable, func: MachineFunction | undefined): Attribute | undefined {
    if (!("op" in home)) return this.#locationOfGlobal(home);
    const offset = func?.slots?.get(home);
    if (offset === undefined) return undefined;
    const address = registerPlus(this.architecture.unwinding.stackPointer, offset);
    return { form: "code", value: isIndirect ? [...address, OPERATIONS.load] : address };
  }

  #locationOfGlobal(data: Data): Attribute | undefined {
    if (this.#data.has(data)) return { form: "code", value: [OPERATIONS.address], thenAddress: data };
    const offset = this.program.taskOffsets?.get(data);
    if (offset === undefined) return undefined;
    return { form: "code", value: registerPlus(this.architecture.unwinding.taskData, offset) };
  }
}
