/**
 * Dead store elimination.
 *
 * A store is dead if, on every path from it, its location is overwritten before anything may read it. The walk goes
 * backward and carries nothing across a back edge, so an address that two stores share has the same value in both.
 */
import { table } from "../ir/cfg.js";
import type { Value, ValueOf } from "../ir/ir.js";
import { isSameLocation, mayAlias } from "./alias.js";
import type { Body } from "./body.js";
import type { Program } from "./program.js";
import { allocatorOf, behaviourOf } from "./values.js";

type Store = ValueOf<"store">;

/** How many stores are remembered, which bounds the work for each instruction. */
const MOST_STORES = 24;

export function eliminateDeadStores(body: Body, { effects }: Program): boolean {
  if (body.summary.stores < 2) return false;
  const { order } = body.dominators;
  const atStart = table<readonly Store[]>(body.func.blockCount, []);
  const dead = new Set<Value>();
  for (let index = order.length - 1; index > 0; index--) {
    const { id, values, successors } = order[index];
    let later = (successors.length === 0 ? [] : atStart[successors[0].id]).filter((store) =>
      successors.every((successor) => atStart[successor.id].some((other) => isSameLocation(store, other))),
    );
    for (let position = values.length - 1; position >= 0; position--) {
      const value = values[position];
      if (value.op === "store") {
        if (later.some((store) => isSameLocation(store, value))) dead.add(value);
        else if (later.push(value) > MOST_STORES) later.shift();
      } else if (later.length > 0 && (value.op === "load" || behaviourOf(value.op) === "effect")) {
        later = later.filter((store) => !effects.mayRead(value, store));
      }
    }
    atStart[id] = later;
  }
  return removeAll(dead);
}

/**
 * Removes stores of zero to a new object, which the allocator has zeroed already. It runs late, because load
 * elimination needs those stores to know what the object holds.
 */
export function eliminateZeroStores(body: Body): boolean {
  if (body.summary.objects === 0) return false;
  const dead = new Set<Value>();
  for (const block of body.func.blocks) {
    // The object allocated last, as long as the only effects since then are the stores in `stores`.
    let object: Value | undefined;
    let stores: Store[] = [];
    for (const value of block.values) {
      if (allocatorOf(value) === "allocate") {
        object = value;
        stores = [];
      } else if (value.op === "store" && value.args[0] === object && stores.length < MOST_STORES) {
        if (isZero(value.args[1]) && !stores.some((store) => mayAlias(store, value))) dead.add(value);
        else stores.push(value);
      } else if (behaviourOf(value.op) === "effect") object = undefined;
    }
  }
  return removeAll(dead);
}

function isZero(value: Value): boolean {
  return value.op === "const" ? value.aux === 0n : value.op === "fconst" && Object.is(value.aux, 0);
}

function removeAll(dead: ReadonlySet<Value>): boolean {
  for (const block of new Set(Array.from(dead, (store) => store.block))) {
    block.values = block.values.filter((value) => !dead.has(value));
  }
  return dead.size > 0;
}
