/** The text format: chapter 6 of the WebAssembly Core Specification, with one instruction to a line. */
import type { Span } from "../source/file.js";
import { unreachable } from "../source/invariant.js";
import { type FunctionType, type Instruction, SHARED_MEMORY, type WasmFunction, type WasmModule } from "./module.js";

/** Takes each line, with the function that it is part of and the place in the source that it comes from. */
export type TextSink = (line: string, func?: WasmFunction, origin?: Span) => void;

/** Deeper code is indented no further, so that the text grows in step with the module. */
const MAX_INDENT = 24;
const DATA_BYTES_PER_LINE = 64;

export function emitText(module: WasmModule, sink: TextSink): void {
  const names = identifiers([...module.imports, ...module.functions].map(({ name }) => name));
  sink("(module");
  module.types.forEach((type, index) => {
    sink(`  (type (;${index};) (func${signature(type)}))`);
  });
  module.imports.forEach(({ module: from, name, type }, index) => {
    sink(`  (import ${quoteText(from)} ${quoteText(name)} (func ${names[index]} (type ${type})))`);
  });
  sink(`  (memory (export "memory") ${memoryText(module)})`);
  for (const { name, type, initial } of module.globals)
    sink(`  (global $${name} (mut ${type}) (${type}.const ${initial}))`);
  if (module.table !== undefined) {
    sink(`  (table ${module.table.length + 1} funcref)`);
    sink(`  (elem (i32.const 1) func${module.table.map((index) => ` ${names[index]}`).join("")})`);
  }
  module.functions.forEach((func, index) => {
    sink("", func);
    emitFunction(module, func, names[module.imports.length + index], names, sink);
  });
  for (const { address, bytes } of module.segments) {
    sink("");
    sink(module.sharesMemory ? "  (data" : `  (data (i32.const ${address})`);
    for (let at = 0; at < bytes.length; at += DATA_BYTES_PER_LINE) {
      sink(`    ${quote(bytes.subarray(at, at + DATA_BYTES_PER_LINE))}`);
    }
    sink("  )");
  }
  sink(")");
}

export function printText(module: WasmModule): string {
  const lines: string[] = [];
  emitText(module, (line) => lines.push(line));
  return `${lines.join("\n")}\n`;
}

function memoryText({ sharesMemory, pages }: WasmModule): string {
  const { module, name, minimum, maximum } = SHARED_MEMORY;
  return sharesMemory ? `(import "${module}" "${name}") ${minimum} ${maximum} shared` : String(pages);
}

function emitFunction(module: WasmModule, func: WasmFunction, name: string, names: string[], sink: TextSink): void {
  const exported = func.exportName === undefined ? "" : ` (export ${quoteText(func.exportName)})`;
  sink(`  (func ${name}${exported}${signature(module.types[func.type])}`, func);
  if (func.locals.length > 0) sink(`    (local ${func.locals.join(" ")})`, func);
  let depth = 2;
  func.code.forEach((instruction, at) => {
    if (instruction.op === "end") depth--;
    const indent = "  ".repeat(Math.min(depth, MAX_INDENT));
    sink(indent + [instruction.op, ...operands(instruction, module, names)].join(" "), func, func.origins[at]);
    if (instruction.kind === "open") depth++;
  });
  sink("  )", func);
}

function operands(instruction: Instruction, module: WasmModule, names: string[]): readonly (string | number)[] {
  switch (instruction.kind) {
    case "plain":
    case "memory":
    case "open":
      return [];
    case "indexed": {
      const { op, index } = instruction;
      if (op === "call") return [names[index]];
      if (op === "call_indirect") return [`(type ${index})`];
      return [op === "global.get" || op === "global.set" ? `$${module.globals[index].name}` : index];
    }
    case "access":
      return instruction.offset === 0 ? [] : [`offset=${instruction.offset}`];
    case "integer":
      return [String(instruction.value)];
    case "float":
      return [floatText(instruction.value)];
    case "lanes":
      return instruction.op === "v128.const" ? ["i8x16", ...instruction.bytes] : instruction.bytes;
    case "branch":
      return [instruction.label];
    case "table":
      return instruction.labels;
    default:
      return unreachable(instruction);
  }
}

function signature({ params, results }: FunctionType): string {
  const list = (keyword: string, types: readonly string[]): string =>
    types.length === 0 ? "" : ` (${keyword} ${types.join(" ")})`;
  return list("param", params) + list("result", results);
}

function floatText(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value < 0 ? "-inf" : "inf";
  return Object.is(value, -0) ? "-0" : String(value);
}

/** A distinct identifier for each name, of the characters that the format allows. */
function identifiers(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name, index) => {
    let identifier = `$${name.replace(/[^\w!#$%&'*+\-./:<=>?@\\^`|~]+/g, "_")}`;
    while (taken.has(identifier)) identifier += `#${index}`;
    taken.add(identifier);
    return identifier;
  });
}

function quoteText(text: string): string {
  return quote(new TextEncoder().encode(text));
}

function quote(bytes: Uint8Array): string {
  const characters = Array.from(bytes, (byte) => {
    const character = String.fromCharCode(byte);
    return /[ !#-[\]-~]/.test(character) ? character : `\\${byte.toString(16).padStart(2, "0")}`;
  });
  return `"${characters.join("")}"`;
}
