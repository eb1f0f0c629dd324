/** The binary format: chapter 5 of the WebAssembly Core Specification, with the name and branch hint sections. */
import { ByteWriter } from "../source/bytes.js";
import { unreachable } from "../source/invariant.js";
import {
  type Global,
  type Instruction,
  SHARED_MEMORY,
  type ValueType,
  type WasmFunction,
  type WasmModule,
} from "./module.js";
import {
  ACCESS_OPCODES,
  INDEXED_OPCODES,
  MEMORY_OPCODES,
  OTHER_OPCODES,
  PLAIN_OPCODES,
  PREFIX_SHIFT,
} from "./opcodes.js";

const PREAMBLE = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  memory: 5,
  global: 6,
  export: 7,
  element: 9,
  code: 10,
  data: 11,
  dataCount: 12,
} as const;
const VALUE_TYPES: Readonly<Record<ValueType, number>> = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, v128: 0x7b };
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const EMPTY_BLOCK_TYPE = 0x40;
const FUNCTION_KIND = 0;
const MEMORY_KIND = 2;
const NO_MAXIMUM = 0;
const SHARED_WITH_MAXIMUM = 3;
const MUTABLE = 1;
/** A segment that is copied into table or memory 0 when the module is instantiated. */
const ACTIVE = 0;
/** One that `memory.init` copies. */
const PASSIVE = 1;
const FUNCTION_NAMES = 1;

const FLOAT_BITS = new DataView(new ArrayBuffer(8));

