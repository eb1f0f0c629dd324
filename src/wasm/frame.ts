/**
 * A function's frame on the shadow stack, which lies in linear memory and grows down. From its lowest address, it holds
 * the link to the caller in a debug build, the slots, and the locals that have a copy or their home in memory.
 */
import type { Scalar, Value } from "../ir/ir.js";
import { alignUp } from "../source/bytes.js";
import { present } from "../source/invariant.js";
import type { Code } from "./code.js";
import { type FunctionContext, MAX_LOCALS } from "./function.js";
import type { IntegerType, ValueType } from "./module.js";
import { type GlobalName, WORD_BYTES } from "./program.js";
import { findStaleRoots, type Place } from "./stale-roots.js";

/** The caller's frame, and the entry of the call in the call table. */
const LINK_BYTES = 2 * WORD_BYTES;
/** An estimate from above of what an engine's own frame takes, beside its locals. */
const ENGINE_FRAME_BYTES = 32;

function bytesOf(type: ValueType): number {
  return type === "v128" ? 16 : WORD_BYTES;
}

export class Frame {
  readonly #context: FunctionContext;
  readonly #code: Code;
  readonly #slots = new Map<Value, number>();
  /** By local. */
  readonly #homes = new Map<number, number>();
  readonly #staleRoots: ReadonlyMap<Place, readonly number[]>;
  #size = 0;
  #mostPushed = 0;

