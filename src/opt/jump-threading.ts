/**
 * Jump threading. Sometimes the edge into a small join block decides which way the block branches, as after inlining a
 * function that returns an option. That edge then gets a copy of the block which jumps straight to the target. Edges
 * with the same target share one copy.
 *
 * Each path runs the same values as before. A value of the join then has several definitions, so SSA form is rebuilt
 * for it. A loop's header is never copied, which keeps the graph reducible.
 */
import { phisOf, removePredecessor, removeUnreachableBlocks, setJump } from "../ir/cfg.js";
import type { Block, Value } from "../ir/ir.js";
import type { Body } from "./body.js";
import { fold } from "./constant-folding.js";
import { successorFor } from "./simplify-cfg.js";
import { renameVariables, Variable } from "./ssa-construction.js";
import { integerOf, isNeverNull, resolve } from "./values.js";

/** The most values, other than phis, in a block that is copied. */
const LARGEST_JOIN = 8;
const MOST_PHIS = 24;
const MOST_PREDECESSORS = 64;

/** For each value of a join that was copied: itself and its copies. */
type Definitions = Map<Value, Value[]>;

export function threadJumps(body: Body): boolean {
  const { dominators } = body;
  const joins = dominators.order.filter(
    (block) => isSmallJoin(block) && !block.predecessors.some((from) => dominators.dominates(block, from)),
  );
  const definitions: Definitions = new Map();
  let hasChanged = false;
  for (const join of joins) {
    for (const [target, sources] of decidedEdges(body, join, definitions)) {
      copyJoin(body, join, sources, target, definitions);
      hasChanged = true;
    }
  }
  if (!hasChanged) return false;
  removeUnreachableBlocks(body.func);
  body.graphChanged();
  rename(body, definitions);
  return true;
}

function isSmallJoin(block: Block): boolean {
  const { exit, predecessors, values } = block;
  if (predecessors.length < 2 || predecessors.length > MOST_PREDECESSORS || block.successors.length < 2) return false;
  if (exit !== "branch" && exit !== "switch") return false;
  return values.length <= LARGEST_JOIN + MOST_PHIS && (values.at(-LARGEST_JOIN - 1)?.op ?? "phi") === "phi";
}

/** By successor, the predecessors from which the join is sure to go there. */
function decidedEdges(body: Body, join: Block, definitions: Definitions): Map<Block, Block[]> {
  const byTarget = new Map<Block, Block[]>();
  for (const [edge, from] of join.predecessors.entries()) {
    const control = controlOnEdge(body, join, edge, definitions);
    if (control === undefined) continue;
    const target = successorFor(join, control);
    byTarget.set(target, [...(byTarget.get(target) ?? []), from]);
  }
  return byTarget;
}

function controlOnEdge(body: Body, join: Block, edge: number, definitions: Definitions): bigint | undefined {
  const from = join.predecessors[edge];
  const evaluate = (value: Value, depth: number): Value => {
    if (value.block !== join || depth === 0) return value;
    if (value.op === "phi") return throughPhi(value.args[edge], from, definitions);
    const args = value.args.map((arg) => evaluate(arg, depth - 1));
    if ((value.op === "eq" || value.op === "ne") && integerOf(args[1]) === 0n && isNeverNull(args[0])) {
      return body.constant("i32", value.op === "ne" ? 1n : 0n);
    }
    return fold(body, value, args) ?? value;
  };
  const control = evaluate(join.controls[0], 4);
  return integerOf(control) ?? knownAtEnd(from, join, control);
}

/** Looks through a phi whose inputs are all one value, as an earlier copy may have left. */
function throughPhi(value: Value, from: Block, definitions: Definitions): Value {
  const source = resolve(value);
  // Until the renaming, a use beyond its own block may stand for any of its copies.
  if (definitions.has(source) && source.block !== from) return source;
  const first = source.op === "phi" ? source.args.at(0) : undefined;
  return first !== undefined && source.args.every((arg) => arg === first) ? first : source;
}

/** The value of a condition on the edge from `from` to `to`, if the nearest branch before has tested it. */
function knownAtEnd(from: Block, to: Block, truth: Value): bigint | undefined {
  if (from.exit === "jump" && from.predecessors.length === 1) [from, to] = [from.predecessors[0], from];
  if (from.exit !== "branch" || from.controls[0] !== truth) return undefined;
  return from.successors[0] === to ? 1n : 0n;
}

function copyJoin(body: Body, join: Block, sources: Block[], target: Block, definitions: Definitions): void {
  const edges = sources.map((from) => join.predecessors.indexOf(from));
  const block = body.newBlock(join.origin);
  const copies = new Map<Value, Value>();
  const copyOf = (value: Value): Value => copies.get(value) ?? value;
  for (const value of join.values) {
    const copy =
      value.op === "phi"
        ? body.op(block, "phi", value.type, ...edges.map((edge) => value.args[edge]))
        : body.addLike(block, value, value.args.map(copyOf));
    copies.set(value, copy);
    if (value.type !== "void") definitions.set(value, [...(definitions.get(value) ?? [value]), copy]);
  }
  for (const from of sources) {
    removePredecessor(join, from);
    from.successors[from.successors.indexOf(join)] = block;
    block.predecessors.push(from);
  }
  setJump(block, target);
  const onward = target.predecessors.indexOf(join);
  for (const phi of phisOf(target)) phi.args.push(copyOf(phi.args[onward]));
  target.predecessors.push(block);
}

/** The values that are read beyond their own blocks. A phi reads at the end of a predecessor. */
function usedElsewhere({ func }: Body): Set<Value> {
  const used = new Set<Value>();
  for (const block of func.blocks) {
    for (const { op, args } of block.values) {
      for (let index = 0; index < args.length; index++) {
        if (args[index].block !== (op === "phi" ? block.predecessors[index] : block)) used.add(args[index]);
      }
    }
    for (const control of block.controls) if (control.block !== block) used.add(control);
  }
  return used;
}

function rename(body: Body, definitions: Definitions): void {
  const { dominators } = body;
  const readAs = new Map<Value, Variable>();
  const writtenAs = new Map<Value, Variable>();
  const used = usedElsewhere(body);
  for (const [original, all] of definitions) {
    if (!used.has(original)) continue;
    const variable = new Variable(original.type);
    readAs.set(original, variable);
    for (const value of all) {
      if (!dominators.isReachable(value.block)) continue;
      writtenAs.set(value, variable);
      variable.assignedIn.push(value.block);
      variable.scope = dominators.common(variable.scope ?? value.block, value.block);
    }
  }
  if (readAs.size === 0) return;
  renameVariables(body, [...readAs.values()], (block) => {
    const current = (value: Value): Value => readAs.get(value)?.read(body, block) ?? value;
    for (const value of block.values) {
      if (value.op !== "phi") value.args = value.args.map(current);
      writtenAs.get(value)?.write(block, value);
    }
    block.controls = block.controls.map(current);
    for (const successor of block.successors) {
      if (successor.values[0]?.op !== "phi") continue;
      const edge = successor.predecessors.indexOf(block);
      for (const phi of phisOf(successor)) phi.args[edge] = current(phi.args[edge]);
    }
  });
}
