/**
 * If-conversion: a branch whose arms only compute a few values becomes a `select` of them, which cannot be
 * mispredicted. Both arms then always run, so they may hold only pure operations.
 */
import { isolate, phisOf, removePredecessor, setJump } from "../ir/cfg.js";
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
  const join = yes === head ? head.successors[0] : yes.successors[0];
  if (join !== (no === head ? head.successors[1] : no.successors[0])) return false;
  const arms = [yes, no].filter((arm) => arm !== head);
  let cost = 0;
  for (const arm of arms) for (const value of arm.values) cost += costOf(value);
  if (cost > BUDGET) return false;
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
