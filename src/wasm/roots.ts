/**
 * Finds the collector's roots. It cannot see WebAssembly's locals, so each value that may be a pointer and lives across
 * a call that may collect is copied to the shadow stack. Objects never move, so nothing is loaded back.
 */
import { table } from "../ir/cfg.js";
import type { Block, Func, Op, Value } from "../ir/ir.js";
import type { Loops } from "../ir/loops.js";
import type { Liveness } from "./liveness.js";

/** A value that lives across more calls than this is stored once, so that the code grows in step with the function. */
const MAX_PUSHES = 8;

export interface Roots {
  /** Stored in the frame where they are defined. */
  readonly kept: ReadonlySet<Value>;
  /** By call: the other values, which are on the shadow stack only while that call runs. */
  readonly pushed: ReadonlyMap<Value, readonly Value[]>;
}

export interface RootOptions {
  mayCollect(call: Value): boolean;
  isUnlikely(block: Block): boolean;
  readonly loops: Loops;
  /** Nothing may lie between two frames. */
  readonly keepsAll: boolean;
}

export function findRoots(func: Func, blocks: readonly Block[], liveness: Liveness, options: RootOptions): Roots {
  const { mayCollect, isUnlikely, loops, keepsAll } = options;
  const kept = new Set<Value>();
  const pushed = new Map<Value, Value[]>();
  const collecting = blocks.filter((block) => block.values.some(mayCollect));
  if (collecting.length === 0) return { kept, pushed };
  const isPointer = findPointers(func, blocks);
  for (const value of liveness.pinned) if (isPointer[value.id]) kept.add(value);
  const pushes = table(func.valueCount, 0);
  for (const block of collecting) {
    const live = new Set<Value>();
    const add = (value: Value): void => {
      if (isPointer[value.id] && !kept.has(value)) live.add(value);
    };
    const run = (call: Value): void => {
      if (!mayCollect(call)) return;
      for (const value of live) {
        const runsAsOften = !isUnlikely(block) && loops.depth(block) >= loops.depth(value.block);
        if (!keepsAll && !runsAsOften && pushes[value.id]++ < MAX_PUSHES) continue;
        kept.add(value);
        live.delete(value);
      }
      pushed.set(call, [...live]);
    };
    liveness.walk(block, { inherit: add, define: add, release: (value) => live.delete(value), run });
  }
  for (const [call, values] of pushed) {
    pushed.set(
      call,
      values.filter((value) => !kept.has(value)),
    );
  }
  return { kept, pushed };
}

/** The operations whose result may be a pointer if an operand is. */
const DERIVING: ReadonlySet<Op> = new Set<Op>([
  "offset",
  "add",
  "sub",
  "and",
  "or",
  "xor",
  "not",
  "neg",
  "copy",
  "phi",
  "select",
]);

function isSource(value: Value): boolean {
  if (value.op === "load") return !value.aux.region.isNonNegative;
  return value.op === "param" || value.op === "result" || value.op === "packed";
}

/** By value id, whether the value may point into the heap. The IR does not tell pointers from other 64-bit integers. */
function findPointers(func: Func, blocks: readonly Block[]): boolean[] {
  const isPointer = table(func.valueCount, false);
  const derived = table<Value[] | undefined>(func.valueCount, undefined);
  const pending: Value[] = [];
  for (const block of blocks) {
    for (const value of block.values) {
      if (value.type !== "i64" && value.type !== "v128") continue;
      if (isSource(value)) pending.push(value);
      if (!DERIVING.has(value.op)) continue;
      for (const { id } of value.args) {
        derived[id] ??= [];
        derived[id].push(value);
      }
    }
  }
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) {
    if (isPointer[value.id]) continue;
    isPointer[value.id] = true;
    for (const user of derived[value.id] ?? []) pending.push(user);
  }
  return isPointer;
}
