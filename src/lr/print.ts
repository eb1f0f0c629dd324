/** Tokens, parse trees and the automaton of any grammar, for people to read. */
import { type LabelledTree, unfold } from "../source/labelled-tree.js";
import { visible } from "../source/unicode.js";
import { buildAutomaton, type Item, lookaheadsOf } from "./automaton.js";
import { nameOfSymbol, printRule, type Rules } from "./grammar.js";
import type { Tokens } from "./tokens.js";
import type { ParseTree } from "./tree.js";

/** One token a line: its position, its terminal and its text. */
export function printTokenList(tokens: Tokens): string {
  const { text } = tokens.file;
  let output = "";
  for (let index = 0, offset = 0, line = 1, column = 1; index < tokens.count; index++) {
    // Counted as we go: asking the file for each position would be quadratic on one long line.
    for (const character of text.slice(offset, tokens.starts[index])) {
      if (character === "\n") [line, column] = [line + 1, 1];
      else column++;
    }
    offset = tokens.starts[index];
    const row = `${`${line}:${column}`.padEnd(8)} ${tokens.label(index).padEnd(9)} ${visible(tokens.text(index))}`;
    output += `${row.trimEnd()}\n`;
  }
  return output;
}

/** With `namesRules`, a node has its rule's name as its role, unless that is its label too. */
export function labelParseTree(tree: ParseTree, namesRules = false): LabelledTree {
  return unfold(tree.root, (node) => {
    const label = tree.label(node);
    const text = node < 0 ? tree.text(node) : undefined;
    const head = namesRules && node > 0 ? nameOfSymbol(tree.tokens.grammar, tree.rule(node).head) : label;
    const role = head === label ? undefined : head;
    return { label, text, role, start: tree.start(node), end: tree.end(node), seeds: tree.children(node) };
  });
}

/** Each state with its items, those of its closure after a `+`, and then its moves. */
export function printAutomaton(grammar: Rules): string {
  const states = buildAutomaton(grammar);
  const numbers = new Map(states.map((state, index) => [state, index]));
  const printItem = (item: Item, mark: string): string =>
    `  ${mark} ${printRule(grammar, grammar.rules[item.rule], item.dot)}    [ ${lookaheadsOf(grammar, item).join(" ")} ]`;
  const printReduction = ({ rule: number, dot }: Item): string[] => {
    const rule = grammar.rules[number];
    if (dot < rule.body.length) return [];
    if (number === 0) return ["  accept on END"];
    return [`  reduce ${printRule(grammar, rule)}${rule.label === null ? "" : `, making ${rule.label}`}`];
  };
  const lines = states.flatMap(({ kernel, items, successors }, index) => [
    `state ${index}`,
    ...items.map((item, at) => printItem(item, at < kernel.length ? " " : "+")),
    ...Array.from(successors, ([symbol, to]) => {
      const name = nameOfSymbol(grammar, symbol);
      return `  ${symbol < grammar.terminals.length ? `shift ${name} and` : `after ${name}`} go to ${numbers.get(to)}`;
    }),
    ...items.flatMap(printReduction),
    "",
  ]);
  return lines.join("\n");
}
