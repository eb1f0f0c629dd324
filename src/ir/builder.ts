/** Makes functions, blocks and values, and appends instructions to a function under construction. */
import type { Span } from "../source/file.js";
import type {
  Access,
  AuxOf,
  Block,
  Cell,
  Data,
  Exit,
  Func,
  Op,
  PlainOp,
  Scalar,
  Type,
  Value,
  VectorType,
} from "./ir.js";

const NO_CASES: readonly bigint[] = [];

export function newFunction(name: string, params: readonly Scalar[], results: readonly Scalar[]): Func {
  return {
    kind: "function",
    name,
    params,
    results,
    linkage: "internal",
    takesCode: false,
    takesResultAddress: false,
    inline: "auto",
    noReturn: false,
    isCold: false,
    role: undefined,
    blocks: [],
    valueCount: 0,
    blockCount: 0,
    origin: undefined,
    isStandard: false,
  };
}

/** The caller puts the block into `func.blocks`. */
export function newBlock(func: Func): Block {
  return {
    id: func.blockCount++,
    values: [],
    exit: "unreachable",
    controls: [],
    cases: NO_CASES,
    successors: [],
    predecessors: [],
    isCold: false,
    origin: undefined,
  };
}

export type Aux<O extends Op> = O extends keyof AuxOf ? AuxOf[O] : undefined;

/** The caller puts the value into `block.values`. */
export function newValue<O extends Op>(
  func: Func,
  block: Block,
  op: O,
  type: Type,
  args: Value[],
  aux: Aux<O>,
  origin: Span | undefined,
): Value {
  return { id: func.valueCount++, op, type, args, aux, block, origin } as Value;
}

/** The type of what is loaded from a cell. */
export function scalarOf<C extends Cell>(cell: C): Scalar | Extract<C, VectorType>;
export function scalarOf(cell: Cell): Type {
  return cell === "i8" || cell === "u8" || cell === "i16" || cell === "u16" ? "i32" : cell;
}

export const CELL_SIZE: Readonly<Record<Cell, number>> = {
  i8: 1,
  u8: 1,
  i16: 2,
  u16: 2,
  i32: 4,
  f32: 4,
  i64: 8,
  f64: 8,
  v128: 16,
  v256: 32,
};

export function isVector(type: Type | Cell): type is VectorType {
  return type === "v128" || type === "v256";
}

export class Builder {
  readonly params: Value[];
  /** Where instructions are appended. After an exit it is a new, unreachable block. */
  block: Block;
  /** The source of the instructions being added. */
  origin: Span | undefined;
  readonly #slots: Value[] = [];

  constructor(readonly func: Func) {
    this.origin = func.origin;
    this.block = newBlock(func);
    func.blocks.push(this.block);
    this.params = func.params.map((type, index) => this.add("param", type, [], index));
  }

  /** Whether control can come to the current block. */
  get isReachable(): boolean {
    return this.block.predecessors.length > 0 || this.block === this.func.blocks[0];
  }

  newBlock(): Block {
    return newBlock(this.func);
  }

  /** Makes a block the current one. Its forward edges must exist by now; if it has none, its code is dropped. */
  enter(block: Block): void {
    this.block = block;
    if (this.isReachable) this.func.blocks.push(block);
  }

  add<O extends Op>(op: O, type: Type, args: Value[], aux: Aux<O>): Value {
    const value = newValue(this.func, this.block, op, type, args, aux, this.origin);
    this.block.values.push(value);
    return value;
  }

  op(op: PlainOp, type: Type, ...args: Value[]): Value {
    return this.add(op, type, args, undefined);
  }

  integer(type: "i32" | "i64", value: bigint | number): Value {
    return this.add("const", type, [], BigInt.asIntN(type === "i32" ? 32 : 64, BigInt(value)));
  }

  float(type: "f32" | "f64", value: number): Value {
    return this.add("fconst", type, [], type === "f32" ? Math.fround(value) : value);
  }

  zero(type: Scalar): Value {
    return type === "f32" || type === "f64" ? this.float(type, 0) : this.integer(type, 0n);
  }

  address(target: Func | Data): Value {
    return this.add("address", "i64", [], target);
  }

  slot(size: number): Value {
    const slot = newValue(this.func, this.func.blocks[0], "slot", "i64", [], size, this.origin);
    this.#slots.push(slot);
    return slot;
  }

  load(address: Value, access: Access): Value {
    return this.add("load", scalarOf(access.cell), [address], access);
  }

  store(address: Value, access: Access, value: Value): void {
    this.add("store", "void", [address, value], access);
  }

  call(callee: Func, args: Value[]): Value[] {
    const results = this.#results(this.add("call", "void", args, callee), callee.results);
    if (callee.noReturn) this.unreachable();
    return results;
  }

  callIndirect(code: Value, args: Value[], results: readonly Scalar[]): Value[] {
    return this.#results(this.add("callIndirect", "void", [code, ...args], results), results);
  }

  check(truth: Value, handler: Func, args: Value[]): void {
    this.add("check", "void", [truth, ...args], handler);
  }

  jump(target: Block): void {
    this.#leave("jump", [], [target]);
  }

  branch(truth: Value, yes: Block, no: Block): void {
    if (yes === no) this.jump(yes);
    else this.#leave("branch", [truth], [yes, no]);
  }

  /** `targets` are distinct, one for each case and then the default. */
  switch(subject: Value, cases: readonly bigint[], targets: Block[]): void {
    this.block.cases = cases;
    this.#leave("switch", [subject], targets);
  }

  return(results: Value[]): void {
    this.#leave("return", results, []);
  }

  unreachable(): void {
    this.#leave("unreachable", [], []);
  }

  finish(): void {
    const entry = this.func.blocks[0];
    entry.values = this.params.concat(this.#slots, entry.values.slice(this.params.length));
  }

  #results(call: Value, types: readonly Scalar[]): Value[] {
    return types.map((type, index) => this.add("result", type, [call], index));
  }

  #leave(exit: Exit, controls: Value[], successors: Block[]): void {
    const block = this.block;
    if (this.isReachable) {
      block.exit = exit;
      block.controls = controls;
      block.successors = successors;
      block.origin = this.origin;
      for (const successor of successors) successor.predecessors.push(block);
    }
    this.block = this.newBlock();
  }
}
