/** What a loop may write, with its inner loops and all that it calls. */
import type { Value, ValueOf } from "../../ir/ir.js";
import { baseOf, isFresh, type MemoryAccess, mayAlias, RegionSet } from "../alias.js";
import type { Effects } from "../mod-ref.js";
import { behaviourOf } from "../values.js";
import type { CanonicalLoop } from "./canonical.js";

/** Beyond so many, stores are known only by their regions. */
const MOST_STORES = 64;

export class LoopWrites {
  readonly stores: ValueOf<"store">[] = [];
  /** What is written other than by `stores`. */
  readonly #regions = new RegionSet();

  constructor(loop: CanonicalLoop, effects: Effects) {
    for (const block of loop.blocks) {
      for (const value of block.values) {
        if (value.op === "store") this.#addStore(value, loop);
        else if (value.op !== "check" && behaviourOf(value.op) === "effect") {
          this.#regions.addAll(effects.of(value).writes);
        }
      }
    }
  }

  /** Those of `stores` that may alias an access. Its address must be invariant. */
  storesTo(access: MemoryAccess): ValueOf<"store">[] {
    return this.stores.filter((store) => mayAlias(store, access));
  }

  /** Whether something that is not in `stores`, such as a call, may write the location of an access. */
  mayChangeUnseen({ aux: { region } }: MemoryAccess): boolean {
    return !region.isFrozen && this.#regions.overlaps(region);
  }

  #addStore(store: ValueOf<"store">, loop: CanonicalLoop): void {
    // No address from before the loop leads to an object that the loop makes.
    const object: Value = baseOf(store.args[0]);
    if (isFresh(object) && !loop.isOutside(object)) return;
    if (this.stores.length < MOST_STORES) this.stores.push(store);
    else this.#regions.add(store.aux.region);
  }
}
