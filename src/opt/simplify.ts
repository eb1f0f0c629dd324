/**
 * Constant propagation, algebraic simplification, global value numbering and redundant load elimination, in one walk
 * down the dominator tree.
 *
 * Each value is folded, rewritten by an identity, or replaced by an equal value that dominates it. A condition that a
 * dominating branch or check has tested counts as a constant. Edges that cannot be taken are removed at once, so later
 * phis see only the paths that remain. The dominator tree stays usable, as removing an edge never ends a dominance.
 */
import { newValue } from "../ir/builder.js";
import { cutSuccessors, keepOnlySuccessor, table } from "../ir/cfg.js";
import type { Dominators } from "../ir/dominators.js";
import type { Block, PlainOp, Type, Value, ValueOf } from "../ir/ir.js";
import type { Span } from "../source/file.js";
import { DEFAULT_TARGET } from "../target.js";
import { rewriteAlgebra } from "./algebra.js";
import type { MemoryAccess } from "./alias.js";
import type { Body } from "./body.js";
import { fold, initialValue } from "./constant-folding.js";
import { divisionExpander } from "./division.js";
import { Emitter, type Rule } from "./emitter.js";
import { AvailableLoads } from "./load-elimination.js";
import type { Effects } from "./mod-ref.js";
import type { Program } from "./program.js";
import { successorFor } from "./simplify-cfg.js";
import { ValueNumbering } from "./value-numbering.js";
import {
  behaviourOf,
  EXTENSION,
  integerOf,
  isConstant,
  isNarrow,
  isTaskDataAddress,
  replace,
  resolveAll,
} from "./values.js";

/** The function may still contain copies, and unreachable blocks that have no edges. */
export function simplify(body: Body, { effects }: Program): boolean {
  return new Simplifier(body, effects, undefined).run();
}

/** Also expands divisions by constants. Value range analysis cannot see through the result, so this runs after it. */
export function simplifyAndExpand(body: Body, { effects, module }: Program): boolean {
  return new Simplifier(body, effects, divisionExpander(module.target ?? DEFAULT_TARGET)).run();
}

const LARGEST_DISPLACEMENT = 2 ** 30;

class Simplifier extends Emitter {
  readonly #dominators: Dominators;
  readonly #numbering: ValueNumbering;
  /** By the id of a condition: it is true, or false, in all the blocks that this block dominates. */
  readonly #holdsIn: (Block | undefined)[];
  readonly #failsIn: (Block | undefined)[];
  readonly #memory: AvailableLoads;
  readonly #hasTasks: boolean;
  #block: Block;
  #origin: Span | undefined = undefined;
  #hasCutEdges = false;

  constructor(
    body: Body,
    effects: Effects,
    readonly lowering: Rule | undefined,
  ) {
    super(body);
    const { valueCount } = body.func;
    this.#dominators = body.dominators;
    this.#numbering = new ValueNumbering(this.#dominators, valueCount);
    this.#holdsIn = table(valueCount, undefined);
    this.#failsIn = table(valueCount, undefined);
    this.#memory = new AvailableLoads(body, effects);
    this.#hasTasks = effects.hasTasks;
    this.#block = body.entry;
  }

