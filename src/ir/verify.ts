/** Checks the rules of `ir.ts`: a well-formed, reducible graph, types, and that definitions dominate their uses. */
import { scalarOf } from "./builder.js";
import { table } from "./cfg.js";
import { Dominators } from "./dominators.js";
import type { Block, Data, Func, Module, Type, Value } from "./ir.js";
import { packedSignature } from "./packed.js";
import { printFunction } from "./print.js";
import { ATOMIC_SIGNATURES, SIGNATURES } from "./signatures.js";

/** Throws at the first fault, with the text of the function that has it. */
export function verifyModule(module: Module): void {
  const symbols = new Set<Func | Data>([...module.functions, ...module.data]);
  const names = new Set<string>();
  for (const { name } of symbols) {
    if (names.has(name)) throw new Error(`invalid IR: two symbols are named ${name}`);
    names.add(name);
  }
  const named = module.data.flatMap((data) => data.parts.map((part) => (part.kind === "address" ? part.target : data)));
  for (const target of [module.entry, module.callTable, module.destructor, ...named]) {
    if (target && !symbols.has(target)) throw new Error(`invalid IR: ${target.name} is not in the module`);
  }
  for (const func of module.functions) new Verifier(func, symbols).verify();
}

/** Verifies one function, without checking that the symbols it names are in the module. */
export function verifyFunction(func: Func): void {
  new Verifier(func, undefined).verify();
}

function haveTypes(values: readonly Value[], types: readonly Type[]): boolean {
  return values.length === types.length && values.every((value, index) => value.type === types[index]);
}

function isInteger(type: Type | undefined): boolean {
  return type === "i32" || type === "i64";
}

function fits(number: bigint, type: Type): boolean {
  return BigInt.asIntN(type === "i32" ? 32 : 64, number) === number;
}

function isWellTyped(value: Value, func: Func): boolean {
  const { args, type } = value;
  switch (value.op) {
    case "const":
      return args.length === 0 && isInteger(type) && fits(value.aux, type);
    case "fconst":
      return args.length === 0 && (type === "f64" || (type === "f32" && Object.is(Math.fround(value.aux), value.aux)));
    case "param":
      return args.length === 0 && type === func.params[value.aux];
    case "address":
    case "taskAddress":
    case "slot":
      return args.length === 0 && type === "i64";
    case "load":
      return haveTypes(args, ["i64"]) && type === scalarOf(value.aux.cell);
    case "store":
      return haveTypes(args, ["i64", scalarOf(value.aux.cell)]) && type === "void";
    case "call":
      return haveTypes(args, value.aux.params) && type === "void";
    case "callIndirect":
      return args[0]?.type === "i64" && type === "void";
    case "check":
      return haveTypes(args, ["i32", ...value.aux.params]) && type === "void";
    case "result": {
      const [call] = args;
      const results = call?.op === "call" ? call.aux.results : call?.op === "callIndirect" ? call.aux : [];
      return args.length === 1 && type === results[value.aux];
    }
    case "packed":
      return (["v128", "v256"] as const).some((each) => haveTypes([...args, value], packedSignature(value.aux, each)));
    case "atomic":
      return haveTypes([...args, value], ATOMIC_SIGNATURES[value.aux]);
    case "phi":
      return args.length === value.block.predecessors.length && args.every((arg) => arg.type === type);
    case "syscall":
      return args.length >= 1 && args.length <= 7 && type === "i64" && args.every((arg) => arg.type === "i64");
    default:
      return SIGNATURES[value.op].some((signature) => haveTypes([...args, value], signature));
  }
}

function hasWellFormedExit({ exit, controls, cases, successors }: Block, func: Func): boolean {
  switch (exit) {
    case "jump":
      return controls.length === 0 && successors.length === 1;
    case "branch":
      return haveTypes(controls, ["i32"]) && successors.length === 2;
    case "switch":
      return (
        controls.length === 1 &&
        isInteger(controls[0].type) &&
        successors.length === cases.length + 1 &&
        new Set(cases).size === cases.length &&
        cases.every((number) => fits(number, controls[0].type))
      );
    case "return":
      return haveTypes(controls, func.results) && successors.length === 0;
    case "unreachable":
      return controls.length === 0 && successors.length === 0;
  }
}

class Verifier {
  readonly #blocks: (Block | undefined)[];
  readonly #values: (Value | undefined)[];
  /** By value id: its index in its block. */
  readonly #positions: number[];

  constructor(
    readonly func: Func,
    readonly symbols: ReadonlySet<Func | Data> | undefined,
  ) {
    this.#blocks = table<Block | undefined>(func.blockCount, undefined);
    this.#values = table<Value | undefined>(func.valueCount, undefined);
    this.#positions = table(func.valueCount, 0);
  }

