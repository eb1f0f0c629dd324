/**
 * Reads the text form that `print.ts` describes. Values and blocks may have any names, `//` starts a comment, and an
 * access may leave out its offset and region. Each literal operand becomes a value just before its use.
 */
import { type Aux, newBlock, newFunction, newValue } from "./builder.js";
import {
  type Access,
  ANYWHERE,
  type AtomicOp,
  type Block,
  type Cell,
  type Data,
  type DataPart,
  type Exit,
  type Func,
  type Module,
  type Op,
  type PlainOp,
  type Region,
  type Scalar,
  SEALED,
  type Type,
  type Value,
} from "./ir.js";
import { PACKED_OPS } from "./packed.js";
import { ATOMIC_SIGNATURES, SIGNATURES } from "./signatures.js";
import { Line } from "./tokens.js";

const SCALARS: readonly Scalar[] = ["i32", "i64", "f32", "f64"];
const CELLS: readonly Cell[] = [...SCALARS, "i8", "u8", "i16", "u16", "v128", "v256"];
const TYPES: readonly Type[] = [...SCALARS, "v128", "v256"];
const ATOMIC_OPS = Object.keys(ATOMIC_SIGNATURES) as readonly AtomicOp[];
const OTHER_OPS = [
  "const",
  "param",
  "slot",
  "load",
  "store",
  "call",
  "callIndirect",
  "result",
  "check",
  "packed",
  "atomic",
  "taskAddress",
] as const;
const EXITS: readonly Exit[] = ["jump", "branch", "switch", "return", "unreachable"];

export function parseModule(text: string): Module {
  return new ModuleParser().parse(text);
}

function typeList(line: Line): Scalar[] {
  line.expect("(");
  return line.list(() => line.oneOf(SCALARS), ")");
}

class ModuleParser {
  readonly #module: Module = { functions: [], data: [], entry: undefined, callTable: undefined };
  readonly #symbols = new Map<string, Func | Data>();
  readonly #regions = new Map([ANYWHERE, SEALED].map((root) => [root.name, root]));
  /** Parsing that must wait until every symbol is declared. */
  readonly #deferred: (() => void)[] = [];

  parse(text: string): Module {
    let body: Line[] | undefined;
    for (const [index, source] of text.split("\n").entries()) {
      const line = new Line(source, index + 1);
      if (line.isDone) continue;
      if (body === undefined) body = this.#declaration(line);
      else if (line.accept("}")) body = undefined;
      else body.push(line);
    }
    if (body !== undefined) throw new Error("the IR ends inside a function");
    for (const finish of this.#deferred) finish();
    return this.#module;
  }

  symbol(line: Line): Func | Data {
    const name = line.name();
    return this.#symbols.get(name) ?? line.fail(`@${name} is not declared`);
  }

  func(line: Line): Func {
    const target = this.symbol(line);
    return target.kind === "function" ? target : line.fail(`@${target.name} is not a function`);
  }

  region(line: Line): Region {
    const name = line.name();
    return this.#regions.get(name) ?? line.fail(`region ${name} is not declared`);
  }

  /** Returns the list for the lines of a function's body, if one opens here. */
  #declaration(line: Line): Line[] | undefined {
    const keyword = line.oneOf(["region", "data", "entry", "calltable", "destructor", "tasks", "func"]);
    if (keyword === "func") return this.#function(line);
    if (keyword === "region") this.#region(line);
    else if (keyword === "data") this.#data(line);
    else if (keyword === "tasks") this.#deferred.push(() => this.#tasks(line));
    else this.#deferred.push(() => this.#root(keyword, line));
    return undefined;
  }

