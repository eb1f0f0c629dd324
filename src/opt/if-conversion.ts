/**
 * If-conversion: a branch whose arms only compute a few values becomes a `select` of them, which cannot be
 * mispredicted. Both arms then always run, so they may hold only pure operations.
 */
import { isolate, phiCount, phisOf, removePredecessor, setJump } from "../ir/cfg.js";
import type { Block, Value } from "../ir/ir.js";
import type { Body } from "./body.js";
import { absorbSuccessor } from "./simplify-cfg.js";
import { append, behaviourOf, resolve } from "./values.js";

/** The most that the arms and the selects may cost together. The unit is one integer addition, on any target. */
const BUDGET = 8;

export function ifConvert(body: Body): boolean {
  if (body.isPanicOnly) return false;
  let hasChanged = false;
  // From the end, so that an inner branch is gone by the time that the one around it is weighed.
  for (const block of body.dominators.order.toReversed()) {
    if (block.exit === "branch" && convert(body, block)) hasChanged = true;
  }
  if (hasChanged) body.graphChanged();
  return hasChanged;
}

/** The join's predecessor on the path through this successor: the arm's block, or `head` if the arm is empty. */
function armOf(head: Block, successor: Block): Block {
  return successor.predecessors.length === 1 && successor.exit === "jump" ? successor : head;
}

function convert(body: Body, head: Block): boolean {
  const [yes, no] = head.successors.map((successor) => armOf(head, successor));
  const targetOf = (arm: Block, side: number): Block => (arm === head ? head.successors[side] : arm.successors[0]);
  const arms = [yes, no].filter((arm) => arm !== head);
  let cost = 0;
  for (const arm of arms) for (const value of arm.values) cost += costOf(value);
  if (cost > BUDGET) return false;
  if (arms.length > 0 && cost <= BUDGET / 2 && joinLoops(body, head, targetOf(yes, 0), targetOf(no, 1))) return true;
  const join = targetOf(yes, 0);
  if (join !== targetOf(no, 1)) return false;
  const [kept, dropped] = [yes, no].map((arm) => join.predecessors.indexOf(arm));
  const phis = phisOf(join).filter(({ args }) => resolve(args[kept]) !== resolve(args[dropped]));
  if (phis.some(({ args }) => tracksBestIndex(head, args[kept], args[dropped]))) return false;
  for (const { type } of phis) cost += type === "f32" || type === "f64" ? 4 : 1;
  if (cost > BUDGET) return false;

  for (const arm of arms) for (const value of arm.values.splice(0)) append(head, value);
  for (const { type, args } of phis) {
    args[kept] = body.op(head, "select", type, head.controls[0], args[kept], args[dropped]);
  }
  removePredecessor(join, no);
  join.predecessors[join.predecessors.indexOf(yes)] = head;
  for (const arm of arms) isolate(arm);
  setJump(head, join);
  if (join.predecessors.length === 1 && join.values.length <= BUDGET * 2) absorbSuccessor(head);
  return true;
}

/**
 * A loop over an iterator that skips some items is, once inlined, a loop that finds an item inside one that uses it. If
 * the two arms go round these two loops, this makes one loop of them, and converts the branch in that.
 */
function joinLoops(body: Body, head: Block, first: Block, second: Block): boolean {
  const [outer, inner] = first.successors[0] === second ? [first, second] : [second, first];
  const isBare = outer.exit === "jump" && outer.successors[0] === inner && phiCount(outer) === outer.values.length;
  if (!isBare || outer === inner || inner.predecessors.length !== 2) return false;
  if (!body.dominators.dominates(outer, inner) || !body.dominators.dominates(inner, head)) return false;
  const entry = inner.predecessors.indexOf(outer);
  const latch = inner.predecessors[1 - entry];
  const moved = inner.values.splice(0, phiCount(inner));
  for (const phi of moved) {
    const start = resolve(phi.args[entry]);
    const starts = outer.predecessors.map((_, edge) => (start.block === outer ? start.args[edge] : start));
    phi.args.splice(0, 2, ...starts, phi.args[1 - entry]);
  }
  for (const phi of outer.values) phi.args.push(phi);
  for (const phi of moved) append(outer, phi);
  outer.predecessors.push(latch);
  latch.successors[latch.successors.indexOf(inner)] = outer;
  inner.predecessors = [outer];
  convert(body, head);
  return true;
}

/**
 * Whether the branch looks like `if a[i] < a[best]: best = i`. Such a branch soon becomes predictable, while a `select`
 * would make each iteration's load wait for the iteration before.
 */
function tracksBestIndex({ controls: [truth] }: Block, ...choices: Value[]): boolean {
  const indexOf = ({ op, args }: Value): Value | undefined => {
    let index = op === "load" && args[0].op === "offset" ? args[0].args[1] : undefined;
    while (index?.op === "shl" || index?.op === "mul" || index?.op === "zext") index = index.args[0];
    return index;
  };
  return (
    choices.every(({ op }) => op === "phi") && truth.args.some((side) => choices.some((each) => each === indexOf(side)))
  );
}

function costOf(value: Value): number {
  switch (value.op) {
    case "zext":
    case "trunc":
      return 0;
    case "mul":
    case "fadd":
    case "fsub":
    case "fmul":
    case "itof":
    case "ftoi":
    case "ftoisat":
      return 3;
    case "fdiv":
    case "fsqrt":
    case "smulh":
    case "umulh":
      return Infinity;
    default:
      return behaviourOf(value.op) === "pure" ? 1 : Infinity;
  }
}
