/**
 * SSA construction, by the method of Cytron and others, for variables that are assigned in several places. Phis go at
 * the iterated dominance frontier of the assignments, and a walk down the dominator tree tracks the current value.
 */
import { newValue } from "../ir/builder.js";
import { table } from "../ir/cfg.js";
import type { Block, Type, Value } from "../ir/ir.js";
import type { Body } from "./body.js";

interface Assignment {
  readonly value: Value;
  readonly block: Block;
  readonly earlier: Assignment | undefined;
}

export class Variable {
  readonly assignedIn: Block[] = [];
  /** A block that dominates all its uses, and before which it is dead. Phis are needed only below that block. */
  scope: Block | undefined = undefined;
  #latest: Assignment | undefined = undefined;

  constructor(readonly type: Type) {}

  /** Only during `renameVariables`, for the block that is being visited. */
  write(block: Block, value: Value): void {
    this.#latest = { value, block, earlier: this.#latest };
  }

  /** Only during `renameVariables`, for the block that is being visited. Before any assignment it is zero. */
  read(body: Body, block: Block): Value {
    let latest = this.#latest;
    while (latest !== undefined && !body.dominators.dominates(latest.block, block)) latest = latest.earlier;
    this.#latest = latest;
    return latest?.value ?? body.zero(this.type);
  }
}

interface PlacedPhi {
  readonly variable: Variable;
  readonly phi: Value;
}

/** Calls `visit` for each block but the prologue, to read and write the variables in order, and adds the phis. */
export function renameVariables(body: Body, variables: Variable[], visit: (block: Block) => void): void {
  const placed = placePhis(body, variables);
  const { order } = body.dominators;
  for (const block of order) {
    const own = placed[block.id];
    if (own !== undefined) for (const { variable, phi } of own) variable.write(block, phi);
    if (block !== body.entry) visit(block);
    for (const successor of block.successors) {
      const phis = placed[successor.id];
      if (phis === undefined) continue;
      const edge = successor.predecessors.indexOf(block);
      for (const { variable, phi } of phis) phi.args[edge] = variable.read(body, block);
    }
  }
  for (const block of order) {
    const own = placed[block.id];
    if (own !== undefined) block.values = own.map(({ phi }) => phi).concat(block.values);
  }
}

/** For each variable, the blocks at which it needs a phi. */
export function findJoins(body: Body, variables: readonly Variable[]): Block[][] {
  const { func, dominators } = body;
  const frontiers = dominanceFrontiers(body);
  const latest = table<Variable | undefined>(func.blockCount, undefined);
  return variables.map((variable) => {
    const { scope } = variable;
    const joins: Block[] = [];
    const pending = variable.assignedIn.slice();
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      const frontier = frontiers[block.id];
      if (frontier === undefined) continue;
      for (const join of frontier) {
        if (scope !== undefined && (join === scope || !dominators.dominates(scope, join))) continue;
        if (latest[join.id] === variable) continue;
        latest[join.id] = variable;
        joins.push(join);
        pending.push(join);
      }
    }
    return joins;
  });
}

function placePhis(body: Body, variables: Variable[]): (PlacedPhi[] | undefined)[] {
  const { func } = body;
  const placed = table<PlacedPhi[] | undefined>(func.blockCount, undefined);
  for (const [index, joins] of findJoins(body, variables).entries()) {
    const variable = variables[index];
    for (const join of joins) {
      const phi = newValue(func, join, "phi", variable.type, [], undefined, undefined);
      phi.args = table(join.predecessors.length, phi);
      placed[join.id] ??= [];
      placed[join.id]?.push({ variable, phi });
    }
  }
  return placed;
}

function dominanceFrontiers({ func, dominators }: Body): (Block[] | undefined)[] {
  const frontiers = table<Block[] | undefined>(func.blockCount, undefined);
  for (const join of dominators.order) {
    if (join.predecessors.length < 2) continue;
    const stop = dominators.parent(join);
    for (const predecessor of join.predecessors) {
      for (let at: Block | undefined = predecessor; at !== undefined && at !== stop; at = dominators.parent(at)) {
        const frontier = frontiers[at.id];
        if (frontier === undefined) frontiers[at.id] = [join];
        else if (frontier[frontier.length - 1] === join) break;
        else frontier.push(join);
      }
    }
  }
  return frontiers;
}
