/** Global value numbering: a hash table, scoped by the dominator tree, that finds an earlier equal value. */
import { table } from "../ir/cfg.js";
import type { Dominators } from "../ir/dominators.js";
import type { Value } from "../ir/ir.js";
import { isCommutative } from "./values.js";

interface Entry {
  readonly value: Value;
  readonly next: Entry | undefined;
}

export class ValueNumbering {
  readonly #buckets: (Entry | undefined)[];

  constructor(
    readonly dominators: Dominators,
    expectedCount: number,
  ) {
    this.#buckets = table<Entry | undefined>(1 << (32 - Math.clz32(expectedCount | 15)), undefined);
  }

  /** An equal value that dominates this one, or else this one, which is remembered. */
  findOrAdd(value: Value): Value {
    const bucket = hash(value) & (this.#buckets.length - 1);
    // Drop entries from subtrees that the walk has left. They are the newest, so they come first.
    let first = this.#buckets[bucket];
    while (first !== undefined && !this.dominators.dominates(first.value.block, value.block)) first = first.next;
    for (let entry = first; entry !== undefined; entry = entry.next) {
      if (areEqual(entry.value, value)) return entry.value;
    }
    this.#buckets[bucket] = { value, next: first };
    return value;
  }
}

/** Ignores the order of the operands, so that `a + b` and `b + a` collide. */
function hash({ op, args, block }: Value): number {
  let sum = op === "phi" ? block.id : 0;
  for (const { id } of args) sum = (sum + (Math.imul(id + 1, 0x9e3779b1) >>> 9) + Math.imul(id, id)) | 0;
  return sum;
}

function areEqual(a: Value, b: Value): boolean {
  if (a.op !== b.op || a.type !== b.type || a.aux !== b.aux || a.args.length !== b.args.length) return false;
  if (a.op === "phi" && a.block !== b.block) return false;
  if (isCommutative(a.op) && a.args[0] === b.args[1] && a.args[1] === b.args[0]) return true;
  for (let index = 0; index < a.args.length; index++) if (a.args[index] !== b.args[index]) return false;
  return true;
}
