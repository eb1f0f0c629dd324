/** Build time: packs an LR(1) automaton into tables, or explains the grammar's conflicts. */

import { remembered } from "../source/remembered.js";
import { buildAutomaton, type Item, type State } from "./automaton.js";
import { ACCEPT, ERROR, nameOfSymbol, type PackedGrammar, printRule, type Rules } from "./grammar.js";
import { GrammarError } from "./nearley-rules.js";

export function buildTables(grammar: Rules): PackedGrammar {
  const automaton = buildAutomaton(grammar);
  const numbers = new Map(automaton.map((state, index) => [state, index]));
  const rows: number[][] = [];
  const rowIndexes = new Map<string, number>();
  const share = (entries: [number, number][]): number => {
    const row = entries.sort(([a], [b]) => a - b).flat();
    return remembered(rowIndexes, row.join(), () => rows.push(row) - 1);
  };

  const states = automaton.flatMap((state) => {
    const moves = [...state.successors].map(([symbol, to]): [number, number] => [symbol, numbers.get(to) ?? ERROR]);
    const reductions = reductionsOf(grammar, automaton, state);
    const fallback = commonest(reductions.map(([, action]) => action).filter((action) => action !== ACCEPT));
    const shifts = moves.filter(([symbol]) => symbol < grammar.terminals.length);
    const gotos = moves.filter(([symbol]) => symbol >= grammar.terminals.length);
    return [fallback, share([...shifts, ...reductions.filter(([, action]) => action !== fallback)]), share(gotos)];
  });
  return { ...grammar, states, rows };
}

/**
 * The default reduction of a state, which also replaces its error entries. A wrong token is still refused before it is
 * shifted.
 */
function commonest(actions: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const action of actions) counts.set(action, (counts.get(action) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a).at(0)?.[0] ?? ERROR;
}

function reductionsOf(grammar: Rules, automaton: readonly State[], state: State): [number, number][] {
  const complete = state.items.filter((item) => item.dot === grammar.rules[item.rule].body.length);
  return grammar.terminals.flatMap((_, kind) => {
    const reducing = complete.filter((item) => (item.lookahead >> BigInt(kind)) & 1n);
    if (reducing.length + Number(state.successors.has(kind)) > 1) {
      throw new GrammarError(explainConflict(grammar, pathTo(state, automaton), state, kind, reducing));
    }
    return reducing.map((item): [number, number] => [kind, ~item.rule]);
  });
}

function explainConflict(grammar: Rules, path: number[], state: State, kind: number, reducing: Item[]): string {
  const shifting = state.items.filter((item) => grammar.rules[item.rule].body[item.dot] === kind);
  const show = (verb: string) => (item: Item) => `  ${verb} ${printRule(grammar, grammar.rules[item.rule], item.dot)}`;
  const sentences = shortestSentences(grammar);
  const example = path.flatMap((symbol) => sentences.get(symbol) ?? [symbol]);
  return [
    `${shifting.length > 0 ? "shift" : "reduce"}/reduce conflict on ${grammar.terminals[kind]}`,
    ...shifting.map(show("shift ")),
    ...reducing.map(show("reduce")),
    `  example: ${example.map((symbol) => nameOfSymbol(grammar, symbol)).join(" ")} • ${grammar.terminals[kind]}`,
  ].join("\n");
}

/** The fewest symbols that lead to a state. */
function pathTo(goal: State, automaton: readonly State[]): number[] {
  const paths = new Map<State, number[]>([[automaton[0], []]]);
  for (const [state, path] of paths) {
    for (const [symbol, to] of state.successors) if (!paths.has(to)) paths.set(to, [...path, symbol]);
  }
  return paths.get(goal) ?? [];
}

/** For each symbol, the fewest terminals that it derives. */
export function shortestSentences(grammar: Rules): Map<number, number[]> {
  const sentences = new Map(grammar.terminals.map((_, kind) => [kind, [kind]]));
  for (let changed = true; changed; ) {
    changed = false;
    for (const { head, body } of grammar.rules) {
      if (!body.every((symbol) => sentences.has(symbol))) continue;
      const sentence = body.flatMap((symbol) => sentences.get(symbol) ?? []);
      if (sentence.length >= (sentences.get(head)?.length ?? Number.POSITIVE_INFINITY)) continue;
      sentences.set(head, sentence);
      changed = true;
    }
  }
  return sentences;
}
