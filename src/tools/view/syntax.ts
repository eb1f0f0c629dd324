/** Tokens, the parser's steps and trees, for any front end. */
import { nameOfSymbol, printRule } from "../../lr/grammar.js";
import { parseLr } from "../../lr/parser.js";
import type { Tokens } from "../../lr/tokens.js";
import { type LabelledTree, walk } from "../../source/labelled-tree.js";
import { visible } from "../../source/unicode.js";
import type { Colour, Parse, Token, TreeNode } from "./model.js";

const MAX_EXCERPT = 40;

/** A stretch of source as one short line. */
export function excerpt(text: string): string {
  const line = text.slice(0, 10 * MAX_EXCERPT).replace(/\s*\n\s*/g, " ");
  return visible(line.length > MAX_EXCERPT ? `${line.slice(0, MAX_EXCERPT - 1)}…` : line);
}

export function describeTokens(tokens: Tokens): Token[] {
  return Array.from({ length: tokens.count }, (_, index) => {
    const label = tokens.label(index);
    return { range: [tokens.starts[index], tokens.ends[index]], label, colour: colourOf(label, tokens.text(index)) };
  });
}

const COLOURS: Readonly<Partial<Record<string, Colour>>> = {
  NAME: "name",
  PRIM: "type",
  INT: "number",
  FLOAT: "number",
  STRING: "string",
  OPEN: "string",
  TEXT: "string",
  FORMAT: "string",
  CLOSE: "string",
};

/** A keyword is the terminal named by its own text. */
function colourOf(label: string, text: string): Colour {
  if (label === text && /^[A-Z]?[a-z]+$/.test(text)) return "keyword";
  return COLOURS[label] ?? "sign";
}

export function describeParse(tokens: Tokens): Parse {
  const { grammar } = tokens;
  const actions: number[] = [];
  const states: number[] = [];
  parseLr(tokens, (step) => {
    actions.push(step.kind === "reduce" ? step.rule : -1);
    states.push(step.state);
  });
  const rules = grammar.rules.map((rule) => ({
    head: nameOfSymbol(grammar, rule.head),
    length: rule.body.length,
    text: printRule(grammar, rule),
  }));
  return { rules, actions, states };
}

export function flatten(tree: LabelledTree): TreeNode[] {
  const nodes: TreeNode[] = [];
  walk(tree, ({ label, text, role, start, end }, depth) => {
    nodes.push({ depth, label, text: text && excerpt(text), role, range: [start, end] });
  });
  return nodes;
}
