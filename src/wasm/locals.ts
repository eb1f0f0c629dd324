/**
 * Gives each value a local, which values share if they are never live together. In SSA form this is greedy colouring in
 * dominator order. A phi and its operands prefer one local, which saves the moves between them.
 */
import { table } from "../ir/cfg.js";
import type { Block, Func, Value } from "../ir/ir.js";
import type { Liveness } from "./liveness.js";
import type { ValueType } from "./module.js";

export interface Locals {
  /** Of every local, the parameters first. */
  readonly types: ValueType[];
  /** By value id. */
  readonly indices: readonly number[];
}

/** The locals of one type. */
interface Pool {
  readonly all: number[];
  /** How many of `all` have been tried in this block. Any of those that is free again is in `released`. */
  tried: number;
  readonly released: number[];
}

export function assignLocals(
  func: Func,
  blocks: readonly Block[],
  liveness: Liveness,
  params: readonly ValueType[],
  typeOf: (value: Value) => ValueType,
): Locals {
  const types = params.slice();
  const indices = table(func.valueCount, -1);
  const webOf = phiWebs(func, blocks);
  const preferred = table(func.valueCount, -1);
  const reserved = new Set<number>();
  for (const value of liveness.pinned) {
    indices[value.id] = value.op === "param" && value.aux < params.length ? value.aux : types.push(typeOf(value)) - 1;
    reserved.add(indices[value.id]);
  }
  const newPool = (type: ValueType): Pool => ({
    all: params.flatMap((param, index) => (param === type && !reserved.has(index) ? [index] : [])),
    tried: 0,
    released: [],
  });
  const pools = {
    i32: newPool("i32"),
    i64: newPool("i64"),
    f32: newPool("f32"),
    f64: newPool("f64"),
    v128: newPool("v128"),
  };
  // By local, the block in which it is in use now.
  const busyIn: (Block | undefined)[] = [];

  const choose = (value: Value, block: Block): number => {
    if (value.op === "param" && value.aux < params.length) return value.aux;
    const type = typeOf(value);
    const wanted = preferred[webOf(value)];
    if (wanted >= 0 && types[wanted] === type && busyIn[wanted] !== block) return wanted;
    const pool = pools[type];
    for (;;) {
      if (pool.released.length === 0 && pool.tried === pool.all.length) pool.all.push(types.push(type) - 1);
      const local = pool.released.pop() ?? pool.all[pool.tried++];
      if (busyIn[local] !== block) return local;
    }
  };

  for (const block of blocks) {
    for (const pool of Object.values(pools)) {
      pool.tried = 0;
      pool.released.length = 0;
    }
    liveness.walk(block, {
      inherit(value) {
        busyIn[indices[value.id]] = block;
      },
      define(value) {
        const local = choose(value, block);
        indices[value.id] = local;
        preferred[webOf(value)] = local;
        busyIn[local] = block;
      },
      release(value) {
        busyIn[indices[value.id]] = undefined;
        pools[typeOf(value)].released.push(indices[value.id]);
      },
    });
  }
  return { types, indices };
}

/** Union-find over phis and their operands. Gives the id that stands for a value's set. */
function phiWebs(func: Func, blocks: readonly Block[]): (value: Value) => number {
  const parent = Array.from({ length: func.valueCount }, (_, id) => id);
  const find = (value: Value): number => {
    let id = value.id;
    while (parent[id] !== id) {
      parent[id] = parent[parent[id]];
      id = parent[id];
    }
    return id;
  };
  for (const block of blocks) {
    for (const phi of block.values) {
      if (phi.op !== "phi") break;
      for (const operand of phi.args)
        if (operand.op !== "const" && operand.op !== "fconst") parent[find(operand)] = find(phi);
    }
  }
  return find;
}