  #root(keyword: "entry" | "calltable" | "destructor", line: Line): void {
    const target = this.symbol(line);
    if (keyword === "entry" && target.kind === "function") this.#module.entry = target;
    else if (keyword === "calltable" && target.kind === "data") this.#module.callTable = target;
    else if (keyword === "destructor" && target.kind === "data") this.#module.destructor = target;
    else line.fail(`@${target.name} cannot be the ${keyword}`);
  }

  #tasks(line: Line): void {
    const named = line.list(() => {
      const target = this.symbol(line);
      return target.kind === "data" ? target : line.fail(`@${target.name} is not data`);
    });
    if (named.length !== 3) line.fail("expected the start, the end and the main block of the task data");
    const [start, end, mainBlock] = named;
    this.#module.tasks = { start, end, mainBlock, offsets: new Map() };
  }

  #declare(target: Func | Data, line: Line): void {
    if (this.#symbols.has(target.name)) line.fail(`@${target.name} is declared twice`);
    this.#symbols.set(target.name, target);
  }

  /** Reads an access, starting after its opening bracket. */
  access(line: Line): Access {
    const cell = line.oneOf(CELLS);
    const offset = /^[+-]/.test(line.peek() ?? "") ? Number(line.integer()) : 0;
    const region = line.peek() === "]" ? ANYWHERE : this.region(line);
    line.expect("]");
    return { cell, offset, region };
  }

  #region(line: Line): void {
    const name = line.name();
    const parent = line.accept("<") ? this.region(line) : ANYWHERE;
    const isFrozen = line.accept("frozen");
    const isNonNegative = line.accept("nonnegative");
    const isField = line.accept("field");
    const isNullable = line.accept("nullable");
    const isElement = line.accept("element");
    const elements = line.accept("elements") ? this.#elements(line) : undefined;
    this.#regions.set(name, { name, parent, isFrozen, isNonNegative, isField, isNullable, isElement, elements });
    line.end();
  }

  #elements(line: Line): Region["elements"] {
    const stride = Number(line.integer());
    line.expect("[");
    return { stride, length: this.access(line), areRows: line.accept("rows") };
  }

  #data(line: Line): void {
    const name = line.name();
    line.expect("align");
    const align = Number(line.integer());
    const isWritable = line.accept("writable");
    const data: Data = { kind: "data", name, align, isWritable, isShared: line.accept("shared"), parts: [] };
    this.#declare(data, line);
    this.#module.data.push(data);
    line.expect("{");
    this.#deferred.push(() => {
      data.parts = line.list(() => this.#part(line), "}");
    });
  }

  #part(line: Line): DataPart {
    const kind = line.oneOf(["bytes", "zeros", "address"]);
    if (kind === "bytes") return { kind, bytes: Uint8Array.from(line.name(), (character) => character.charCodeAt(0)) };
    return kind === "zeros" ? { kind, size: Number(line.integer()) } : { kind, target: this.symbol(line) };
  }

  #function(line: Line): Line[] | undefined {
    const func = newFunction(line.name(), typeList(line), line.accept("->") ? typeList(line) : []);
    while (!line.isDone && line.peek() !== "{") {
      const flag = line.oneOf([
        "exported",
        "external",
        "inline",
        "noinline",
        "noreturn",
        "cold",
        "indirect",
        "sret",
        "allocate",
        "reallocate",
      ]);
      if (flag === "exported" || flag === "external") func.linkage = flag;
      else if (flag === "allocate" || flag === "reallocate") func.role = flag;
      else if (flag === "noreturn") func.noReturn = true;
      else if (flag === "indirect") func.takesCode = true;
      else if (flag === "sret") func.takesResultAddress = true;
      else if (flag === "cold") func.isCold = true;
      else func.inline = flag === "inline" ? "always" : "never";
    }
    this.#declare(func, line);
    this.#module.functions.push(func);
    if (!line.accept("{")) return undefined;
    const body: Line[] = [];
    this.#deferred.push(() => new BodyParser(func, this).parse(body));
    return body;
  }
}

class BodyParser {
  readonly #blocks = new Map<string, Block>();
  readonly #values = new Map<string, Value>();

  constructor(
    readonly func: Func,
    readonly module: ModuleParser,
  ) {}

