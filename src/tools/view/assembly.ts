/** The assembly text, in parts that the page can hide. */

import { emitAssembly } from "../../driver/back-ends.js";
import type { Data, Func } from "../../ir/ir.js";
import type { Instruction, MachineProgram } from "../../machine/instruction.js";
import type { SourceFile, Span } from "../../source/file.js";
import type { WasmModule } from "../../wasm/module.js";
import { emitText } from "../../wasm/text.js";
import type { AssemblyPart, CodeLine } from "./model.js";
import { isWrittenIn, rangeIn } from "./ranges.js";

/** Takes each line, with the function or data that it is part of. */
type Sink<Owner> = (text: string, owner?: Owner, origin?: Span) => void;

function partsOf<Owner>(file: SourceFile, own: ReadonlySet<Owner>, emit: (sink: Sink<Owner>) => void): AssemblyPart[] {
  const parts: { owner: Owner | undefined; lines: CodeLine[] }[] = [];
  emit((text, owner, origin) => {
    if (parts.length === 0 || parts[parts.length - 1].owner !== owner) parts.push({ owner, lines: [] });
    parts[parts.length - 1].lines.push({ text, range: rangeIn(file, origin) });
  });
  return parts.map(({ owner, lines }) => ({ isOwn: owner !== undefined && own.has(owner), lines }));
}

export function describeAssembly(file: SourceFile, machine: MachineProgram): AssemblyPart[] {
  return partsOf(file, ownSymbols(file, machine), (sink) => emitAssembly(machine, {}, sink));
}

export function describeWasm(file: SourceFile, module: WasmModule): AssemblyPart[] {
  const own = module.functions.filter(({ origin, origins }) =>
    [origin, ...origins].some((each) => isWrittenIn(file, each)),
  );
  return partsOf(file, new Set(own), (sink) => emitText(module, sink));
}

/** The functions that hold code of the file, wherever inlining has put it, and the data that that code names. */
function ownSymbols(file: SourceFile, { functions }: MachineProgram): Set<Func | Data> {
  const own = new Set<Func | Data>();
  for (const { symbol, code } of functions) {
    const ownCode = code.filter(({ origin }) => isWrittenIn(file, origin));
    if (ownCode.length > 0 || isWrittenIn(file, symbol.origin)) own.add(symbol);
    for (const data of ownCode.flatMap(dataNamedBy)) own.add(data);
  }
  return own;
}

function dataNamedBy({ a, b, c, d }: Instruction): Data[] {
  return [a, b, c, d].flatMap((operand) =>
    typeof operand === "object" && operand.kind === "memory" && operand.symbol?.kind === "data" ? [operand.symbol] : [],
  );
}