class Writer extends ByteWriter {
  unsigned(value: number): void {
    let rest = value;
    for (; rest >= 0x80; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    this.byte(rest);
  }

  signed(value: bigint): void {
    let rest = value;
    for (; rest < -0x40n || rest >= 0x40n; rest >>= 7n) this.byte(Number(rest & 0x7fn) | 0x80);
    this.byte(Number(rest & 0x7fn));
  }

  sized(bytes: Uint8Array): void {
    this.unsigned(bytes.length);
    this.append(bytes);
  }

  name(text: string): void {
    this.sized(new TextEncoder().encode(text));
  }

  vector<T>(items: readonly T[], write: (item: T) => void): void {
    this.unsigned(items.length);
    for (const item of items) write(item);
  }

  /** An id, then the size of the contents, then the contents. */
  part(id: number, write: (contents: Writer) => void): void {
    const contents = new Writer();
    write(contents);
    this.byte(id);
    this.sized(contents.contents);
  }

  /** A section that is a vector. It is left out if that is empty. */
  section<T>(id: keyof typeof SECTIONS, items: readonly T[], write: (out: Writer, item: T) => void): void {
    if (items.length > 0) this.part(SECTIONS[id], (out) => out.vector(items, (item) => write(out, item)));
  }

  customSection(name: string, write: (contents: Writer) => void): void {
    this.part(SECTIONS.custom, (out) => {
      out.name(name);
      write(out);
    });
  }

  opcode(opcode: number): void {
    const prefix = opcode >> PREFIX_SHIFT;
    this.byte(prefix === 0 ? opcode : prefix);
    if (prefix !== 0) this.unsigned(opcode - (prefix << PREFIX_SHIFT));
  }

  constantExpression(value: number, type: Global["type"] = "i32"): void {
    this.byte(OTHER_OPCODES[`${type}.const`]);
    if (type === "f32" || type === "f64") this.append(floatBytes(`${type}.const`, value));
    else this.signed(BigInt(value | 0));
    this.byte(PLAIN_OPCODES.end);
  }
}

interface Body {
  readonly bytes: Uint8Array;
  /** Where each instruction starts in `bytes`. */
  readonly offsets: readonly number[];
}

export interface Binary {
  readonly bytes: Uint8Array;
  /** Where an instruction of one of the module's functions lies in `bytes`. */
  offsetOf(func: number, instruction: number): number;
  /** The size of each function's body. */
  readonly bodySizes: readonly number[];
}

export function encode(module: WasmModule): Binary {
  const scratch = new Writer();
  const bodies = module.functions.map((func) => encodeBody(func, scratch));
  const file = new Writer();
  file.append(PREAMBLE);
  writeDeclarations(file, module);
  writeBranchHints(file, module, bodies);
  // The section's own size comes first and has no fixed width, so the bodies are placed from its end.
  const bodyEnds: number[] = [];
  file.section("code", bodies, (out, body) => {
    out.sized(body.bytes);
    bodyEnds.push(out.length);
  });
  const codeStart = file.length - (bodyEnds.at(-1) ?? 0);
  file.section("data", module.segments, (out, { address, bytes }) => {
    out.byte(module.sharesMemory ? PASSIVE : ACTIVE);
    if (!module.sharesMemory) out.constantExpression(address);
    out.sized(bytes);
  });
  writeNames(file, module);
  return {
    bytes: file.contents,
    offsetOf: (func, at) => codeStart + bodyEnds[func] - bodies[func].bytes.length + bodies[func].offsets[at],
    bodySizes: bodies.map((body) => body.bytes.length),
  };
}

/** The module with a custom section added that holds one string. */
export function withTextSection(binary: Uint8Array, name: string, text: string): Uint8Array {
  const file = new Writer();
  file.append(binary);
  file.customSection(name, (out) => out.name(text));
  return file.contents;
}

function writeDeclarations(file: Writer, module: WasmModule): void {
  file.section("type", module.types, (out, { params, results }) => {
    out.byte(FUNCTION_TYPE);
    for (const types of [params, results]) out.vector(types, (type) => out.byte(VALUE_TYPES[type]));
  });
  file.section("import", [...module.imports, ...(module.sharesMemory ? [SHARED_MEMORY] : [])], (out, imported) => {
    out.name(imported.module);
    out.name(imported.name);
    const description =
      "type" in imported
        ? [FUNCTION_KIND, imported.type]
        : [MEMORY_KIND, SHARED_WITH_MAXIMUM, imported.minimum, imported.maximum];
    for (const number of description) out.unsigned(number);
  });
  file.section("function", module.functions, (out, func) => out.unsigned(func.type));
  const tables = module.table === undefined ? [] : [module.table];
  file.section("table", tables, (out, table) => {
    out.append([FUNCTION_REFERENCE, NO_MAXIMUM]);
    out.unsigned(table.length + 1);
  });
  file.section("memory", module.sharesMemory ? [] : [module.pages], (out, pages) => {
    out.byte(NO_MAXIMUM);
    out.unsigned(pages);
  });
  file.section("global", module.globals, (out, global) => {
    out.append([VALUE_TYPES[global.type], MUTABLE]);
    out.constantExpression(global.initial, global.type);
  });
  const functions = module.functions.flatMap(({ exportName: name }, index) =>
    name === undefined ? [] : [{ name, kind: FUNCTION_KIND, index: module.imports.length + index }],
  );
  file.section("export", [{ name: "memory", kind: MEMORY_KIND, index: 0 }, ...functions], (out, exported) => {
    out.name(exported.name);
    out.byte(exported.kind);
    out.unsigned(exported.index);
  });
  file.section("element", tables, (out, table) => {
    out.byte(ACTIVE);
    out.constantExpression(1);
    out.vector(table, (index) => out.unsigned(index));
  });
  if (module.sharesMemory) file.part(SECTIONS.dataCount, (out) => out.unsigned(module.segments.length));
}

function writeBranchHints(file: Writer, module: WasmModule, bodies: readonly Body[]): void {
  const hinted = module.functions.flatMap(({ code }, index) => {
    const hints = code.flatMap((instruction, at) =>
      "hint" in instruction && instruction.hint !== undefined
        ? [{ offset: bodies[index].offsets[at], isLikely: instruction.hint }]
        : [],
    );
    return hints.length === 0 ? [] : [{ index: module.imports.length + index, hints }];
  });
  if (hinted.length === 0) return;
  file.customSection("metadata.code.branch_hint", (out) =>
    out.vector(hinted, ({ index, hints }) => {
      out.unsigned(index);
      out.vector(hints, ({ offset, isLikely }) => {
        out.unsigned(offset);
        out.sized(Uint8Array.of(Number(isLikely)));
      });
    }),
  );
}

function writeNames(file: Writer, module: WasmModule): void {
  file.customSection("name", (section) =>
    section.part(FUNCTION_NAMES, (out) =>
      out.vector([...module.functions.entries()], ([index, func]) => {
        out.unsigned(module.imports.length + index);
        out.name(func.name);
      }),
    ),
  );
}

function encodeBody({ locals, code }: WasmFunction, out: Writer): Body {
  out.clear();
  const runs: { type: ValueType; count: number }[] = [];
  for (const type of locals) {
    const last = runs.at(-1);
    if (last?.type === type) last.count++;
    else runs.push({ type, count: 1 });
  }
  out.vector(runs, ({ type, count }) => {
    out.unsigned(count);
    out.byte(VALUE_TYPES[type]);
  });
  const offsets = code.map((instruction) => {
    const offset = out.length;
    encodeInstruction(out, instruction);
    return offset;
  });
  out.byte(PLAIN_OPCODES.end);
  return { bytes: out.contents.slice(), offsets };
}

function encodeInstruction(out: Writer, instruction: Instruction): void {
  switch (instruction.kind) {
    case "plain":
      out.opcode(PLAIN_OPCODES[instruction.op]);
      break;
    case "indexed":
      out.opcode(INDEXED_OPCODES[instruction.op]);
      out.unsigned(instruction.index);
      // It names the table or the memory too.
      if (instruction.op === "call_indirect" || instruction.op === "memory.init") out.byte(0);
      break;
    case "access": {
      const [opcode, alignment] = ACCESS_OPCODES[instruction.op];
      out.opcode(opcode);
      out.byte(alignment);
      out.unsigned(instruction.offset);
      break;
    }
    case "memory": {
      const [opcode, memories] = MEMORY_OPCODES[instruction.op];
      out.opcode(opcode);
      out.zeros(memories);
      break;
    }
    case "integer":
      out.opcode(OTHER_OPCODES[instruction.op]);
      out.signed(instruction.value);
      break;
    case "float":
      out.opcode(OTHER_OPCODES[instruction.op]);
      out.append(floatBytes(instruction.op, instruction.value));
      break;
    case "lanes":
      out.opcode(OTHER_OPCODES[instruction.op]);
      out.append(instruction.bytes);
      break;
    case "open":
      out.opcode(OTHER_OPCODES[instruction.op]);
      out.byte(EMPTY_BLOCK_TYPE);
      break;
    case "branch":
      out.opcode(OTHER_OPCODES[instruction.op]);
      out.unsigned(instruction.label);
      break;
    case "table":
      out.opcode(OTHER_OPCODES[instruction.op]);
      out.unsigned(instruction.labels.length - 1);
      for (const label of instruction.labels) out.unsigned(label);
      break;
    default:
      unreachable(instruction);
  }
}

function floatBytes(op: "f32.const" | "f64.const", value: number): Uint8Array {
  if (op === "f32.const") FLOAT_BITS.setFloat32(0, value, true);
  else FLOAT_BITS.setFloat64(0, value, true);
  return new Uint8Array(FLOAT_BITS.buffer, 0, op === "f32.const" ? 4 : 8);
}
