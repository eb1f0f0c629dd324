/**
 * Removes stores that nothing can observe.
 *
 * A store is dead if, on every path from it, its place is stored to again before anything may read it. The walk goes
 * backward and takes nothing across a loop's back edge, so an address that two stores share has one value in both.
 */
import { table } from "../ir/cfg.js";
import type { Value, ValueOf } from "../ir/ir.js";
import { isSamePlace, mayAlias } from "./alias.js";
import type { Body } from "./body.js";
import type { Program } from "./program.js";
import { allocatorOf, behaviourOf } from "./values.js";

type Store = ValueOf<"store">;

/** How many stores are remembered, which bounds the work for each instruction. */
const MOST_STORES = 24;

export function removeDeadStores(body: Body, { effects }: Program): boolean {
  if (body.census.stores < 2) return false;
  const { order } = body.dominators;
  const atStart = table<readonly Store[]>(body.func.blockCount, []);
  const dead = new Set<Value>();
  for (let index = order.length - 1; index > 0; index--) {
    const { id, values, successors } = order[index];
    let later = (successors.length === 0 ? [] : atStart[successors[0].id]).filter((store) =>
      successors.every((successor) => atStart[successor.id].some((other) => isSamePlace(store, other))),
    );
    for (let position = values.length - 1; position >= 0; position--) {
      const value = values[position];
      if (value.op === "store") {
        if (later.some((store) => isSamePlace(store, value))) dead.add(value);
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
 * Removes the stores of zero that fill in a new object, which is zeroed already. It comes late, since the loads that
 * follow learn from those stores.
 */
export function removeZeroStores(body: Body): boolean {
  if (body.census.objects === 0) return false;
  const dead = new Set<Value>();
  for (const block of body.func.blocks) {
    // The newest object, while nothing has happened to it but the stores that are listed.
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
