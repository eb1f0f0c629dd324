/**
 * The LR(1) automaton of a grammar, by Pager's method. The build packs it into tables, and the tools show it.
 *
 * A new state is merged into one with the same items when the two are weakly compatible, which cannot bring in a
 * conflict that the canonical automaton lacks. So every LR(1) grammar is accepted, with about as few states as LALR.
 */
import { END, type Rules } from "./grammar.js";

export interface Item {
  readonly rule: number;
  readonly dot: number;
  /** A set of terminals, one bit each. */
  lookahead: bigint;
}

export interface State {
  readonly kernel: readonly Item[];
  /** The kernel and its closure. */
  items: readonly Item[];
  readonly successors: Map<number, State>;
}

/** The states in breadth-first order from the start. */
export function buildAutomaton(grammar: Rules): State[] {
  const close = closureOf(grammar);
  const statesByCore = new Map<string, State[]>();
  const pending = new Set<State>();

  const stateFor = (kernel: Item[]): State => {
    kernel.sort((a, b) => a.rule - b.rule || a.dot - b.dot);
    const core = kernel.map((item) => `${item.rule}.${item.dot}`).join();
    const candidates = statesByCore.get(core) ?? [];
    const covering = candidates.find((state) => covers(state.kernel, kernel));
    if (covering !== undefined) return covering;

    let state = candidates.find((candidate) => areWeaklyCompatible(candidate.kernel, kernel));
    if (state === undefined) {
      state = { kernel, items: [], successors: new Map() };
      statesByCore.set(core, [...candidates, state]);
    }
    for (const [index, item] of state.kernel.entries()) item.lookahead |= kernel[index].lookahead;
    pending.add(state);
    return state;
  };

  const start = stateFor([{ rule: 0, dot: 0, lookahead: 1n << BigInt(END) }]);
  for (const state of pending) {
    pending.delete(state);
    state.items = close(state.kernel);
    const kernels = new Map<number, Item[]>();
    for (const { rule, dot, lookahead } of state.items) {
      const symbol = grammar.rules[rule].body.at(dot);
      if (symbol !== undefined) {
        kernels.set(symbol, [...(kernels.get(symbol) ?? []), { rule, dot: dot + 1, lookahead }]);
      }
    }
    for (const [symbol, kernel] of kernels) state.successors.set(symbol, stateFor(kernel));
  }

  // When its lookaheads grow, a state gets new successors, and the old ones may become unreachable.
  const reachable = new Set([start]);
  for (const state of reachable) for (const successor of state.successors.values()) reachable.add(successor);
  return [...reachable];
}

export function lookaheadsOf({ terminals }: Rules, { lookahead }: Item): string[] {
  return terminals.filter((_, kind) => (lookahead >> BigInt(kind)) & 1n);
}

function covers(old: readonly Item[], added: readonly Item[]): boolean {
  return old.every((item, index) => (added[index].lookahead & ~item.lookahead) === 0n);
}

/** Merging may make two items share a lookahead only if they already share one in either state. */
function areWeaklyCompatible(a: readonly Item[], b: readonly Item[]): boolean {
  const meet = (x: Item, y: Item): boolean => (x.lookahead & y.lookahead) !== 0n;
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j < i; j++) {
      if ((meet(a[i], b[j]) || meet(b[i], a[j])) && !meet(a[i], a[j]) && !meet(b[i], b[j])) return false;
    }
  }
  return true;
}

function closureOf(grammar: Rules): (kernel: readonly Item[]) => Item[] {
  const firstOf = firstSetsOf(grammar);
  const rulesByHead = new Map<number, number[]>();
  for (const [index, { head }] of grammar.rules.entries()) {
    rulesByHead.set(head, [...(rulesByHead.get(head) ?? []), index]);
  }

  return (kernel) => {
    const lookaheads = new Map<number, bigint>();
    const grown = new Set<number>();
    const predict = ({ rule, dot, lookahead }: Item): void => {
      const { body } = grammar.rules[rule];
      if (!rulesByHead.has(body[dot])) return;
      const before = lookaheads.get(body[dot]) ?? 0n;
      const after = before | firstOf(body.slice(dot + 1), lookahead);
      if (after === before) return;
      lookaheads.set(body[dot], after);
      grown.add(body[dot]);
    };
    const itemsOf = (head: number): Item[] =>
      (rulesByHead.get(head) ?? []).map((rule) => ({ rule, dot: 0, lookahead: lookaheads.get(head) ?? 0n }));

    kernel.forEach(predict);
    for (const head of grown) {
      grown.delete(head);
      itemsOf(head).forEach(predict);
    }
    return [...kernel, ...[...lookaheads.keys()].flatMap(itemsOf)];
  };
}

/** Gives the terminals that can begin `symbols` when one of `follow` comes after them. */
function firstSetsOf(grammar: Rules): (symbols: readonly number[], follow: bigint) => bigint {
  const first = [...grammar.terminals.map((_, kind) => 1n << BigInt(kind)), ...grammar.nonterminals.map(() => 0n)];
  const nullable = new Set<number>();
  const firstOf = (symbols: readonly number[], follow: bigint): bigint => {
    let set = 0n;
    for (const symbol of symbols) {
      set |= first[symbol];
      if (!nullable.has(symbol)) return set;
    }
    return set | follow;
  };

  for (let changed = true; changed; ) {
    changed = false;
    for (const { head, body } of grammar.rules) {
      const set = first[head] | firstOf(body, 0n);
      const becomesNullable = !nullable.has(head) && body.every((symbol) => nullable.has(symbol));
      if (becomesNullable) nullable.add(head);
      changed ||= becomesNullable || set !== first[head];
      first[head] = set;
    }
  }
  return firstOf;
}
