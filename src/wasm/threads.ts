/**
 * The code that only a module with tasks has. Each thread runs an instance of its own, so it has its own globals, and
 * all share one memory.
 */
import type { AtomicOp } from "../ir/ir.js";
import { Code } from "./code.js";
import type { Segment } from "./module.js";
import type { AccessOpcode } from "./opcodes.js";
import type { ProgramContext } from "./program.js";

export const ATOMICS: Readonly<Record<Exclude<AtomicOp, "pause">, AccessOpcode>> = {
  load: "i32.atomic.load",
  store: "i32.atomic.store",
  exchange: "i32.atomic.rmw.xchg",
  add: "i32.atomic.rmw.add",
  compareExchange: "i32.atomic.rmw.cmpxchg",
};

/** Follows the growth of the memory, which the platform layer does under a lock. */
export function publishSize(code: Code, program: ProgramContext): void {
  code.integer("i32", program.publishedPages);
  code.memory("memory.size");
  code.access("i32.store", 0);
}

/**
 * V8 tells a thread only a little later that another has grown the memory. Until then an atomic or bulk operation on the
 * new pages traps, and the host's views do not reach them. A thread can learn their addresses only by acquiring, so
 * after that it compares the sizes. Growing by nothing brings it up to date.
 */
export function catchUpWithSize(code: Code, program: ProgramContext): void {
  code.integer("i32", program.publishedPages);
  code.access("i32.load", 0);
  code.memory("memory.size");
  code.plain("i32.gt_u");
  code.open("if", false);
  growBy(code, 0);
  code.end();
}

/** The first thread is given an empty memory, so that no host need find out how much the module wants. */
export function initialiseMemory(code: Code, pages: number, segments: readonly Segment[]): void {
  growBy(code, pages);
  segments.forEach(({ address, bytes }, index) => {
    for (const operand of [address, 0, bytes.length]) code.integer("i32", operand);
    code.indexed("memory.init", index);
  });
}

/** Takes the top of a new thread's shadow stack and its block, without which no other function can run. */
export function threadPreparation(program: ProgramContext): Code {
  const code = new Code();
  code.indexed("local.get", 0);
  code.indexed("global.set", program.global("stack_pointer"));
  code.indexed("local.get", 1);
  code.indexed("global.set", program.global("own_task_data", "i64"));
  catchUpWithSize(code, program);
  return code;
}

function growBy(code: Code, pages: number): void {
  code.integer("i32", pages);
  code.memory("memory.grow");
  code.plain("drop");
}
