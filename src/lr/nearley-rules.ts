/** Build time: turns the rules that nearleyc compiled into numbered, plain BNF. */
import type { Rule, Rules } from "./grammar.js";

type NearleySymbol = string | { readonly literal: string } | { readonly type: string };

interface NearleyRule {
  readonly name: string;
  readonly symbols: readonly NearleySymbol[];
  readonly postprocess?: { readonly label?: string };
}

export interface CompiledGrammar {
  readonly ParserRules: readonly NearleyRule[];
  readonly ParserStart: string;
}

/** A fault in a grammar, worded for its author. */
export class GrammarError extends Error {}

export function readRules(compiled: CompiledGrammar): Rules {
  const optionals = findOptionals(compiled.ParserRules);
  const written = compiled.ParserRules.filter((rule) => !optionals.has(rule.name));
  const tokens = compiled.ParserRules.flatMap((rule) => rule.symbols).filter((symbol) => typeof symbol !== "string");
  const terminals = ["END", ...new Set(tokens.map(nameOfToken))];
  const nonterminals = ["START", ...new Set(written.map((rule) => rule.name))];

  const numberOf = (symbol: NearleySymbol): number => {
    if (typeof symbol !== "string") return terminals.indexOf(nameOfToken(symbol));
    if (!nonterminals.includes(symbol)) throw new GrammarError(`there is no rule for ${symbol}`);
    return terminals.length + nonterminals.indexOf(symbol);
  };

  const start = [numberOf(compiled.ParserStart)];
  const rules: Rule[] = [{ head: terminals.length, body: start, label: null, isList: false, arity: 1, absent: 0 }];
  for (const rule of written) {
    const siblings = written.filter((other) => other.name === rule.name);
    const isList =
      siblings.some((other) => other.symbols[0] === other.name) &&
      siblings.every((other) => other.postprocess?.label === undefined);

    // A rule is repeated with and without each optional symbol. An empty rule in its place would cause conflicts, since
    // it must be reduced too early.
    let choices = [{ body: [] as number[], absent: 0 }];
    for (const [index, symbol] of rule.symbols.entries()) {
      const optional = typeof symbol === "string" ? optionals.get(symbol) : undefined;
      choices = choices.flatMap(({ body, absent }) => [
        { body: [...body, numberOf(optional ?? symbol)], absent },
        ...(optional === undefined ? [] : [{ body, absent: absent | (1 << index) }]),
      ]);
    }

    const arity = rule.symbols.length;
    const makesNode = isList || arity !== 1 || choices.length > 1;
    const label = rule.postprocess?.label ?? (makesNode ? rule.name : null);
    if (label !== null && terminals.includes(label)) throw new GrammarError(`the label ${label} is also a token`);
    for (const { body, absent } of choices) {
      rules.push({ head: numberOf(rule.name), body, label, isList, arity, absent });
    }
  }
  return { terminals, nonterminals, rules };
}

function nameOfToken(token: Exclude<NearleySymbol, string>): string {
  return "literal" in token ? token.literal : token.type;
}

/** nearleyc compiles `x:?` to a helper with the alternatives `x` and nothing. Maps each such helper to its `x`. */
function findOptionals(rules: readonly NearleyRule[]): Map<string, NearleySymbol> {
  const optionals = new Map<string, NearleySymbol>();
  for (const { name, symbols } of rules) {
    if (!name.includes("$")) continue;
    if (!name.includes("$ebnf$") || symbols.length > 1) {
      throw new GrammarError(`${name.split("$")[0]}: write lists as left-recursive rules, and groups as named rules`);
    }
    if (symbols.length === 1) optionals.set(name, symbols[0]);
  }
  return optionals;
}
