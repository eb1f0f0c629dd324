/**
 * Carries what a loop stores to its next round in a register, so that the round need not wait to load it again.
 *
 * That holds for a fixed place, such as a global or a field, if only stores to just that place can change it; and for
 * an element that is loaded one round after it was stored, as `a[i - 1]` after `a[i]`. The first value is loaded before
 * the loop, where that cannot fault. The stores stay, so memory is right at every exit, call and panic.
 */
import type { Block, Value, ValueOf } from "../../ir/ir.js";
import { isSamePlace, regionsOverlap } from "../alias.js";
import type { Body } from "../body.js";
import type { Program } from "../program.js";
import { EXTENSION, isNarrow } from "../promote.js";
import { become, integerOf, replace } from "../values.js";
import { renameVariables, Variable } from "../variables.js";
import { distanceBetween, Evolution } from "./evolution.js";
import { FirstRound } from "./first-round.js";
import { isTight } from "./heat.js";
import { LoopWrites } from "./memory.js";
import { isSeldomRun, loopHas, type ShapedLoop, shapeLoops } from "./shape.js";

type Load = ValueOf<"load">;

/** For one loop. More would not stay in registers. */
const MOST_PLACES = 6;

export function carryStores(body: Body, { effects }: Program): boolean {
  if (body.census.stores === 0) return false;
  const carrier = new Carrier(body);
  for (const shape of shapeLoops(body, (loop) => isTight(body, loop) && loopHas(loop, ({ op }) => op === "store"))) {
    carrier.survey(shape, new LoopWrites(shape, effects));
  }
  return carrier.finish();
}

class Carrier {
  readonly #variables: Variable[] = [];
  /** A load reads its variable. A store writes it, and so does the first load, before the loop. */
  readonly #readers = new Map<Value, Variable>();
  readonly #writers = new Map<Value, Variable>();

  constructor(readonly body: Body) {}

  survey(shape: ShapedLoop, writes: LoopWrites): void {
    const evolution = new Evolution(this.body, shape);
    const walk = new FirstRound(shape);
    const most = this.#variables.length + MOST_PLACES;
    for (const block of shape.blocks) {
      walk.enter(block);
      const isWorthIt = !isSeldomRun(block);
      for (const value of block.values) {
        walk.pass(value);
        if (value.op !== "load" || !isWorthIt || this.#variables.length === most) continue;
        if (this.#readers.has(value) || writes.mayChangeUnseen(value)) continue;
        if (shape.isOutside(value.args[0])) {
          if (walk.isSafeEarly(value)) this.#carryPlace(value, shape, writes);
        } else if (walk.isCertain) this.#carryElement(value, evolution, writes);
      }
      walk.leave(block);
    }
  }

  finish(): boolean {
    if (this.#variables.length === 0) return false;
    renameVariables(this.body, this.#variables, (block) => this.#rename(block));
    return true;
  }

  #carryPlace(load: Load, shape: ShapedLoop, writes: LoopWrites): void {
    const isThere = (access: Load | ValueOf<"store">): boolean =>
      isSamePlace(access, load) && access.aux.cell === load.aux.cell;
    const stores = writes.storesTo(load);
    if (stores.length === 0 || !stores.every(isThere)) return;
    const variable = this.#newVariable(load, load.args[0], stores, shape);
    for (const block of shape.blocks) {
      for (const value of block.values) if (value.op === "load" && isThere(value)) this.#readers.set(value, variable);
    }
  }

  #carryElement(load: Load, evolution: Evolution, writes: LoopWrites): void {
    const { shape, draft } = evolution;
    const [store, ...others] = writes.stores.filter(({ aux }) => regionsOverlap(aux.region, load.aux.region));
    if (store?.aux.cell !== load.aux.cell || others.length > 0 || this.#writers.has(store)) return;
    if (!shape.isOnSpine(load.block) || !shape.isOnSpine(store.block) || !shape.precedes(load, store)) return;
    const [loaded, stored] = [evolution.stream(load), evolution.stream(store)];
    const distance = loaded && stored && distanceBetween(loaded, stored);
    if (loaded === undefined || distance === undefined || distance !== integerOf(loaded.step)) return;
    this.#readers.set(load, this.#newVariable(load, draft.place(loaded.first, shape.preheader), [store], shape));
  }

  #newVariable(load: Load, address: Value, stores: readonly Value[], { preheader }: ShapedLoop): Variable {
    const variable = new Variable(load.type);
    variable.scope = preheader;
    this.#variables.push(variable);
    for (const writer of [this.body.addLike(preheader, load, [address]), ...stores]) {
      this.#writers.set(writer, variable);
      variable.assignedIn.push(writer.block);
    }
    return variable;
  }

  #rename(block: Block): void {
    for (const value of block.values) {
      if (value.op !== "load" && value.op !== "store") continue;
      this.#writers.get(value)?.write(block, value.op === "store" ? value.args[1] : value);
      const held = this.#readers.get(value)?.read(this.body, block);
      if (held === undefined) continue;
      const { cell } = value.aux;
      if (isNarrow(cell)) become(value, EXTENSION[cell], [held]);
      else replace(value, held);
    }
  }
}
