/** The assembly text, in parts that the page can hide. */

import { emitAssembly } from "../../driver/back-ends.js";
import type { Data, Func } from "../../ir/ir.js";
import type { Instruction, MachineProgram } from "../../machine/instruction.js";
import type { Span } from "../../source/file.js";
import type { WasmModule } from "../../wasm/module.js";
import { emitText } from "../../wasm/text.js";
import type { AssemblyPart, CodeLine } from "./model.js";
import type { Ranges } from "./ranges.js";

/** Takes each line, with the function or data that it is part of. */
type Sink<Owner> = (text: string, owner?: Owner, origin?: Span) => void;

function partsOf<Owner>(ranges: Ranges, own: ReadonlySet<Owner>, emit: (sink: Sink<Owner>) => void): AssemblyPart[] {
  const parts: { owner: Owner | undefined; lines: CodeLine[] }[] = [];
  emit((text, owner, origin) => {
    if (parts.length === 0 || parts[parts.length - 1].owner !== owner) parts.push({ owner, lines: [] });
    parts[parts.length - 1].lines.push({ text, ...ranges.link(origin) });
  });
  return parts.map(({ owner, lines }) => ({ isOwn: owner !== undefined && own.has(owner), lines }));
}

export function describeAssembly(ranges: Ranges, machine: MachineProgram): AssemblyPart[] {
  return partsOf(ranges, ownSymbols(ranges, machine), (sink) => emitAssembly(machine, {}, sink));
}

export function describeWasm(ranges: Ranges, module: WasmModule): AssemblyPart[] {
  const own = module.functions.filter(({ origin, origins }) =>
    [origin, ...origins].some((each) => ranges.isWritten(each)),
  );
  return partsOf(ranges, new Set(own), (sink) => emitText(module, sink));
}

/** The functions that hold the program's own code, wherever inlining has put it, and the data that that code names. */
function ownSymbols(ranges: Ranges, { functions }: MachineProgram): Set<Func | Data> {
  const own = new Set<Func | Data>();
  for (const { symbol, code } of functions) {
    const ownCode = code.filter(({ origin }) => ranges.isWritten(origin));
    if (ownCode.length > 0 || ranges.isWritten(symbol.origin)) own.add(symbol);
    for (const data of ownCode.flatMap(dataNamedBy)) own.add(data);
  }
  return own;
}

function dataNamedBy({ a, b, c, d }: Instruction): Data[] {
  return [a, b, c, d].flatMap((operand) =>
    typeof operand === "object" && operand.kind === "memory" && operand.symbol?.kind === "data" ? [operand.symbol] : [],
  );
}
