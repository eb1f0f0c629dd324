/** Parses with nearley's own Earley engine: slow, but it shares no table with the LR parser, and so checks it. */
import type { Lexer, ParserRule } from "nearley";
import { printRule } from "./grammar.js";
import type { ParseResult } from "./parser.js";
import type { Tokens } from "./tokens.js";
import { type ParseTree, TreeBuilder } from "./tree.js";

/** A rule and what its symbols matched. A token has neither. */
interface Derivation {
  readonly rule?: number;
  readonly parts?: readonly Derivation[];
}

export function parseEarley<Label extends string>(tokens: Tokens<Label>): ParseResult<Label> {
  // `require` is the one way to load a module both late and synchronously, and most runs never need this one.
  const nearley: typeof import("nearley") = require("nearley");
  const { grammar } = tokens;
  const rules = grammar.rules.map(
    ({ head, body }, rule): ParserRule => ({
      name: String(head),
      symbols: body.map((symbol) => (symbol < grammar.terminals.length ? { type: `t${symbol}` } : String(symbol))),
      postprocess: (parts: Derivation[]): Derivation => ({ rule, parts }),
    }),
  );

  const end = tokens.count - 1;
  let next = 0;
  const lexer: Lexer = {
    next: () => (next < end ? { type: `t${tokens.kinds[next++]}`, value: "" } : undefined),
    reset: () => {},
    save: () => ({}),
    formatError: () => "",
  };
  const parser = new nearley.Parser(nearley.Grammar.fromCompiled({ ParserRules: rules, ParserStart: rules[0].name }), {
    lexer,
  });
  // nearley's own report walks every partial parse, which takes long and is never shown.
  Object.assign(parser, { reportError: () => "" });
  try {
    parser.feed("");
  } catch (error) {
    if (error instanceof Error && "token" in error) return { errorAt: next - 1 };
    throw error;
  }

  const derivations: Derivation[] = parser.results;
  if (derivations.length > 1) throw new Error(`${printRule(grammar, grammar.rules[0])} is ambiguous`);
  return derivations.length === 0 ? { errorAt: end } : { tree: replay(derivations[0], tokens) };
}

function replay<Label extends string>(root: Derivation, tokens: Tokens<Label>): ParseTree<Label> {
  const builder = new TreeBuilder(tokens);
  const pending: Derivation[] = [root];
  for (let top = pending.pop(); top !== undefined; top = pending.pop()) {
    if (top.rule === undefined) builder.shift();
    else if (top.parts !== undefined) pending.push({ rule: top.rule }, ...top.parts.toReversed());
    else if (tokens.grammar.rules[top.rule].label !== null) builder.reduce(top.rule);
  }
  return builder.finish();
}
