/** The code of a block's values, of a function's entry and return, and of the moves along an edge. */
import { isVector } from "../ir/builder.js";
import { phisOf } from "../ir/cfg.js";
import { describeCall } from "../ir/debug.js";
import type { Block, Cell, Func, Scalar, Value } from "../ir/ir.js";
import { unreachable } from "../source/invariant.js";
import type { Code } from "./code.js";
import type { Expressions } from "./expressions.js";
import type { Frame } from "./frame.js";
import type { FunctionContext } from "./function.js";
import { valueType } from "./function.js";
import type { AccessOpcode } from "./opcodes.js";
import { type BuiltIn, builtInOf, MAX_ARITY, WORD_BYTES } from "./program.js";
import { ATOMICS, catchUpWithSize, publishSize } from "./threads.js";
import { hasEffect } from "./trees.js";

function storeOf(cell: Cell): AccessOpcode {
  if (cell === "i8" || cell === "u8") return "i32.store8";
  return cell === "i16" || cell === "u16" ? "i32.store16" : `${valueType(cell)}.store`;
}

function scalarTypes(values: readonly Value[]): Scalar[] {
  return values.flatMap(({ type }) => (type === "void" || isVector(type) ? [] : [type]));
}

export class Statements {
  readonly #context: FunctionContext;
  readonly #code: Code;
  readonly #frame: Frame;

  constructor(readonly expressions: Expressions) {
    this.#context = expressions.context;
    this.#code = expressions.code;
    this.#frame = expressions.frame;
  }

  enter(): void {
    const { func, trees } = this.#context;
    this.#frame.enter();
    for (const param of func.blocks[0].values) {
      if (param.op !== "param" || !trees.isLocal(param)) continue;
      if (param.aux >= MAX_ARITY) this.#receiveSurplus(param, param.aux);
      this.#frame.keep(param);
    }
  }

  leave(results: readonly Value[]): void {
    this.#send(results);
    this.#frame.leave();
    this.#code.plain("return");
  }

  body(block: Block): void {
    const { trees } = this.#context;
    block.values.forEach((value, index) => {
      this.#code.origin = value.origin;
      if (value.op === "phi") this.#frame.keep(value);
      if (hasEffect(value)) this.#perform(value, block, index);
      else if (trees.isRoot(value)) {
        this.expressions.compute(value);
        this.#frame.set(value);
        this.#frame.keep(value);
      }
    });
    this.#frame.clearStaleRoots(block);
  }

  /** The phis to which the edge brings something that their locals do not hold yet, each with its operand. */
  movesAlong(from: Block, to: Block): [phi: Value, operand: Value][] {
    const context = this.#context;
    const phis = phisOf(to).filter((phi) => context.trees.isLocal(phi));
    const index = phis.length === 0 ? -1 : to.predecessors.indexOf(from);
    return phis
      .map((phi): [Value, Value] => [phi, phi.args[index]])
      .filter(([phi, operand]) => !context.trees.isLocal(operand) || context.localOf(operand) !== context.localOf(phi));
  }

