/**
 * Loop load elimination: forwards a stored value to the next iteration's load through a phi, so that the iteration need
 * not wait for memory.
 *
 * It applies to a fixed location, such as a global or a field, that only stores to exactly that location can change. It
 * also applies to an element that is loaded one iteration after it was stored, as `a[i - 1]` after `a[i]`. The first
 * value is loaded before the loop, if that cannot fault. The stores stay, so memory is right at every exit, call and
 * panic.
 */
import type { Block, Value, ValueOf } from "../../ir/ir.js";
import { isSameLocation, regionsOverlap } from "../alias.js";
import type { Body } from "../body.js";
import type { Program } from "../program.js";
import { renameVariables, Variable } from "../ssa-construction.js";
import { become, EXTENSION, integerOf, isNarrow, replace } from "../values.js";
import { type CanonicalLoop, canonicalLoops, isSeldomRun, loopHas } from "./canonical.js";
import { FirstIteration } from "./first-iteration.js";
import { isTight } from "./hotness.js";
import { distanceBetween, InductionAnalysis } from "./induction.js";
import { LoopWrites } from "./writes.js";

type Load = ValueOf<"load">;

/** The most locations for one loop. More would not stay in registers. */
const MOST_LOCATIONS = 6;

export function eliminateLoopLoads(body: Body, { effects }: Program): boolean {
  if (body.summary.stores === 0) return false;
  const forwarder = new Forwarder(body);
  for (const loop of canonicalLoops(body, (loop) => isTight(body, loop) && loopHas(loop, ({ op }) => op === "store"))) {
    forwarder.survey(loop, new LoopWrites(loop, effects));
  }
  return forwarder.finish();
}

class Forwarder {
  readonly #variables: Variable[] = [];
  /** A load reads its variable. A store writes it, and so does the first load, before the loop. */
  readonly #readers = new Map<Value, Variable>();
  readonly #writers = new Map<Value, Variable>();

  constructor(readonly body: Body) {}

  survey(loop: CanonicalLoop, writes: LoopWrites): void {
    const induction = new InductionAnalysis(this.body, loop);
    const walk = new FirstIteration(loop);
    const most = this.#variables.length + MOST_LOCATIONS;
    for (const block of loop.blocks) {
      walk.enter(block);
      const isWorthIt = !isSeldomRun(block);
      for (const value of block.values) {
        walk.pass(value);
        if (value.op !== "load" || !isWorthIt || this.#variables.length === most) continue;
        if (this.#readers.has(value) || writes.mayChangeUnseen(value)) continue;
        if (loop.isOutside(value.args[0])) {
          if (walk.isSafeToHoist(value)) this.#forwardLocation(value, loop, writes);
        } else if (walk.isGuaranteed) this.#forwardElement(value, induction, writes);
      }
      walk.leave(block);
    }
  }

  finish(): boolean {
    if (this.#variables.length === 0) return false;
    renameVariables(this.body, this.#variables, (block) => this.#rename(block));
    return true;
  }

  #forwardLocation(load: Load, loop: CanonicalLoop, writes: LoopWrites): void {
    const isThere = (access: Load | ValueOf<"store">): boolean =>
      isSameLocation(access, load) && access.aux.cell === load.aux.cell;
    const stores = writes.storesTo(load);
    if (stores.length === 0 || !stores.every(isThere)) return;
    const variable = this.#newVariable(load, load.args[0], stores, loop);
    for (const block of loop.blocks) {
      for (const value of block.values) if (value.op === "load" && isThere(value)) this.#readers.set(value, variable);
    }
  }

  #forwardElement(load: Load, induction: InductionAnalysis, writes: LoopWrites): void {
    const { loop, draft } = induction;
    const [store, ...others] = writes.stores.filter(({ aux }) => regionsOverlap(aux.region, load.aux.region));
    if (store?.aux.cell !== load.aux.cell || others.length > 0 || this.#writers.has(store)) return;
    if (!loop.runsEveryIteration(load.block) || !loop.runsEveryIteration(store.block) || !loop.precedes(load, store))
      return;
    const [loaded, stored] = [induction.stream(load), induction.stream(store)];
    const distance = loaded && stored && distanceBetween(loaded, stored);
    if (loaded === undefined || distance === undefined || distance !== integerOf(loaded.step)) return;
    this.#readers.set(load, this.#newVariable(load, draft.place(loaded.first, loop.preheader), [store], loop));
  }

  #newVariable(load: Load, address: Value, stores: readonly Value[], { preheader }: CanonicalLoop): Variable {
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