  constructor(context: FunctionContext) {
    this.#context = context;
    this.#code = context.code;
    this.#staleRoots = findStaleRoots(context);
    const { func, program, locals, roots } = context;
    if (program.options.debug) this.#allocate(LINK_BYTES);
    for (const value of func.blocks[0].values) {
      if (value.op === "slot" && context.trees.placement(value) !== "unused")
        this.#slots.set(value, this.#allocate(value.aux));
    }
    const house = (local: number): void => {
      if (!this.#homes.has(local)) this.#homes.set(local, this.#allocate(bytesOf(locals.types[local])));
    };
    for (const value of roots.kept) house(context.localOf(value));
    for (let local = MAX_LOCALS; local < locals.types.length; local++) house(local);
    if (program.mirrorsEngineFrame(func)) this.#allocate(ENGINE_FRAME_BYTES + WORD_BYTES * locals.types.length);
  }

  /** The most that the function takes of the shadow stack. */
  get extent(): number {
    return this.#size + this.#mostPushed;
  }

  enter(): void {
    const { func, program } = this.#context;
    // The handler runs in the room below the limit.
    if (func === program.overflowHandler) {
      this.#code.integer("i32", 0);
      this.setGlobal("stack_limit");
    } else if (func.linkage === "exported" && program.module.entry === undefined) {
      // An exception may have ended the previous call of the library, and left its frames.
      this.getGlobal("stack_top");
      this.setGlobal("stack_pointer");
    }
    // The engine would load the global anew after each store. The block never changes under a function that uses it.
    if (func.blocks.some((block) => block.values.some(({ op }) => op === "taskAddress"))) {
      this.getGlobal("task_data", "i64");
      this.#code.plain("i32.wrap_i64");
      this.#code.indexed("local.set", this.#context.scratch("i32", "task"));
    }
    if (this.#size === 0) return;
    this.#grow(this.#size, this.#base);
    this.clearStaleRoots(undefined);
    if (!program.options.debug) return;
    this.address(0);
    this.address(this.#size);
    this.#code.plain("i64.extend_i32_u");
    this.#code.access("i64.store", 0);
    this.address(0);
    this.getGlobal("call_site");
    this.#code.plain("i64.extend_i32_u");
    this.#code.access("i64.store", WORD_BYTES);
  }

  leave(): void {
    if (this.#size > 0) this.#shrink(this.#size);
  }

  /** Pushes an address in the frame. */
  address(offset: number): void {
    this.#code.indexed("local.get", this.#base);
    if (offset !== 0) this.#code.withConstant("i32", "add", offset);
  }

  /** Pushes the address of the thread's block of task data. */
  taskData(type: IntegerType): void {
    if (type === "i32") this.#code.indexed("local.get", this.#context.scratch("i32", "task"));
    else this.getGlobal("task_data", "i64");
  }

  offsetOf(slot: Value): number {
    return present(this.#slots.get(slot), "offset of a slot");
  }

  /** Pushes the value of a local. */
  get(value: Value): void {
    const local = this.#context.localOf(value);
    if (local < MAX_LOCALS) return void this.#code.indexed("local.get", local);
    this.address(0);
    this.#code.access(`${this.#context.typeOf(value)}.load`, this.#homeOf(value));
  }

  /** Pops into the local of a value. */
  set(value: Value): void {
    const local = this.#context.localOf(value);
    if (local < MAX_LOCALS) return void this.#code.indexed("local.set", local);
    const type = this.#context.typeOf(value);
    const scratch = this.#context.scratch(type, "spill");
    this.#code.indexed("local.set", scratch);
    this.address(0);
    this.#code.indexed("local.get", scratch);
    this.#code.access(`${type}.store`, this.#homeOf(value));
  }

  /** Follows the definition of a value: copies it to the frame if the collector is to find it there. */
  keep(value: Value): void {
    if (!this.#context.roots.kept.has(value)) return;
    this.address(0);
    this.get(value);
    this.#code.access(`${this.#context.typeOf(value)}.store`, this.#homeOf(value));
  }

  clearStaleRoots(place: Place): void {
    for (const local of this.#staleRoots.get(place) ?? []) {
      const home = present(this.#homes.get(local), "home of a local");
      for (let offset = 0; offset < bytesOf(this.#context.locals.types[local]); offset += WORD_BYTES) {
        this.address(0);
        this.#code.integer("i64", 0);
        this.#code.access("i64.store", home + offset);
      }
    }
  }

  /** Has the roots of a call on the shadow stack while it runs. */
  aroundCall(call: Value, emitCall: () => void): void {
    this.clearStaleRoots(call);
    const roots = this.#context.roots.pushed.get(call) ?? [];
    if (roots.length === 0) return void emitCall();
    const bytes = roots.reduce((sum, root) => sum + bytesOf(this.#context.typeOf(root)), 0);
    this.#mostPushed = Math.max(this.#mostPushed, bytes);
    const top = this.#context.scratch("i32", "top");
    this.#grow(bytes, top);
    let offset = 0;
    for (const root of roots) {
      const type = this.#context.typeOf(root);
      this.#code.indexed("local.get", top);
      this.get(root);
      this.#code.access(`${type}.store`, offset);
      offset += bytesOf(type);
    }
    emitCall();
    this.#shrink(bytes);
  }

  getGlobal(name: GlobalName, type?: Scalar): void {
    this.#code.indexed("global.get", this.#context.program.global(name, type));
  }

  setGlobal(name: GlobalName, type?: Scalar): void {
    this.#code.indexed("global.set", this.#context.program.global(name, type));
  }

  get #base(): number {
    return this.#context.scratch("i32", "frame");
  }

  #allocate(bytes: number): number {
    const offset = this.#size;
    this.#size = alignUp(offset + Math.max(bytes, 1), WORD_BYTES);
    return offset;
  }

  #homeOf(value: Value): number {
    return present(this.#homes.get(this.#context.localOf(value)), "home of a local");
  }

  /** Lowers the stack pointer, and leaves it in a local too. */
  #grow(bytes: number, local: number): void {
    const code = this.#code;
    const { program } = this.#context;
    if (program.overflowHandler !== undefined) {
      this.getGlobal("stack_pointer");
      this.getGlobal("stack_limit");
      code.plain("i32.sub");
      code.integer("i32", bytes);
      code.plain("i32.lt_u");
      code.open("if", false);
      code.indexed("call", program.indexOf(program.overflowHandler));
      code.plain("unreachable");
      code.end();
    }
    this.getGlobal("stack_pointer");
    code.withConstant("i32", "sub", bytes);
    code.indexed("local.tee", local);
    this.setGlobal("stack_pointer");
  }

  #shrink(bytes: number): void {
    this.getGlobal("stack_pointer");
    this.#code.withConstant("i32", "add", bytes);
    this.setGlobal("stack_pointer");
  }
}