  /** All operands are on the stack before any local is set, which makes the moves parallel. */
  move(from: Block, to: Block): void {
    const moves = this.movesAlong(from, to);
    for (const [phi, operand] of moves) this.expressions.push(operand, this.#context.typeOf(phi));
    for (const [phi] of moves.reverse()) this.#frame.set(phi);
  }

  #perform(value: Value, block: Block, index: number): void {
    const { expressions } = this;
    const code = this.#code;
    const { program } = this.#context;
    const { args } = value;
    switch (value.op) {
      case "store": {
        const offset = expressions.base(args[0], value.aux);
        expressions.push(args[1]);
        code.access(storeOf(value.aux.cell), offset);
        break;
      }
      case "copyBytes":
      case "fillBytes":
        for (const operand of args) expressions.push(operand, "i32");
        code.memory(value.op === "copyBytes" ? "memory.copy" : "memory.fill");
        break;
      case "check":
        expressions.condition(args[0], false);
        code.open("if", false);
        this.#call(value, value.aux, args.slice(1));
        code.plain("unreachable");
        code.end();
        break;
      case "call":
        this.#frame.aroundCall(value, () => this.#call(value, value.aux, args));
        this.#receive(value.aux.results.length, block, index);
        break;
      case "callIndirect":
        this.#frame.aroundCall(value, () => {
          this.#noteCallSite(value);
          this.#send(args.slice(1));
          expressions.push(args[0], "i32");
          code.indexed("call_indirect", program.typeOfIndirectCall(scalarTypes(args.slice(1)), value.aux));
        });
        this.#receive(value.aux.length, block, index);
        break;
      case "switchStack":
        this.#send([args[2]]);
        expressions.push(args[1], "i32");
        expressions.push(args[0], "i32");
        this.#frame.setGlobal("stack_pointer");
        this.#setCallSite(0);
        code.indexed("call_indirect", program.typeOfIndirectCall(["i64"], []));
        break;
      case "atomic":
        // WebAssembly has no hint for spinning.
        if (value.aux === "pause") break;
        for (const operand of args) expressions.push(operand, "i32");
        code.access(ATOMICS[value.aux], 0);
        if (value.aux === "store") break;
        this.#setOrDrop(value);
        catchUpWithSize(code, program);
        break;
      case "swapTaskData":
        this.#frame.getGlobal("task_data", "i64");
        expressions.push(args[0], "i64");
        this.#frame.setGlobal("task_data", "i64");
        this.#setOrDrop(value);
        break;
      case "keepAlive":
      case "prefetch":
        break;
      default:
        throw new Error(`\`${value.op}\` is not a statement`);
    }
  }

  #setOrDrop(value: Value): void {
    if (this.#context.trees.isLocal(value)) this.#frame.set(value);
    else this.#code.plain("drop");
  }

  #call(site: Value, callee: Func, args: readonly Value[]): void {
    if (callee.linkage !== "external") this.#noteCallSite(site);
    this.#send(args);
    const builtIn = builtInOf(callee);
    if (builtIn === undefined) this.#code.indexed("call", this.#context.program.indexOf(callee));
    else this.#performBuiltIn(builtIn);
  }

  #performBuiltIn(builtIn: BuiltIn): void {
    const { program } = this.#context;
    switch (builtIn) {
      case "wasm.memory_size":
        this.#code.memory("memory.size");
        break;
      case "wasm.memory_grow":
        this.#code.memory("memory.grow");
        if (program.hasTasks) publishSize(this.#code, program);
        break;
      case "wasm.set_stack_limit":
        this.#frame.setGlobal("stack_limit");
        break;
      case "wasm.own_task_data":
        this.#frame.getGlobal("own_task_data", "i64");
        break;
      case "wasm.wait":
        this.#code.access("memory.atomic.wait32", 0);
        break;
      case "wasm.notify":
        this.#code.access("memory.atomic.notify", 0);
        break;
      default:
        unreachable(builtIn);
    }
  }

  #noteCallSite({ origin }: Value): void {
    const { func, program } = this.#context;
    if (program.module.callTable === undefined) return;
    this.#setCallSite(program.callTable.entryFor(describeCall(func, origin, program.module.debug)));
  }

  #setCallSite(entry: number): void {
    if (!this.#context.program.options.debug) return;
    this.#code.integer("i32", entry);
    this.#frame.setGlobal("call_site");
  }

  /** Passes arguments or results. */
  #send(values: readonly Value[]): void {
    values.forEach((value, index) => {
      if (index < MAX_ARITY) this.expressions.push(value);
      else this.#sendSurplus(value, index);
    });
  }

  /** Takes the results of the call at `index` off the stack. */
  #receive(count: number, block: Block, index: number): void {
    const results = new Map<number, Value>();
    for (let at = index + 1; at < block.values.length; at++) {
      const result = block.values[at];
      if (result.op !== "result") break;
      if (this.#context.trees.isLocal(result)) results.set(result.aux, result);
    }
    for (let position = count - 1; position >= 0; position--) {
      const result = results.get(position);
      if (position >= MAX_ARITY) {
        if (result !== undefined) this.#receiveSurplus(result, position);
      } else if (result === undefined) this.#code.plain("drop");
      else this.#frame.set(result);
    }
    for (const result of results.values()) this.#frame.keep(result);
  }

  #sendSurplus(value: Value, position: number): void {
    if (this.#context.program.hasTasks) {
      this.expressions.push(value);
      this.#code.indexed("global.set", this.#surplusGlobal(value, position));
    } else {
      this.#code.integer("i32", this.#surplusAddress(position));
      this.expressions.push(value);
      this.#code.access(`${this.#context.typeOf(value)}.store`, 0);
    }
  }

  #receiveSurplus(value: Value, position: number): void {
    if (this.#context.program.hasTasks) {
      this.#code.indexed("global.get", this.#surplusGlobal(value, position));
    } else {
      this.#code.integer("i32", this.#surplusAddress(position));
      this.#code.access(`${this.#context.typeOf(value)}.load`, 0);
    }
    this.#frame.set(value);
  }

  /** Threads share the static memory, but not the globals. */
  #surplusGlobal(value: Value, position: number): number {
    const [type] = scalarTypes([value]);
    return this.#context.program.global(`surplus_${position}_${type}`, type);
  }

  #surplusAddress(position: number): number {
    return this.#context.program.surplus + (position - MAX_ARITY) * WORD_BYTES;
  }
}
