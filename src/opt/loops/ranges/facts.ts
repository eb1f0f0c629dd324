/**
 * What the branches and checks that dominate a program point say about integers.
 *
 * The values, exits and branch edges of a function are numbered along the dominator tree, so the points that one point
 * dominates form a contiguous range. Each fact holds for such a range.
 */
import { table } from "../../../ir/cfg.js";
import type { Block, Value } from "../../../ir/ir.js";
import type { Body } from "../../body.js";
import { integerOf, isIntegerCompare, OPPOSITE } from "../../values.js";

export type Point = number;

export interface Fact {
  /** With `clear`, the bits of the constant `other` are zero in the subject. */
  readonly relation: keyof typeof OPPOSITE | "clear";
  readonly other: Value;
  /** Whether the subject is the left operand of the relation. */
  readonly isLeft: boolean;
  readonly start: Point;
  readonly end: Point;
  /** The next fact about the same subject that holds wherever this one does. */
  readonly outer: Fact | undefined;
  /** The length of the chain of `outer` facts, with this one. */
  readonly rank: number;
}

/** Bounds the work for a value that is compared very often. */
const MOST_FACTS = 12;
/** How many levels of `and` and `or` in a condition are searched for comparisons. */
const MOST_NESTING = 3;

export class Facts {
  /** By value id, in the order of their starts. */
  readonly #facts: (Fact[] | undefined)[];
  readonly #points: Point[];
  /** By block id. */
  readonly #starts: Point[];
  readonly #exits: Point[];
  readonly #ends: Point[];

  constructor({ func, dominators }: Body) {
    this.#facts = table(func.valueCount, undefined);
    this.#points = table(func.valueCount, 0);
    this.#starts = table(func.blockCount, 0);
    this.#exits = table(func.blockCount, 0);
    this.#ends = table(func.blockCount, 0);
    const { order } = dominators;
    let point = 0;
    for (const block of order) {
      this.#starts[block.id] = point;
      for (const value of block.values) this.#points[value.id] = point++;
      this.#exits[block.id] = point;
      point += 3;
      this.#ends[block.id] = point;
    }
    for (let index = order.length - 1; index > 0; index--) {
      const { id } = dominators.parent(order[index]) ?? order[0];
      this.#ends[id] = Math.max(this.#ends[id], this.#ends[order[index].id]);
    }
    for (const block of order) this.#learnIn(block);
  }

  /** The point just before a value. */
  before(value: Value): Point {
    return this.#points[value.id];
  }

  startOf(block: Block): Point {
    return this.#starts[block.id];
  }

  onEdge(from: Block, to: Block): Point {
    return this.#exits[from.id] + (from.exit !== "branch" ? 0 : from.successors[0] === to ? 1 : 2);
  }

  /** The nearest fact about a value that holds at a point. The others follow by `outer`. */
  about(subject: Value, point: Point): Fact | undefined {
    const facts = subject.id < this.#facts.length ? this.#facts[subject.id] : undefined;
    if (facts === undefined) return undefined;
    let low = 0;
    for (let high = facts.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (facts[middle].start <= point) low = middle + 1;
      else high = middle;
    }
    return low === 0 ? undefined : holdingAt(facts[low - 1], point);
  }

  #learnIn(block: Block): void {
    const end = this.#ends[block.id];
    const [from] = block.predecessors;
    if (block.predecessors.length === 1 && from.exit === "branch") {
      this.#learn(from.controls[0], from.successors[0] === block, this.#starts[block.id], end, 0);
    }
    for (const value of block.values) {
      if (value.op === "check") this.#learn(value.args[0], true, this.#points[value.id] + 1, end, 0);
    }
    if (block.exit !== "branch") return;
    for (let side = 0; side < 2; side++) {
      if (block.successors[side].predecessors.length === 1) continue;
      const edge = this.#exits[block.id] + 1 + side;
      this.#learn(block.controls[0], side === 0, edge, edge + 1, 0);
    }
  }

  #learn(truth: Value, holds: boolean, start: Point, end: Point, depth: number): void {
    const { op, args } = truth;
    if (op === (holds ? "and" : "or") && depth < MOST_NESTING) {
      for (const part of args) this.#learn(part, holds, start, end, depth + 1);
    }
    if (!isIntegerCompare(op)) return;
    const relation = holds ? op : OPPOSITE[op];
    const isSwapped = !holds && op !== "eq" && op !== "ne";
    const left = args[isSwapped ? 1 : 0];
    const right = args[isSwapped ? 0 : 1];
    this.#add(left, relation, right, true, start, end);
    this.#add(right, relation, left, false, start, end);
    if (left.op !== "and" || left.args[1].op !== "const") return;
    const isZero = relation === "eq" ? integerOf(right) === 0n : false;
    if (isZero) this.#add(left.args[0], "clear", left.args[1], true, start, end);
  }

  #add(subject: Value, relation: Fact["relation"], other: Value, isLeft: boolean, start: Point, end: Point): void {
    if (subject.op === "const") return;
    const facts = this.#facts[subject.id] ?? [];
    this.#facts[subject.id] = facts;
    let outer = facts.length === 0 ? undefined : holdingAt(facts[facts.length - 1], start);
    // When the chain is full, drop its newest fact: the outermost, such as a loop's test, tend to say most.
    if (outer?.rank === MOST_FACTS) outer = outer.outer;
    facts.push({ relation, other, isLeft, start, end, outer, rank: (outer?.rank ?? 0) + 1 });
  }
}

function holdingAt(latest: Fact, point: Point): Fact | undefined {
  let fact: Fact | undefined = latest;
  while (fact !== undefined && fact.end <= point) fact = fact.outer;
  return fact;
}
