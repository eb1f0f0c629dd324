/**
 * A function while it is optimised, with its constants and the cached analyses of its graph.
 *
 * Between passes every block is reachable, there is no `copy`, and the entry block is a prologue: it holds only the
 * parameters, the slots and one value for each constant. So any pass may ask for a constant at any time, and equal
 * constants are the same value.
 */
import { type Aux, newBlock, newValue } from "../ir/builder.js";
import { removeUnreachableBlocks, setJump } from "../ir/cfg.js";
import { Dominators } from "../ir/dominators.js";
import type { Constant } from "../ir/evaluate.js";
import type { Block, Data, Func, Op, PlainOp, Type, Value, ValueOf } from "../ir/ir.js";
import { Loops } from "../ir/loops.js";
import type { Span } from "../source/file.js";
import { append, isConstant } from "./values.js";

/** What dead code elimination last counted in a function. It lets a pass skip one that has nothing for it. */
export class FunctionSummary {
  /** Roughly how many machine instructions the function takes. */
  size = 0;
  selfCalls = 0;
  indirectCalls = 0;
  loads = 0;
  stores = 0;
  checks = 0;
  /** How many slots and calls of allocators it has. */
  objects = 0;
  /** Whether it inspects or switches the stack, or swaps the task data, and so cannot be inlined. */
  needsFrame = false;
  /** The address of task data changes within such a function, so no pass may bring one into it. */
  swapsTaskData = false;
  /**
   * Its loads, stores, calls and other effects, in order, with the slots, call results and symbol addresses among them.
   * Interprocedural analyses read only this list, not the whole function.
   */
  readonly memoryOperations: Value[] = [];
}

type ConstantKey = Constant | string | Func | Data;

export class Body {
  readonly entry: Block;
  summary = new FunctionSummary();
  /** Whether it may be called many times. */
  isHot = true;
  /** Whether it runs only on the way to a panic. */
  isPanicOnly = false;
  /** Whether the inliner is done with it, and may copy it. */
  isFinished = false;
  /** How many times any of its code has been inlined from a function into that function's only caller. */
  inlineDepth = 0;
  /** Whether edges have changed since `simplifyCfg` last ran. */
  isGraphDirty = true;
  readonly #constants = new Map<ConstantKey, Value>();
  #dominators: Dominators | undefined;
  #loops: Loops | undefined;

  constructor(readonly func: Func) {
    removeUnreachableBlocks(func);
    const start = func.blocks[0];
    this.entry = newBlock(func);
    this.entry.origin = func.origin;
    setJump(this.entry, start);
    start.predecessors.push(this.entry);
    for (const block of func.blocks) this.#gatherPrologue(block);
    func.blocks.unshift(this.entry);
  }

  get dominators(): Dominators {
    this.#dominators ??= new Dominators(this.func);
    return this.#dominators;
  }

  get loops(): Loops {
    this.#loops ??= new Loops(this.func, this.dominators);
    return this.#loops;
  }

  /** To be called after any change to blocks or edges. */
  graphChanged(): void {
    this.#dominators = undefined;
    this.#loops = undefined;
    this.isGraphDirty = true;
  }

  /** Its direct calls, as of the last dead code elimination. */
  calls(): ValueOf<"call">[] {
    return this.summary.memoryOperations.filter((value) => value.op === "call");
  }

  newBlock(origin: Span | undefined): Block {
    const block = newBlock(this.func);
    block.origin = origin;
    this.func.blocks.push(block);
    return block;
  }

  /** Appends a value to a block. */
  add<O extends Op>(block: Block, op: O, type: Type, args: Value[], aux: Aux<O>, origin = block.origin): Value {
    const value = newValue(this.func, block, op, type, args, aux, origin);
    block.values.push(value);
    return value;
  }

  op(block: Block, op: PlainOp, type: Type, ...args: Value[]): Value {
    return this.add(block, op, type, args, undefined);
  }

  /** Appends a clone of `model` with other operands. The model may belong to another function. */
  addLike(block: Block, model: Value, args: Value[]): Value {
    return this.add<Op>(block, model.op, model.type, args, model.aux, model.origin);
  }

  /** An integer must be signed at the type's width. */
  constant(type: Type, number: Constant): Value {
    return this.#intern(typeof number === "bigint" ? "const" : "fconst", type, number);
  }

  zero(type: Type): Value {
    return this.constant(type, type === "i32" || type === "i64" ? 0n : 0);
  }

  address(target: Func | Data): Value {
    return this.#intern("address", "i64", target);
  }

  /** Maps a constant of any function to this function's value for it. Any other value maps to itself. */
  own(value: Value): Value {
    if (value.op === "const" || value.op === "fconst") return this.constant(value.type, value.aux);
    return value.op === "address" ? this.address(value.aux) : value;
  }

  /** Notes that a value has been taken out of the prologue. */
  forget(value: Value): void {
    if (value.op === "const" || value.op === "fconst" || value.op === "address") {
      this.#constants.delete(keyOf(value.type, value.aux));
    }
  }

  #intern(op: "const" | "fconst" | "address", type: Type, aux: Constant | Func | Data): Value {
    const key = keyOf(type, aux);
    let value = this.#constants.get(key);
    if (value === undefined) {
      value = this.add(this.entry, op, type, [], aux);
      this.#constants.set(key, value);
    }
    return value;
  }

  #gatherPrologue(block: Block): void {
    const { values } = block;
    let kept = 0;
    for (const value of values) {
      if (value.op === "param" || value.op === "slot") {
        append(this.entry, value);
      } else if (!isConstant(value)) {
        this.#ownAll(value.args);
        values[kept++] = value;
      }
    }
    values.length = kept;
    this.#ownAll(block.controls);
  }

  #ownAll(operands: Value[]): void {
    for (let index = 0; index < operands.length; index++) operands[index] = this.own(operands[index]);
  }
}

function keyOf(type: Type, aux: Constant | Func | Data): ConstantKey {
  if (typeof aux === "number") return Object.is(aux, -0) ? `${type} -0` : `${type} ${aux}`;
  return type === "i32" ? Number(aux) : aux;
}
