/** Copies blocks, and mends SSA form once a value has several definitions. */
import { phisOf, removeUnreachableBlocks, table } from "../../ir/cfg.js";
import type { Block, Value } from "../../ir/ir.js";
import type { Body } from "../body.js";
import { isCompare } from "../values.js";
import { renameVariables, Variable } from "../variables.js";
import type { ShapedLoop } from "./shape.js";

/** A copy of some blocks of a loop. */
class Copy {
  readonly values = new Map<Value, Value>();
  readonly blocks = new Map<Block, Block>();

  /** What stands for a value in the copy. */
  of(value: Value): Value {
    return this.values.get(value) ?? value;
  }

  blockOf(block: Block): Block {
    return this.blocks.get(block) ?? block;
  }
}

/** The copies of one value, and a block that dominates them, the value and all its uses. */
interface Twins {
  readonly scope: Block;
  readonly copies: Value[];
}

/** Makes any number of copies of loops; `finish` must follow. */
export class Cloner {
  readonly #twins = new Map<Value, Twins>();

  constructor(readonly body: Body) {}

  /** A second loop that leaves to the same places. Returns its header, to which the caller makes `entry` jump. */
  copyLoop(shape: ShapedLoop, entry: Block): Block {
    const copy = this.#copyBlocks(shape, shape.blocks);
    const header = copy.blockOf(shape.header);
    header.predecessors[header.predecessors.indexOf(shape.preheader)] = entry;
    for (const block of shape.blocks) this.#copyEdges(block, copy, undefined);
    return header;
  }

  /**
   * Puts a copy of the first round's `blocks`, which start with the header, on the way into the loop. Edges that leave
   * them go to the original blocks, so a copy of all the blocks goes on to the header for the second round.
   */
  peel(shape: ShapedLoop, blocks: readonly Block[]): void {
    const { header, latch } = shape;
    const edge = header.predecessors[0] === latch ? 1 : 0;
    const entry = header.predecessors[edge];
    const copy = this.#copyBlocks(shape, blocks);
    const start = copy.blockOf(header);
    start.predecessors = [entry];
    entry.successors[entry.successors.indexOf(header)] = start;
    header.predecessors.splice(edge, 1);
    for (const phi of phisOf(header)) copy.of(phi).args = phi.args.splice(edge, 1);
    for (const block of blocks) this.#copyEdges(block, copy, header);
  }

  /** Returns whether anything was copied. */
  finish(): boolean {
    if (this.#twins.size > 0) this.#mendUses();
    return this.#twins.size > 0;
  }

  /** Makes each use that its definition no longer dominates take whichever copy ran last. */
  #mendUses(): void {
    const { body } = this;
    const { func } = body;
    removeUnreachableBlocks(func);
    body.graphChanged();
    const { dominators } = body;
    const variables: Variable[] = [];
    /** By the id of an original or a copy. */
    const variableOf = table<Variable | undefined>(func.valueCount, undefined);
    const isStale = (operand: Value, block: Block): boolean =>
      operand.block !== block && !dominators.dominates(operand.block, block);
    for (const block of func.blocks) {
      // To compare again costs less than to keep a truth value in a register.
      const test = block.exit === "branch" ? block.controls[0] : undefined;
      if (test !== undefined && isCompare(test.op) && isStale(test, block)) {
        block.controls = [body.addLike(block, test, test.args.slice())];
      }
      forEachUse(block, (operands, index) => {
        const operand = operands[index];
        const twins = isStale(operand, block) ? this.#twins.get(operand) : undefined;
        if (twins === undefined || variableOf[operand.id] !== undefined) return;
        const variable = new Variable(operand.type);
        variable.scope = twins.scope;
        variables.push(variable);
        for (const definition of [operand, ...twins.copies]) {
          variableOf[definition.id] = variable;
          if (dominators.isReachable(definition.block)) variable.assignedIn.push(definition.block);
        }
      });
    }
    if (variables.length === 0) return;
    renameVariables(body, variables, (block) => {
      // A stale use is never in a block that defines its variable afterwards: a copy uses its own definitions.
      for (const value of block.values) variableOf[value.id]?.write(block, value);
      forEachUse(block, (operands, index) => {
        const variable = variableOf[operands[index].id];
        if (variable !== undefined && isStale(operands[index], block)) operands[index] = variable.read(body, block);
      });
    });
  }

  #copyBlocks({ preheader }: ShapedLoop, blocks: readonly Block[]): Copy {
    const { body } = this;
    const copy = new Copy();
    for (const block of blocks) {
      const twin = body.newBlock(block.origin);
      copy.blocks.set(block, twin);
      for (const value of block.values) {
        const clone = body.addLike(twin, value, value.args);
        copy.values.set(value, clone);
        const twins = this.#twins.get(value);
        if (twins === undefined) this.#twins.set(value, { scope: preheader, copies: [clone] });
        else twins.copies.push(clone);
      }
    }
    for (const [block, twin] of copy.blocks) {
      for (const value of twin.values) value.args = value.args.map((operand) => copy.of(operand));
      twin.exit = block.exit;
      twin.cases = block.cases;
      twin.controls = block.controls.map((control) => copy.of(control));
      twin.predecessors = block.predecessors.map((predecessor) => copy.blockOf(predecessor));
    }
    return copy;
  }

  /** Edges to `shared`, and to blocks that were not copied, go to the originals. */
  #copyEdges(block: Block, copy: Copy, shared: Block | undefined): void {
    const twin = copy.blockOf(block);
    twin.successors = block.successors.map((successor) => {
      if (successor !== shared && copy.blocks.has(successor)) return copy.blockOf(successor);
      const edge = successor.predecessors.indexOf(block);
      successor.predecessors.push(twin);
      for (const phi of phisOf(successor)) phi.args.push(copy.of(phi.args[edge]));
      return successor;
    });
  }
}

/** Visits the operands that are read in a block, which for a phi is the predecessor that they come from. */
function forEachUse(block: Block, visit: (operands: Value[], index: number) => void): void {
  for (const { op, args } of block.values) {
    if (op !== "phi") for (let index = 0; index < args.length; index++) visit(args, index);
  }
  for (let index = 0; index < block.controls.length; index++) visit(block.controls, index);
  for (const { values, predecessors } of block.successors) {
    if (values[0]?.op !== "phi") continue;
    const edge = predecessors.indexOf(block);
    for (let index = 0; values[index]?.op === "phi"; index++) visit(values[index].args, edge);
  }
}
