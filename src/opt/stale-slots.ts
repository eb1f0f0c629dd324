/**
 * Slot clearing: stores zeros to the stack slots in which the collector would find stale pointers. `ir/stale-words.ts`
 * decides where. The slots that are left by now are those whose address a callee gets, as for a `mut` argument.
 *
 * A slot is dead where no path leads to a use of its address. That holds only if nothing keeps the address, so a slot
 * that may be captured is cleared only on entry.
 */
import { Collectors } from "../ir/collectors.js";
import { ANYWHERE, type Block, type Func, type Value } from "../ir/ir.js";
import { indicesOf, type Point, planClearing, solveBackward, type Words, wordsAt } from "../ir/stale-words.js";
import type { Body } from "./body.js";
import type { Program } from "./program.js";
import { isConstant } from "./values.js";

const WORD = 8;
/** A larger slot is a buffer, which would take too long to clear. */
const LARGEST_SLOT = 128;
/** Through how many calls an address is followed. */
const MOST_DEPTH = 8;

interface SlotPoint extends Point {
  /** It stands before `block.values[index]`. */
  readonly index: number;
  /** The words whose earlier contents may have been read since the point before. */
  readonly read: Words;
  dead: Words;
}

export function clearStaleSlots(program: Program): void {
  const captures = new Captures();
  let collectors: Collectors | undefined;
  for (const body of program.bodies.values()) {
    const slots = body.entry.values.filter(({ op, aux }) => op === "slot" && aux >= WORD && aux <= LARGEST_SLOT);
    if (slots.length === 0 || body.isPanicOnly) continue;
    collectors ??= new Collectors(program.module);
    clearSlots(body, slots, collectors, captures);
  }
}

function clearSlots(body: Body, slots: readonly Value[], collectors: Collectors, captures: Captures): void {
  const { order } = body.dominators;
  const words: { slot: Value; offset: number }[] = [];
  const wordsOf = new Map<Value, Words>();
  for (const slot of slots) {
    const count = Math.floor(Number(slot.aux) / WORD);
    wordsOf.set(slot, wordsAt(words.length, count));
    for (let index = 0; index < count; index++) words.push({ slot, offset: index * WORD });
  }
  let tracked = wordsAt(0, words.length);
  for (const slot of captures.among(body.func, slots, 0)) tracked &= ~(wordsOf.get(slot) ?? 0n);

  const indices = new Map(order.map((block, index) => [block, index]));
  const stretches = order.map((block) => ({
    block,
    points: pointsOf(body, block, wordsOf, collectors),
    successors: block.successors.map((successor) => indices.get(successor) ?? 0),
  }));
  solveBackward(stretches, ({ block, points }, after) => {
    let live = after;
    for (const point of points.toReversed()) {
      const mayClear = point.call !== "none" || body.loops.of(block) === undefined;
      point.dead = mayClear ? tracked & ~live : 0n;
      live = (live & ~point.written) | point.read;
    }
    return live;
  });

  const { onEntry, atPoints } = planClearing(stretches);
  const clear = (block: Block, cleared: Words): void => {
    for (const index of indicesOf(cleared)) {
      const { slot, offset } = words[index];
      body.add(block, "store", "void", [slot, body.zero("i64")], { cell: "i64", offset, region: ANYWHERE });
    }
  };
  for (const { block, points } of stretches) {
    if (!points.some((point) => atPoints.has(point))) continue;
    const { values } = block;
    block.values = [];
    let copied = 0;
    for (const point of points) {
      while (copied < point.index) block.values.push(values[copied++]);
      clear(block, atPoints.get(point) ?? 0n);
    }
  }
  // The optimiser is done, so the entry block may hold more than the prologue.
  clear(body.entry, onEntry & wordsAt(0, words.length));
}

function pointsOf(body: Body, block: Block, wordsOf: ReadonlyMap<Value, Words>, collectors: Collectors): SlotPoint[] {
  const points: SlotPoint[] = [];
  let [written, pointers, read] = [0n, 0n, 0n];
  const addPoint = (index: number, call: Point["call"]): void => {
    points.push({ index, call, written, pointers, read, dead: 0n });
    written = pointers = read = 0n;
  };
  for (const [index, value] of block.values.entries()) {
    if (collectors.mayCollect(value))
      addPoint(index, body.loops.depth(block) > 0 || collectors.mayLast(value) ? "lasting" : "brief");
    const whole = value.op === "store" ? wordsOf.get(value.args[0]) : undefined;
    if (whole !== undefined && value.op === "store" && value.aux.cell === "i64" && value.aux.offset % WORD === 0) {
      const word = ((whole & -whole) << BigInt(value.aux.offset / WORD)) & whole;
      written |= word;
      pointers = isConstant(value.args[1]) ? pointers & ~word : pointers | word;
      continue;
    }
    for (const operand of value.args) {
      const used = wordsOf.get(baseOf(operand)) ?? 0n;
      read |= used & ~written;
      if (value.op !== "load") pointers |= used;
    }
  }
  addPoint(block.values.length, "none");
  return points;
}

function isDisplaced({ op, args }: Value): boolean {
  return (op === "add" || op === "offset") && args[1].op === "const";
}

function baseOf(address: Value): Value {
  let base = address;
  while (isDisplaced(base)) base = base.args[0];
  return base;
}

/** Capture analysis: whether an address may outlive the load, the store or the call that uses it. */
class Captures {
  readonly #params = new Map<Func, ReadonlySet<unknown> | undefined>();

  among(func: Func, addresses: readonly Value[], depth: number): Set<Value> {
    const candidates = new Set(addresses);
    const captured = new Set<Value>();
    for (const block of func.blocks) {
      for (const control of block.controls) if (candidates.has(baseOf(control))) captured.add(baseOf(control));
      for (const value of block.values) {
        if (isDisplaced(value)) continue;
        for (const [index, operand] of value.args.entries()) {
          const base = baseOf(operand);
          if (candidates.has(base) && this.#captures(value, index, depth)) captured.add(base);
        }
      }
    }
    return captured;
  }

  #captures(user: Value, index: number, depth: number): boolean {
    if (user.op === "load" || user.op === "store") return index > 0;
    if (user.op !== "call" || user.aux.linkage === "external" || depth === MOST_DEPTH) return true;
    const callee = user.aux;
    if (!this.#params.has(callee)) {
      // Within a recursion, all count as captured.
      this.#params.set(callee, undefined);
      const params = callee.blocks[0].values.filter(({ op }) => op === "param");
      this.#params.set(callee, new Set([...this.among(callee, params, depth + 1)].map(({ aux }) => aux)));
    }
    return this.#params.get(callee)?.has(index) ?? true;
  }
}
