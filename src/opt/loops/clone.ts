/** Clones the blocks of loops, and repairs SSA form for the values that then have several definitions. */
import { phisOf, removeUnreachableBlocks, table } from "../../ir/cfg.js";
import type { Block, Value } from "../../ir/ir.js";
import type { Body } from "../body.js";
import { renameVariables, Variable } from "../ssa-construction.js";
import { isCompare } from "../values.js";
import type { CanonicalLoop } from "./canonical.js";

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
interface Clones {
  readonly scope: Block;
  readonly copies: Value[];
}

/** Makes any number of copies of loops; `finish` must follow. */
export class Cloner {
  readonly #clones = new Map<Value, Clones>();

  constructor(readonly body: Body) {}

  /** Clones a whole loop, with the same exits. Returns the clone's header; the caller makes `entry` jump to it. */
  copyLoop(loop: CanonicalLoop, entry: Block): Block {
    const copy = this.#copyBlocks(loop, loop.blocks);
    const header = copy.blockOf(loop.header);
    header.predecessors[header.predecessors.indexOf(loop.preheader)] = entry;
    for (const block of loop.blocks) this.#copyEdges(block, copy, undefined);
    return header;
  }

  /**
   * Loop peeling: puts a copy of `blocks`, which start with the header, before the loop. Edges that leave the copy go
   * to the original blocks. So a copy of the whole loop runs the first iteration, and then jumps to the header.
   */
  peel(loop: CanonicalLoop, blocks: readonly Block[]): void {
    const { header, latch } = loop;
    const edge = header.predecessors[0] === latch ? 1 : 0;
    const entry = header.predecessors[edge];
    const copy = this.#copyBlocks(loop, blocks);
    const start = copy.blockOf(header);
    start.predecessors = [entry];
    entry.successors[entry.successors.indexOf(header)] = start;
    header.predecessors.splice(edge, 1);
    for (const phi of phisOf(header)) copy.of(phi).args = phi.args.splice(edge, 1);
    for (const block of blocks) this.#copyEdges(block, copy, header);
  }

  /** Returns whether anything was copied. */
  finish(): boolean {
    if (this.#clones.size > 0) this.#repairSsa();
    return this.#clones.size > 0;
  }

  /** Rebuilds SSA form: a use that its definition no longer dominates takes whichever copy ran last. */
  #repairSsa(): void {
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
      // Repeating a comparison is cheaper than keeping its result in a register.
      const test = block.exit === "branch" ? block.controls[0] : undefined;
      if (test !== undefined && isCompare(test.op) && isStale(test, block)) {
        block.controls = [body.addLike(block, test, test.args.slice())];
      }
      forEachUse(block, (operands, index) => {
        const operand = operands[index];
        const clones = isStale(operand, block) ? this.#clones.get(operand) : undefined;
        if (clones === undefined || variableOf[operand.id] !== undefined) return;
        const variable = new Variable(operand.type);
        variable.scope = clones.scope;
        variables.push(variable);
        for (const definition of [operand, ...clones.copies]) {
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

  #copyBlocks({ preheader }: CanonicalLoop, blocks: readonly Block[]): Copy {
    const { body } = this;
    const copy = new Copy();
    for (const block of blocks) {
      const clonedBlock = body.newBlock(block.origin);
      copy.blocks.set(block, clonedBlock);
      for (const value of block.values) {
        const clone = body.addLike(clonedBlock, value, value.args);
        copy.values.set(value, clone);
        const clones = this.#clones.get(value);
        if (clones === undefined) this.#clones.set(value, { scope: preheader, copies: [clone] });
        else clones.copies.push(clone);
      }
    }
    for (const [block, clonedBlock] of copy.blocks) {
      for (const value of clonedBlock.values) value.args = value.args.map((operand) => copy.of(operand));
      clonedBlock.exit = block.exit;
      clonedBlock.cases = block.cases;
      clonedBlock.controls = block.controls.map((control) => copy.of(control));
      clonedBlock.predecessors = block.predecessors.map((predecessor) => copy.blockOf(predecessor));
    }
    return copy;
  }

  /** Edges to `shared`, and to blocks that were not copied, go to the originals. */
  #copyEdges(block: Block, copy: Copy, shared: Block | undefined): void {
    const clonedBlock = copy.blockOf(block);
    clonedBlock.successors = block.successors.map((successor) => {
      if (successor !== shared && copy.blocks.has(successor)) return copy.blockOf(successor);
      const edge = successor.predecessors.indexOf(block);
      successor.predecessors.push(clonedBlock);
      for (const phi of phisOf(successor)) phi.args.push(copy.of(phi.args[edge]));
      return successor;
    });
  }
}

/** Visits the operands that are read in a block. A phi's operand counts as read in the matching predecessor. */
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
