/**
 * Describes a debug build in DWARF 4: its functions, lines, variables and types. There are no unwind tables, since
 * every frame of such a build starts with the frame pointer of its caller.
 */

import type { DebugInfo, DebugVariable } from "../../ir/debug.js";
import type { Data } from "../../ir/ir.js";
import type { MachineFunction, MachineProgram } from "../instruction.js";
import { type Attribute, Entries, OPERATIONS } from "./entries.js";
import { writeLines } from "./lines.js";
import { DebugSection, signed } from "./section.js";
import { type Block, type Survey, surveyAll } from "./survey.js";
import { Types } from "./types.js";

const VERSION = 4;
const ADDRESS_SIZE = 8;
/** No debugger knows ulp. With the rules of C++, `break largest` stops in `largest<int>`. */
const LANGUAGE = 0x04;
const NEW_BASE_ADDRESS = -1;

/** `folder` is where the relative paths of sources start. */
export function debugSections(program: MachineProgram, debug: DebugInfo, folder: string): DebugSection[] {
  return new Describer(program, debug).describe(folder);
}

class Describer {
  readonly #entries = new Entries();
  readonly #types = new Types(this.#entries);
  readonly #ranges = new DebugSection(".debug_ranges");
  readonly #data: ReadonlySet<Data>;

  constructor(
    private readonly program: MachineProgram,
    private readonly debug: DebugInfo,
  ) {
    this.#data = new Set(program.data);
  }

  describe(folder: string): DebugSection[] {
    const { functions } = this.program;
    const { info, shapes } = this.#entries;
    const surveys = surveyAll(functions, this.debug);
    const [first, last] = [surveys.at(0), surveys.at(-1)];
    if (first === undefined || last === undefined) return [];
    const lines = writeLines(surveys);
    const named = surveys.find(({ func }) => func === this.debug.main) ?? surveys.find(({ rows }) => rows.length > 0);
    const unit = {
      producer: "ulpc",
      language: LANGUAGE,
      name: named?.func.origin?.file.path,
      folder,
      low: { form: "address", value: first.func, addend: 0 },
      high: { form: "address", value: last.func, addend: last.size },
      lines: { form: "offset", value: lines, addend: 0 },
    } as const;
    info.measured(() => {
      info.int16(VERSION);
      info.link(shapes);
      info.byte(ADDRESS_SIZE);
      this.#entries.add("unit", unit, () => {
        for (const [index, func] of functions.entries()) this.#describeFunction(func, surveys[index]);
        for (const global of this.debug.globals) this.#describeVariable("variable", global, undefined);
        this.#types.writeAll();
      });
    });
    this.#entries.finish();
    return [info, shapes, lines, this.#ranges].filter(({ length }) => length > 0);
  }

  #describeFunction(func: MachineFunction, { size, body }: Survey): void {
    const { symbol } = func;
    const low = { form: "address", value: symbol, addend: 0 } as const;
    const isMain = symbol === this.debug.main ? 1 : undefined;
    this.#entries.add("subprogram", { name: symbol.name, linkageName: symbol.name, low, high: size, isMain }, () => {
      for (const each of this.debug.parameters.get(symbol) ?? []) this.#describeVariable("parameter", each, func);
      for (const block of body.inner) this.#describeBlock(block, func);
    });
  }

  #describeBlock({ bounds, variables, inner }: Block, func: MachineFunction): void {
    const out = this.#ranges;
    const ranges = { form: "offset", value: out, addend: out.length } as const;
    out.int64(NEW_BASE_ADDRESS);
    out.link(func.symbol);
    for (const bound of [...bounds, 0, 0]) out.int64(bound);
    this.#entries.add("block", { ranges }, () => {
      for (const variable of variables) this.#describeVariable("variable", variable, func);
      for (const block of inner) this.#describeBlock(block, func);
    });
  }

  #describeVariable(tag: "variable" | "parameter", variable: DebugVariable, func: MachineFunction | undefined): void {
    const location = this.#locationOf(variable, func);
    this.#entries.add(tag, { name: variable.name, type: this.#types.refer(variable.type), location });
  }

  /** Nothing, if the code that would have set it can never run. */
  #locationOf({ home, isIndirect }: DebugVariable, func: MachineFunction | undefined): Attribute | undefined {
    const { address, stackPointerPlus, load } = OPERATIONS;
    if (!("op" in home)) {
      return this.#data.has(home) ? { form: "code", value: [address], thenAddress: home } : undefined;
    }
    const offset = func?.slots?.get(home);
    if (offset === undefined) return undefined;
    return { form: "code", value: [stackPointerPlus, ...signed(offset), ...(isIndirect ? [load] : [])] };
  }
}
