/** Keywords and punctuation make no code themselves, so each stands for the construct that it belongs to. */
import type { Range, Token, TreeNode } from "./model.js";

const PUNCTUATION = new Set([":", ";", "{", "}", "=>"]);

export function withConstructs(tokens: readonly Token[], ast: readonly TreeNode[]): Token[] {
  const nodes = ast
    .flatMap(({ label, role, range }) => (range === undefined ? [] : [{ label, role, range }]))
    .sort((a, b) => a.range[0] - b.range[0] || b.range[1] - a.range[1]);
  /** Those that have begun, the innermost last. */
  const open: Range[] = [];
  let next = 0;
  return tokens.map((token) => {
    const [start, end] = token.range;
    while (next < nodes.length && nodes[next].range[0] <= start) open.push(nodes[next++].range);
    while (open.length > 0 && open[open.length - 1][1] < end) open.pop();
    if (token.colour !== "keyword" && !PUNCTUATION.has(token.label)) return token;

    // In a chain of `else if`, each keyword leads only its own branch.
    const following = token.label === "if" || token.label === "else" ? nodes.at(next) : undefined;
    if (following?.label === "branch" || following?.role === "otherwise") {
      return { ...token, whole: [start, following.range[1]] };
    }
    // The first is the whole file.
    return open.length > 1 ? { ...token, whole: open[open.length - 1] } : token;
  });
}