  /** Names come first, as they may be used above their definitions; phis last, as they need the edges. */
  parse(lines: Line[]): void {
    const statements: { line: Line; block: Block; value: Value | undefined }[] = [];
    for (const line of lines) {
      if (line.peek(1) === ":") {
        this.#openBlock(line);
        continue;
      }
      const block = this.func.blocks.at(-1) ?? line.fail("expected a label");
      const isExit = line.peek(1) !== "=" && EXITS.some((exit) => exit === line.peek());
      statements.push({ line, block, value: isExit ? undefined : this.#define(line, block) });
    }
    for (const { line, block, value } of statements) {
      if (value === undefined) this.#exit(line, block);
      else if (value.op !== "phi") this.#details(line, value);
      if (value !== undefined) block.values.push(value);
    }
    for (const { line, value } of statements) {
      if (value?.op === "phi") this.#phi(line, value);
      line.end();
    }
  }

  #openBlock(line: Line): void {
    const name = line.next();
    if (this.#blocks.has(name)) line.fail(`${name} is defined twice`);
    const block = newBlock(this.func);
    line.expect(":");
    block.isCold = line.accept("cold");
    this.#blocks.set(name, block);
    this.func.blocks.push(block);
  }

  #define(line: Line, block: Block): Value {
    const name = line.peek(1) === "=" ? line.next() : undefined;
    line.accept("=");
    const [word, suffix] = line.next().split(".");
    const op = Object.hasOwn(SIGNATURES, word) ? (word as PlainOp) : line.oneOf(OTHER_OPS, word);
    const type = suffix === undefined ? "void" : line.oneOf(TYPES, suffix);
    const value = newValue<Op>(this.func, block, op, type, [], undefined, undefined);
    if (name !== undefined && this.#values.has(name)) line.fail(`${name} is defined twice`);
    if (name !== undefined) this.#values.set(name, value);
    return value;
  }

  #details(line: Line, value: Value): void {
    const operand = (): Value => this.#operand(line, value.block);
    const callArguments = (): Value[] => {
      line.expect("(");
      return line.list(operand, ")");
    };
    switch (value.op) {
      case "const":
        value.aux = line.integer();
        break;
      case "param":
      case "slot":
      case "taskAddress":
        value.aux = Number(line.integer());
        break;
      case "result":
        value.args = [operand()];
        line.expect(",");
        value.aux = Number(line.integer());
        break;
      case "load":
      case "store":
        value.args = line.list(operand, "[");
        value.aux = this.module.access(line);
        break;
      case "call":
        value.aux = this.module.func(line);
        value.args = callArguments();
        break;
      case "callIndirect":
        value.args = [operand()].concat(callArguments());
        value.aux = line.accept("->") ? typeList(line) : [];
        break;
      case "packed":
        value.aux = line.oneOf(PACKED_OPS);
        value.args = line.list(operand);
        break;
      case "atomic":
        value.aux = line.oneOf(ATOMIC_OPS);
        value.args = line.list(operand);
        break;
      case "check":
        value.args = [operand()];
        line.expect(",");
        value.aux = this.module.func(line);
        value.args = value.args.concat(callArguments());
        break;
      default:
        value.args = line.list(operand);
    }
  }

  #phi(line: Line, phi: Value): void {
    const inputs = new Map(
      line.list((): [Block, Value] => {
        const from = this.#target(line);
        return [from, this.#operand(line, from)];
      }),
    );
    const { predecessors } = phi.block;
    if (inputs.size > predecessors.length) line.fail("the phi names a block that is no predecessor");
    phi.args = predecessors.map((from) => inputs.get(from) ?? line.fail("the phi leaves out a predecessor"));
  }

  #exit(line: Line, block: Block): void {
    block.exit = line.oneOf(EXITS);
    if (block.exit === "return") {
      block.controls = line.list(() => this.#operand(line, block));
      return;
    }
    if (block.exit === "branch" || block.exit === "switch") {
      block.controls = [this.#operand(line, block)];
      line.expect(",");
    }
    const cases: bigint[] = [];
    block.successors = line.list(() => {
      if (/^-?\d/.test(line.peek() ?? "")) cases.push(line.integer());
      return this.#target(line);
    });
    block.cases = cases;
    for (const successor of block.successors) successor.predecessors.push(block);
  }

  #target(line: Line): Block {
    const name = line.next();
    return this.#blocks.get(name) ?? line.fail(`block ${name} is not defined`);
  }

  /** A literal is appended to `block`. */
  #operand(line: Line, block: Block): Value {
    const add = <O extends Op>(op: O, type: Type, aux: Aux<O>): Value => {
      const value = newValue(this.func, block, op, type, [], aux, undefined);
      block.values.push(value);
      return value;
    };
    if (line.peek()?.startsWith("@")) return add("address", "i64", this.module.symbol(line));
    const token = line.next();
    if (/^-?\d+$/.test(token)) return add("const", "i32", BigInt.asIntN(32, BigInt(token)));
    if (/^-?\d+L$/.test(token)) return add("const", "i64", BigInt.asIntN(64, BigInt(token.slice(0, -1))));
    const float = /^(NaN|-?Infinity|-?\d[\d.]*(?:e[+-]\d+)?)(f?)$/.exec(token);
    if (float?.[2]) return add("fconst", "f32", Math.fround(Number(float[1])));
    if (float) return add("fconst", "f64", Number(float[1]));
    return this.#values.get(token) ?? line.fail(`${token} is not defined`);
  }
}
