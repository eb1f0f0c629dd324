/** What a loop may do to memory, with its inner loops and all that it calls. */
import type { Value, ValueOf } from "../../ir/ir.js";
import { isFresh, type MemoryAccess, mayAlias, objectOf, RegionSet } from "../alias.js";
import type { Effects } from "../effects.js";
import { behaviourOf } from "../values.js";
import type { ShapedLoop } from "./shape.js";

/** Beyond so many, stores are known only by their regions. */
const MOST_STORES = 64;

export class LoopWrites {
  readonly stores: ValueOf<"store">[] = [];
  /** What is written other than by `stores`. */
  readonly #regions = new RegionSet();

  constructor(shape: ShapedLoop, effects: Effects) {
    for (const block of shape.blocks) {
      for (const value of block.values) {
        if (value.op === "store") this.#addStore(value, shape);
        else if (value.op !== "check" && behaviourOf(value.op) === "effect") {
          this.#regions.addAll(effects.of(value).writes);
        }
      }
    }
  }

  /** Those of `stores` that may change what an access finds, whose address is the same in every round. */
  storesTo(access: MemoryAccess): ValueOf<"store">[] {
    return this.stores.filter((store) => mayAlias(store, access));
  }

  /** Whether anything else may. */
  mayChangeUnseen({ aux: { region } }: MemoryAccess): boolean {
    return !region.isFrozen && this.#regions.overlaps(region);
  }

  #addStore(store: ValueOf<"store">, shape: ShapedLoop): void {
    // No address from before the loop leads to an object that the loop makes.
    const object: Value = objectOf(store.args[0]);
    if (isFresh(object) && !shape.isOutside(object)) return;
    if (this.stores.length < MOST_STORES) this.stores.push(store);
    else this.#regions.add(store.aux.region);
  }
}
