/** Builds values that a loop pass may turn out not to need, and the run-time guards that it puts before a loop. */
import { newValue, scalarOf } from "../../ir/builder.js";
import { setJump } from "../../ir/cfg.js";
import type { Access, Block, PlainOp, Type, Value, ValueOf } from "../../ir/ir.js";
import type { Span } from "../../source/file.js";
import { rewriteAlgebra } from "../algebra.js";
import type { Body } from "../body.js";
import { fold } from "../constant-folding.js";
import { Emitter } from "../emitter.js";
import { append } from "../values.js";
import type { CanonicalLoop } from "./canonical.js";

/** Builds simplified, value-numbered values that belong to no block until `place` is called. */
export class Draft extends Emitter {
  readonly #known = new Map<string, Value>();
  readonly #unplaced = new Set<Value>();

  constructor(
    body: Body,
    readonly origin: Span | undefined,
  ) {
    super(body);
  }

  emit(op: PlainOp, type: Type, ...args: Value[]): Value {
    const { body } = this;
    const value = newValue(body.func, body.entry, op, type, args, undefined, this.origin);
    return fold(body, value) ?? rewriteAlgebra(value, this) ?? this.#share(value, type);
  }

  /** Equal loads are shared, so memory must not change between the points where the loads are placed. */
  load(address: Value, access: Access): ValueOf<"load"> {
    const { func, entry } = this.body;
    const load = newValue(func, entry, "load", scalarOf(access.cell), [address], access, this.origin);
    return this.#share(load, `${access.cell} ${access.offset}`) as ValueOf<"load">;
  }

  compare(op: "eq" | "ne" | "slt" | "sle" | "ult" | "ule", left: Value, right: Value | bigint): Value {
    return this.emit(op, "i32", left, typeof right === "bigint" ? this.integer(left.type, right) : right);
  }

  /** An integer as an `i64`. */
  widen(extension: "sext" | "zext", value: Value): Value {
    return value.type === "i64" ? value : this.emit(extension, "i64", value);
  }

  /**
   * Appends a value and its operands to a block, unless already placed. Later calls must name blocks that it dominates.
   */
  place(value: Value, block: Block): Value {
    if (!this.#unplaced.delete(value)) return value;
    for (const operand of value.args) this.place(operand, block);
    append(block, value);
    return value;
  }

  isUnplaced(value: Value): boolean {
    return this.#unplaced.has(value);
  }

  #share(value: Value, detail: string): Value {
    let key = `${value.op} ${detail}`;
    for (const { id } of value.args) key += ` ${id}`;
    const known = this.#known.get(key);
    if (known !== undefined) return known;
    this.#known.set(key, value);
    this.#unplaced.add(value);
    return value;
  }
}

/**
 * A chain of tests that starts at the end of a loop's preheader. The caller gives `passed` and `failed` their exits.
 */
export class Guards {
  passed: Block;
  readonly failed: Block;

  constructor(
    readonly draft: Draft,
    { preheader }: CanonicalLoop,
  ) {
    this.passed = preheader;
    this.failed = draft.body.newBlock(draft.origin);
  }

  require(truth: Value): void {
    const { draft, passed: block, failed } = this;
    this.passed = draft.body.newBlock(draft.origin);
    block.exit = "branch";
    block.controls = [draft.place(truth, block)];
    block.successors = [this.passed, failed];
    for (const successor of block.successors) successor.predecessors.push(block);
  }
}

/** Makes the loop be entered from `block` instead of from its preheader. */
export function enterFrom(block: Block, { header, preheader }: CanonicalLoop): void {
  setJump(block, header);
  header.predecessors[header.predecessors.indexOf(preheader)] = block;
}
