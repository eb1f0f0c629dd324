/** Tokens and parse trees of any grammar, for people to read. */
import { type LabelledTree, unfold } from "../source/labelled-tree.js";
import { visible } from "../source/unicode.js";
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

export function labelParseTree(tree: ParseTree): LabelledTree {
  return unfold(tree.root, (node) => {
    const label = tree.label(node);
    const text = node < 0 ? tree.text(node) : undefined;
    return { label, text, start: tree.start(node), end: tree.end(node), seeds: tree.children(node) };
  });
}