  verify(): void {
    const { blocks, linkage } = this.func;
    if ((blocks.length === 0) !== (linkage === "external")) this.#fail("only an external function has no blocks");
    if (blocks.length === 0) return;
    if (blocks[0].predecessors.length > 0) this.#fail("the entry has predecessors");
    for (const block of blocks) this.#register(block);
    this.#verifyEdges();
    const dominators = new Dominators(this.func);
    this.#verifyReducible(dominators);
    for (const block of blocks) {
      for (const value of block.values) this.#verifyValue(value, dominators);
      if (!hasWellFormedExit(block, this.func)) this.#fail(`malformed ${block.exit}`, block);
      for (const control of block.controls) this.#verifyUse(control, block, block.values.length, dominators);
    }
  }

  #fail(message: string, block?: Block): never {
    const place = block ? `, b${this.func.blocks.indexOf(block)}` : "";
    throw new Error(`invalid IR in ${this.func.name}${place}: ${message}\n${printFunction(this.func)}`);
  }

  #register(block: Block): void {
    if (block.id >= this.func.blockCount || this.#blocks[block.id]) this.#fail("bad or repeated block id", block);
    this.#blocks[block.id] = block;
    for (const [position, value] of block.values.entries()) {
      if (value.id >= this.func.valueCount || this.#values[value.id]) this.#fail(`${value.op} has a bad id`, block);
      if (value.block !== block) this.#fail(`${value.op} names another block as its own`, block);
      this.#values[value.id] = value;
      this.#positions[value.id] = position;
    }
  }

  #verifyEdges(): void {
    const { blocks, blockCount } = this.func;
    const edges = new Set<number>();
    for (const block of blocks) {
      for (const successor of block.successors) {
        const edge = block.id * blockCount + successor.id;
        if (this.#blocks[successor.id] !== successor) this.#fail("a successor is not in the function", block);
        if (edges.has(edge)) this.#fail("a successor stands twice", block);
        edges.add(edge);
      }
    }
    for (const block of blocks) {
      for (const predecessor of block.predecessors) {
        if (!edges.delete(predecessor.id * blockCount + block.id)) this.#fail("a predecessor has no edge here", block);
      }
    }
    for (const edge of edges) this.#fail("a predecessor is missing", this.#blocks[edge % blockCount]);
  }

  /** The graph is reducible exactly if each edge that leads backward in `order` goes to a dominator of its source. */
  #verifyReducible(dominators: Dominators): void {
    for (const block of dominators.order) {
      for (const successor of block.successors) {
        if (dominators.position(successor) < dominators.position(block) && !dominators.dominates(successor, block)) {
          this.#fail(
            "the control-flow graph is irreducible: a cycle through this block has several entries",
            successor,
          );
        }
      }
    }
  }

  #verifyValue(value: Value, dominators: Dominators): void {
    const { block, op } = value;
    const position = this.#positions[value.id];
    const previous = position > 0 ? block.values[position - 1] : undefined;
    if (!isWellTyped(value, this.func)) {
      this.#fail(`${op}.${value.type} cannot take (${value.args.map((arg) => arg.type).join(", ")})`, block);
    }
    if (op === "phi" && previous && previous.op !== "phi") this.#fail(`a phi follows ${previous.op}`, block);
    if ((op === "param" || op === "slot") && block !== this.func.blocks[0]) {
      this.#fail(`${op} outside the entry`, block);
    }
    if (op === "result" && (previous?.op === "result" ? previous.args[0] : previous) !== value.args[0]) {
      this.#fail("a result is not right behind its call", block);
    }
    if (
      (value.op === "call" || value.op === "check" || value.op === "address") &&
      this.symbols?.has(value.aux) === false
    ) {
      this.#fail(`${value.aux.name} is not in the module`, block);
    }
    for (const [index, arg] of value.args.entries()) {
      if (arg.type === "void" && op !== "result") this.#fail(`${op} uses ${arg.op}, which has no value`, block);
      if (op === "phi") this.#verifyUse(arg, block.predecessors[index], Infinity, dominators);
      else this.#verifyUse(arg, block, position, dominators);
    }
  }

  #verifyUse(used: Value, block: Block, position: number, dominators: Dominators): void {
    if (this.#values[used.id] !== used) this.#fail(`an operand (${used.op}) is not in the function`, block);
    if (!dominators.isReachable(block)) return;
    const isAvailable =
      used.block === block
        ? this.#positions[used.id] < position
        : dominators.isReachable(used.block) && dominators.dominates(used.block, block);
    if (!isAvailable) this.#fail(`an operand (${used.op}) does not dominate its use`, block);
  }
}
