/**
 * Turns a reducible graph into structured control flow, after Ramsey's "Beyond Relooper". It walks the dominator tree.
 * A block that only one branch leads to is written at that branch. Any other follows the `end` of a `block` around its
 * dominator's code, so that a branch to that label reaches it. A loop's exits follow the loop in the same way.
 */
import { table } from "../ir/cfg.js";
import type { Block } from "../ir/ir.js";
import { present, unreachable } from "../source/invariant.js";
import type { Code, Label } from "./code.js";
import type { FunctionContext } from "./function.js";
import type { Hint } from "./module.js";
import type { Statements } from "./statements.js";
import { dispatch } from "./switch.js";

type Step = () => void;

export function emitStructured(context: FunctionContext, statements: Statements): void {
  new Structurer(context, statements).run();
}

class Structurer {
  readonly #code: Code;
  /** By block id: the blocks that follow its code, inside the loop that it heads if any, and those after that loop. */
  readonly #followers: Block[][];
  readonly #exits: Block[][];
  readonly #isInline: boolean[];
  /** By block id: how many values its dominator subtree has. */
  readonly #weights: number[];
  /** By block id: where a branch to it goes now. */
  readonly #labels: Label[];
  /** What remains to be written, the next step last. The tree may be too deep for recursion. */
  readonly #agenda: Step[] = [];

  constructor(
    readonly context: FunctionContext,
    readonly statements: Statements,
  ) {
    const { func, dominators } = context;
    this.#code = context.code;
    this.#followers = Array.from({ length: func.blockCount }, () => []);
    this.#exits = Array.from({ length: func.blockCount }, () => []);
    this.#isInline = table(func.blockCount, false);
    this.#weights = table(func.blockCount, 0);
    this.#labels = table(func.blockCount, -1);
    for (const block of dominators.order.slice(1)) this.#place(block, present(dominators.parent(block), "dominator"));
    for (const block of dominators.order.toReversed()) {
      this.#weights[block.id] += block.values.length + 1;
      const parent = dominators.parent(block);
      if (parent !== undefined) this.#weights[parent.id] += this.#weights[block.id];
    }
  }

  run(): void {
    this.#tree(this.context.func.blocks[0]);
    for (let step = this.#agenda.pop(); step !== undefined; step = this.#agenda.pop()) step();
  }

  #place(block: Block, parent: Block): void {
    const { dominators, loops } = this.context;
    let left: Block | undefined;
    for (let loop = loops.of(parent); loop !== undefined && !loops.contains(loop, block); loop = loop.parent) {
      left = loop.header;
    }
    const entries = block.predecessors.filter((from) => !dominators.dominates(block, from));
    if (left !== undefined) this.#exits[left.id].push(block);
    else if (entries.length > 1 || parent.exit === "switch") this.#followers[parent.id].push(block);
    else this.#isInline[block.id] = true;
  }

  #tree(block: Block): void {
    this.#openBlocks(this.#exits[block.id]);
    if (this.context.loops.of(block)?.header === block) {
      this.#labels[block.id] = this.#code.open("loop");
      this.#agenda.push(() => this.#code.end());
    }
    this.#openBlocks(this.#followers[block.id]);
    this.statements.body(block);
    this.#exit(block);
  }

  /** The last to be written gets the outermost label. */
  #openBlocks(followers: readonly Block[]): void {
    for (const follower of followers.toReversed()) {
      this.#labels[follower.id] = this.#code.open("block");
      this.#agenda.push(() => {
        this.#code.end();
        this.#tree(follower);
      });
    }
  }

  #exit(block: Block): void {
    this.#code.origin = block.origin;
    switch (block.exit) {
      case "jump":
        this.#edge(block, block.successors[0]);
        break;
      case "branch":
        this.#branch(block);
        break;
      case "switch":
        this.#switch(block);
        break;
      case "return":
        this.statements.leave(block.controls);
        break;
      case "unreachable":
        this.#code.plain("unreachable");
        break;
      default:
        unreachable(block.exit);
    }
  }

  /** Whether the block's code is written at this edge, which is so for only one edge. */
  #continuesAt(from: Block, to: Block): boolean {
    return this.#isInline[to.id] && this.context.dominators.parent(to) === from;
  }

  #isBareJump(from: Block, to: Block): boolean {
    return !this.#continuesAt(from, to) && this.statements.movesAlong(from, to).length === 0;
  }

  #edge(from: Block, to: Block): void {
    this.#code.origin = from.origin;
    this.statements.move(from, to);
    if (this.#continuesAt(from, to)) this.#agenda.push(() => this.#tree(to));
    else this.#code.branch(this.#labels[to.id]);
  }

  /** One arm is a `br_if` or stands in an `if`. The other comes after it, so a chain of tests does not nest. */
  #branch(block: Block): void {
    const { dominators } = this.context;
    const cost = (to: Block): number => {
      if (this.#continuesAt(block, to)) return this.#weights[to.id];
      // A jump forward is best left for last, where it may fall through.
      return (this.#isBareJump(block, to) ? -2 : 0) - Number(dominators.dominates(to, block));
    };
    const [onTrue, onFalse] = block.successors;
    const sense = cost(onTrue) <= cost(onFalse);
    const [first, second] = sense ? [onTrue, onFalse] : [onFalse, onTrue];
    this.statements.expressions.condition(block.controls[0], sense);
    this.#agenda.push(() => this.#edge(block, second));
    if (this.#isBareJump(block, first))
      return void this.#code.branchIf(this.#labels[first.id], this.#hint(first, second));
    this.#code.open("if", this.#hint(first, second));
    this.#agenda.push(() => this.#code.end());
    this.#edge(block, first);
  }

  #hint(taken: Block, other: Block): Hint {
    const { context } = this;
    return context.isUnlikely(taken) === context.isUnlikely(other) ? undefined : context.isUnlikely(other);
  }

  #switch(block: Block): void {
    const labels = block.successors.map((to) => {
      if (this.#isBareJump(block, to)) return this.#labels[to.id];
      this.#agenda.push(() => {
        this.#code.end();
        this.#edge(block, to);
      });
      return this.#code.open("block");
    });
    const cases = block.cases.map((value, index) => ({ value, label: labels[index] }));
    dispatch(this.statements.expressions, block.controls[0], cases, labels[labels.length - 1]);
  }
}
