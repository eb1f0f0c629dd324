/** The parse tree of any grammar, held in one array of integers so that building it leaves no work for the collector. */
import type { SourceFile, Span } from "../source/file.js";
import type { Rule } from "./grammar.js";
import { doubled, type Tokens } from "./tokens.js";

/** A node is its offset in the tree's cells, and a token is `~index`. */
export type NodeId = number;

/** An optional child that was left out, or one past the last. */
export const ABSENT: NodeId = 0;

// A node's cells: its rule, its first and last tokens, then its children.
const FIRST = 1;
const LAST = 2;
const CHILDREN = 3;

export class ParseTree<Label extends string = string> {
  readonly file: SourceFile;
  readonly #rules: readonly Rule<Label>[];

  constructor(
    /** All the tokens and comments. */
    readonly tokens: Tokens<Label>,
    readonly cells: Int32Array,
    readonly root: NodeId,
  ) {
    this.file = tokens.file;
    this.#rules = tokens.grammar.rules;
  }

  /** A node's label or a token's terminal. */
  label(node: NodeId): Label {
    return node < 0 ? this.tokens.label(~node) : (this.#rules[this.cells[node]].label as Label);
  }

  /** The rule by which a node was made. */
  rule(node: NodeId): Rule<Label> {
    return this.#rules[this.cells[node]];
  }

  /** The child at a position in the rule as written. Not for lists. */
  child(node: NodeId, index: number): NodeId {
    return node > 0 && index < this.#rules[this.cells[node]].arity ? this.cells[node + CHILDREN + index] : ABSENT;
  }

  /** The children that are present. For a list, its elements and separators. */
  children(node: NodeId): NodeId[] {
    const reversed: NodeId[] = [];
    for (let link = node; link > 0; ) {
      const { arity, isList, head, body } = this.#rules[this.cells[link]];
      const continues = isList && body[0] === head;
      for (let index = arity - 1; index >= Number(continues); index--) {
        const child = this.cells[link + CHILDREN + index];
        if (child !== ABSENT) reversed.push(child);
      }
      link = continues ? this.cells[link + CHILDREN] : ABSENT;
    }
    return reversed.reverse();
  }

  /** The elements of a list, without separators. An absent list has none. */
  elements(list: NodeId): NodeId[] {
    // Counted first: an array that grows leaves much garbage, and most lists are short.
    let count = 0;
    for (let link = list; link > 0; link = this.#rest(link)) count++;
    const elements = new Array<NodeId>(count);
    for (let link = list; link > 0; link = this.#rest(link)) {
      elements[--count] = this.cells[link + CHILDREN + this.#rules[this.cells[link]].arity - 1];
    }
    return elements;
  }

  /** A list without its last element. */
  #rest(list: NodeId): NodeId {
    const { head, body } = this.#rules[this.cells[list]];
    return body[0] === head ? this.cells[list + CHILDREN] : ABSENT;
  }

  /** Every node with a label, each after those inside it. */
  nodesLabelled(label: Label): NodeId[] {
    const nodes: NodeId[] = [];
    for (let node = ABSENT + 1; node < this.cells.length; ) {
      const rule = this.#rules[this.cells[node]];
      if (rule.label === label) nodes.push(node);
      node += CHILDREN + rule.arity;
    }
    return nodes;
  }

  firstToken(node: NodeId): number {
    return node < 0 ? ~node : this.cells[node + FIRST];
  }

  lastToken(node: NodeId): number {
    return node < 0 ? ~node : this.cells[node + LAST];
  }

  start(node: NodeId): number {
    return this.tokens.starts[this.firstToken(node)];
  }

  end(node: NodeId): number {
    const last = this.lastToken(node);
    return node < 0 || last >= this.cells[node + FIRST] ? this.tokens.ends[last] : this.start(node);
  }

  span(node: NodeId): Span {
    return { file: this.file, start: this.start(node), end: this.end(node) };
  }

  text(node: NodeId): string {
    return this.file.text.slice(this.start(node), this.end(node));
  }
}

/** Builds a tree from the shifts and reductions of a bottom-up parse. */
export class TreeBuilder<Label extends string> {
  readonly #tokens: Tokens<Label>;
  readonly #stack: NodeId[] = [];
  #height = 0;
  #cells: Int32Array;
  #size = ABSENT + 1;
  #shifted = 0;

  constructor(tokens: Tokens<Label>) {
    this.#tokens = tokens;
    this.#cells = new Int32Array(tokens.count * 5 + 16);
  }

  shift(): void {
    this.#stack[this.#height++] = ~this.#shifted++;
  }

  /** Only for a rule that has a label. */
  reduce(rule: number): void {
    const { arity, absent, body } = this.#tokens.grammar.rules[rule];
    const node = this.#size;
    this.#size += CHILDREN + arity;
    while (this.#size > this.#cells.length) this.#cells = doubled(this.#cells);

    const cells = this.#cells;
    const stack = this.#stack;
    const base = this.#height - body.length;
    const first = body.length === 0 ? ~this.#shifted : stack[base];
    cells[node] = rule;
    cells[node + FIRST] = first < 0 ? ~first : cells[first + FIRST];
    cells[node + LAST] = this.#shifted - 1;
    for (let index = 0, from = base; index < arity; index++) {
      if ((absent & (1 << index)) === 0) cells[node + CHILDREN + index] = stack[from++];
    }
    stack[base] = node;
    this.#height = base + 1;
  }

  finish(): ParseTree<Label> {
    return new ParseTree(this.#tokens, this.#cells.subarray(0, this.#size), this.#stack[0]);
  }
}
