/**
 * The grammar lets a label or `static` stand before any statement. Before one that it cannot mark, it is a syntax
 * error, and most likely not a prefix at all, as in `count: int = 0` or `static int count`.
 */
import type { UlpTokens } from "../lexer.js";
import type { ParseTree } from "../parse.js";

/** Whether the token is a `:` or a `static`, and what follows it could be marked by one. */
export function leadsItsStatement(tokens: UlpTokens, index: number): boolean {
  const isStatic = tokens.label(index) === "static";
  if (!isStatic && tokens.label(index) !== ":") return false;
  // One more prefix may come between, which the AST's builder judges.
  const isLabel = tokens.label(index + 1) === "NAME" && tokens.label(index + 2) === ":";
  const next = tokens.label(index + 1 + (isLabel ? 2 : Number(!isStatic && tokens.label(index + 1) === "static")));
  return next === "for" || (isStatic ? next === "if" || next === "match" : next === "while" || next === "loop");
}

export function hasStrayPrefix(tree: ParseTree): boolean {
  return tree.nodesLabelled("prefixed").some((node) => {
    const head = tree.child(node, 0);
    const label = tree.label(head);
    return (label === "label" || label === "static") && !leadsItsStatement(tree.tokens, tree.lastToken(head));
  });
}
