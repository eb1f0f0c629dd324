/**
 * A grammar and its LR(1) tables, as the build writes them and as the parsers read them.
 *
 * Rules also say what the parse tree looks like:
 * - an alternative with `{% node("x") %}` makes a node labelled `x`;
 * - a left-recursive rule with no labels, such as `names -> %NAME | names "," %NAME`, makes one flat list;
 * - any other lone symbol stands for itself, and any other sequence makes a node labelled with the rule's name;
 * - `x:?` keeps its place among the children when it is left out.
 */

/** Symbols are numbered terminals first, and terminal 0 is the end of the input. */
export const END = 0;

export interface Rule<Label extends string = string> {
  readonly head: number;
  readonly body: readonly number[];
  /** Null where the rule makes no node. */
  readonly label: Label | null;
  readonly isList: boolean;
  /** The number of children, counting those left out. */
  readonly arity: number;
  /** Bit `i` is set if child `i` is an optional one that this rule leaves out. */
  readonly absent: number;
}

export interface Rules<Label extends string = string> {
  /** A terminal's name is its text, or for `%NAME` the word `NAME`. */
  readonly terminals: readonly Label[];
  readonly nonterminals: readonly string[];
  /** Rule 0 derives the start symbol; to reduce by it is to accept. */
  readonly rules: readonly Rule<Label>[];
}

export interface PackedGrammar<Label extends string = string> extends Rules<Label> {
  /** For each state: its default action, and the indexes in `rows` of its other actions and of its gotos. */
  readonly states: readonly number[];
  /** Pairs of a symbol and an action. States share equal rows. */
  readonly rows: readonly (readonly number[])[];
}

/** An action is `ERROR`, a state to shift to (positive) or `~rule` to reduce by (negative). */
export const ERROR = 0;
export const ACCEPT = ~0;

export class Grammar<Label extends string = string> implements Rules<Label> {
  readonly terminals: readonly Label[];
  readonly nonterminals: readonly string[];
  readonly rules: readonly Rule<Label>[];
  /** The number of symbols. */
  readonly width: number;
  /** What the parser needs of each rule, in arrays of their own for speed. */
  readonly heads: Int16Array;
  readonly lengths: Uint8Array;
  readonly makesNode: Uint8Array;
  readonly #packed: PackedGrammar<Label>;
  #actions: Int16Array | undefined;

  constructor(packed: PackedGrammar<Label>) {
    this.terminals = packed.terminals;
    this.nonterminals = packed.nonterminals;
    this.rules = packed.rules;
    this.width = packed.terminals.length + packed.nonterminals.length;
    this.heads = new Int16Array(this.rules.map(({ head }) => head));
    this.lengths = new Uint8Array(this.rules.map(({ body }) => body.length));
    this.makesNode = new Uint8Array(this.rules.map(({ label }) => Number(label !== null)));
    this.#packed = packed;
  }

  /** The action for a state and a symbol is at `state * width + symbol`. Unpacked on first use. */
  get actions(): Int16Array {
    this.#actions ??= unpack(this.#packed, this.width);
    return this.#actions;
  }

  /** The number of a terminal. */
  kindOf(name: Label): number {
    const kind = this.terminals.indexOf(name);
    if (kind < 0) throw new Error(`the grammar has no terminal ${name}`);
    return kind;
  }
}

export function nameOfSymbol(grammar: Rules, symbol: number): string {
  return grammar.terminals[symbol] ?? grammar.nonterminals[symbol - grammar.terminals.length];
}

/** `sum → sum + product`, with a dot before the symbol at `dot` if there is one. */
export function printRule(grammar: Rules, rule: Rule, dot?: number): string {
  const body = rule.body.map((symbol) => nameOfSymbol(grammar, symbol));
  if (dot !== undefined) body.splice(dot, 0, "•");
  return [nameOfSymbol(grammar, rule.head), "→", ...body].join(" ");
}

function unpack({ terminals, states, rows }: PackedGrammar, width: number): Int16Array {
  const actions = new Int16Array((states.length / 3) * width);
  for (let at = 0, base = 0; at < states.length; at += 3, base += width) {
    actions.fill(states[at], base, base + terminals.length);
    for (let part = 1; part <= 2; part++) {
      const row = rows[states[at + part]];
      for (let i = 0; i < row.length; i += 2) actions[base + row[i]] = row[i + 1];
    }
  }
  return actions;
}
