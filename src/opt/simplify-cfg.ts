/**
 * CFG simplification: folds branches on constants, makes a branch of a two-way switch, drops unreachable blocks, bypasses
 * empty blocks, and merges a block into its only predecessor. Every path runs the same values in the same order as
 * before.
 */
import {
  isolate,
  keepOnlySuccessor,
  moveExit,
  phiCount,
  phisOf,
  removePredecessor,
  removeUnreachableBlocks,
} from "../ir/cfg.js";
import type { Block, Value } from "../ir/ir.js";
import type { Body } from "./body.js";
import { eliminateDeadCode } from "./dead-code.js";
import { append, replace, resolve } from "./values.js";

/** Moving an edge takes time linear in the edges at both its ends, so blocks with more are left alone. */
const MOST_EDGES = 256;

/** Restores the invariants that a `Body` has between passes. */
export function cleanUp(body: Body): void {
  if (body.isGraphDirty) simplifyCfg(body);
  eliminateDeadCode(body);
}

/** Where a branch or switch goes when its control has this value. */
export function successorFor(block: Block, control: bigint): Block {
  if (block.exit === "branch") return block.successors[control === 0n ? 1 : 0];
  const index = block.cases.indexOf(control);
  return block.successors[index < 0 ? block.cases.length : index];
}

/** Leaves the blocks in reverse postorder, and numbered so. */
export function simplifyCfg(body: Body): void {
  const { func } = body;
  for (const block of func.blocks) {
    if (block.exit !== "branch" && block.exit !== "switch") continue;
    const control = resolve(block.controls[0]);
    if (control.op === "const") keepOnlySuccessor(block, successorFor(block, control.aux));
    else if (block.exit === "switch") branchIfTwoWay(body, block);
  }
  removeUnreachableBlocks(func);
  renumber(body, func.blocks);
  // From the end, so that the edges into nested joins move only once.
  for (let index = func.blocks.length - 1; index > 0; index--) bypassIfEmpty(func.blocks[index]);
  const kept = [body.entry];
  for (const block of func.blocks) {
    if (block.predecessors.length === 0) continue;
    absorbSuccessors(block);
    kept.push(block);
  }
  renumber(body, kept);
  body.graphChanged();
  body.isGraphDirty = false;
}

/** A branch serves better than a switch: it gives ranges their facts, and may become a `select`. */
function branchIfTwoWay(body: Body, block: Block): void {
  const { cases, successors, controls } = block;
  const otherwise = successors[cases.length];
  if (cases.length === 2 && otherwise.exit === "unreachable" && otherwise.values.length === 0) {
    removePredecessor(otherwise, block);
    successors.pop();
  }
  if (successors.length !== 2) return;
  block.exit = "branch";
  block.controls = [body.op(block, "eq", "i32", controls[0], body.constant(controls[0].type, cases[0]))];
  block.cases = [];
}

function renumber({ func }: Body, blocks: Block[]): void {
  for (let index = 0; index < blocks.length; index++) blocks[index].id = index;
  func.blocks = blocks;
  func.blockCount = blocks.length;
}

function bypassIfEmpty(block: Block): void {
  if (block.exit !== "jump" || phiCount(block) < block.values.length) return;
  const target = block.successors[0];
  if (target === block || target.predecessors.length < 2 || target.predecessors.length > MOST_EDGES) return;
  // Do not give a loop's header more predecessors, or bypass phis that the loop may use.
  const isSimple = block.predecessors.length === 1 && block.values.length === 0;
  if (!isSimple && target.predecessors.some((predecessor) => predecessor.id >= target.id)) return;
  const phis = phisOf(target);
  const edge = target.predecessors.lastIndexOf(block);
  for (let index = block.predecessors.length - 1; index >= 0; index--) {
    const from = block.predecessors[index];
    if (from.successors.length > MOST_EDGES) continue;
    const inputs = phis.map((phi) => {
      const input = resolve(phi.args[edge]);
      return input.block === block ? resolve(input.args[index]) : input;
    });
    if (!from.successors.includes(target)) {
      from.successors[from.successors.indexOf(block)] = target;
      target.predecessors.push(from);
      for (const [position, phi] of phis.entries()) phi.args.push(inputs[position]);
      removePredecessor(block, from);
    } else if (from.exit === "branch" && haveInputs(phis, target.predecessors.indexOf(from), inputs)) {
      keepOnlySuccessor(from, target);
    }
  }
  if (block.predecessors.length === 0) removePredecessor(target, block);
}

function haveInputs(phis: Value[], edge: number, inputs: Value[]): boolean {
  return phis.every((phi, index) => resolve(phi.args[edge]) === inputs[index]);
}

function absorbSuccessors(block: Block): void {
  if (block.predecessors.length === 1) {
    for (let index = phiCount(block) - 1; index >= 0; index--) {
      replace(block.values[index], block.values[index].args[0]);
    }
  }
  while (block.exit === "jump" && block.successors[0].predecessors.length === 1) absorbSuccessor(block);
}

/** Merges into a block the one that it jumps to, which has no other predecessor. */
export function absorbSuccessor(block: Block): void {
  const next = block.successors[0];
  for (const value of next.values) {
    if (value.op === "phi") replace(value, value.args[0]);
    else append(block, value);
  }
  next.values = [];
  moveExit(next, block);
  isolate(next);
}