  run(): boolean {
    const { order } = this.#dominators;
    for (let index = 1; index < order.length; index++) this.#visit(order[index]);
    if (this.#hasCutEdges) this.body.graphChanged();
    return true;
  }

  emit(op: PlainOp, type: Type, ...args: Value[]): Value {
    const value = newValue(this.body.func, this.#block, op, type, args, undefined, this.#origin);
    const result = this.#compute(value);
    if (result === value) this.#block.values.push(value);
    return result;
  }

  #isReached(block: Block): boolean {
    for (const predecessor of block.predecessors) if (!this.#dominators.dominates(block, predecessor)) return true;
    return false;
  }

  #visit(block: Block): void {
    if (!this.#isReached(block)) {
      cutSuccessors(block);
      return;
    }
    this.#block = block;
    const from = block.predecessors[0];
    if (block.predecessors.length === 1 && from.exit === "branch") {
      (from.successors[0] === block ? this.#holdsIn : this.#failsIn)[from.controls[0].id] = block;
    }
    const { values } = block;
    block.values = this.#memory.enter(block);
    for (const value of values) {
      resolveAll(value.args);
      this.#origin = value.origin;
      if (value.op === "check") {
        if (!this.#check(value)) return;
        continue;
      }
      if (value.op === "store") {
        this.#store(value);
        continue;
      }
      // Null and static data are never collected. With tasks, it stays as a barrier.
      if (value.op === "keepAlive" && isConstant(value.args[0]) && !this.#hasTasks) continue;
      const result = this.#simplify(value);
      if (result === value) block.values.push(value);
      else replace(value, result);
    }
    this.#memory.leave(block);
    resolveAll(block.controls);
    if (block.exit === "branch" || block.exit === "switch") this.#exit(block);
  }

  #simplify(value: Value): Value {
    switch (value.op) {
      case "copy":
        return value.args[0];
      case "phi":
        return onlyInput(value) ?? this.#numbering.findOrAdd(value);
      case "load":
        return this.#load(value);
      case "callIndirect":
        devirtualise(value);
        this.#memory.pass(value);
        return value;
      case "select":
        value.args[0] = this.#condition(value.args[0]);
        return this.#compute(value);
      default: {
        const behaviour = behaviourOf(value.op);
        if (behaviour === "effect") this.#memory.pass(value);
        return behaviour === "pure" || behaviour === "partial" ? this.#compute(value) : value;
      }
    }
  }

  #compute(value: Value): Value {
    return (
      fold(this.body, value) ??
      rewriteAlgebra(value, this) ??
      this.lowering?.(value, this) ??
      this.#numbering.findOrAdd(value)
    );
  }

  #load(load: ValueOf<"load">): Value {
    absorbOffset(load);
    const known = this.#readOnlyValue(load) ?? this.#memory.find(load);
    if (known === undefined) {
      this.#memory.learn(load, load);
      return load;
    }
    const { cell } = load.aux;
    if (isNarrow(cell)) return this.emit(EXTENSION[cell], "i32", known);
    return known.type === load.type ? known : this.emit("bitcast", load.type, known);
  }

  #readOnlyValue({ args: [base], aux }: ValueOf<"load">): Value | undefined {
    if (base.op !== "address" || base.aux.kind !== "data" || base.aux.isWritable) return undefined;
    const value = initialValue(this.body, base.aux, aux);
    // For task data, a table will hold an offset and not the address.
    return value !== undefined && this.#hasTasks && isTaskDataAddress(value) ? undefined : value;
  }

  /** Drops a store of the value that the location already holds. */
  #store(store: ValueOf<"store">): void {
    absorbOffset(store);
    if (this.#memory.find(store) === store.args[1]) return;
    this.#memory.pass(store);
    this.#memory.learn(store, store.args[1]);
    this.#block.values.push(store);
  }

  /** A constant if the condition is known here. */
  #condition(truth: Value): Value {
    const holdsIn = this.#holdsIn[truth.id];
    if (holdsIn !== undefined && this.#dominators.dominates(holdsIn, this.#block)) return this.truth(true);
    const failsIn = this.#failsIn[truth.id];
    return failsIn !== undefined && this.#dominators.dominates(failsIn, this.#block) ? this.truth(false) : truth;
  }

  /** Returns whether control can pass it. */
  #check(check: ValueOf<"check">): boolean {
    const block = this.#block;
    const truth = this.#condition(check.args[0]);
    if (truth.op !== "const") {
      this.#holdsIn[truth.id] = block;
      block.values.push(check);
    } else if (truth.aux === 0n) {
      this.body.add(block, "call", "void", check.args.slice(1), check.aux, check.origin);
      cutSuccessors(block);
      this.#hasCutEdges = true;
      return false;
    }
    return true;
  }

  #exit(block: Block): void {
    let control = block.controls[0];
    if (block.exit === "branch") {
      if (control.op === "xor" && integerOf(control.args[1]) === 1n) {
        control = control.args[0];
        block.controls[0] = control;
        block.successors.reverse();
      }
      control = this.#condition(control);
    }
    if (control.op !== "const") return;
    keepOnlySuccessor(block, successorFor(block, control.aux));
    this.#hasCutEdges = true;
  }
}

/** The one value, beside itself, that a phi can take. */
function onlyInput(phi: Value): Value | undefined {
  let only: Value | undefined;
  for (const input of phi.args) {
    if (input === phi || input === only) continue;
    if (only !== undefined) return undefined;
    only = input;
  }
  return only;
}

/**
 * Devirtualisation: makes an indirect call of a known function direct. The callee may take fewer arguments than are
 * passed, as when a plain function is called as a closure, with an environment.
 */
function devirtualise(call: ValueOf<"callIndirect">): void {
  const [code, ...args] = call.args;
  if (code.op !== "address" || code.aux.kind !== "function" || code.aux.linkage !== "internal") return;
  const callee = code.aux;
  const fits = callee.params.every((type, index) => args[index]?.type === type);
  if (!fits || callee.results.join() !== call.aux.join()) return;
  Object.assign(call, { op: "call", args: args.slice(0, callee.params.length), aux: callee });
}

/** Moves a constant offset from the address into the access. */
function absorbOffset(access: MemoryAccess): void {
  const { args, aux } = access;
  const bytes = args[0].op === "offset" ? integerOf(args[0].args[1]) : undefined;
  if (bytes === undefined || Math.abs(aux.offset + Number(bytes)) >= LARGEST_DISPLACEMENT) return;
  access.aux = { cell: aux.cell, offset: aux.offset + Number(bytes), region: aux.region };
  args[0] = args[0].args[0];
}
