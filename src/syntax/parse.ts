/** Text to parse tree. */
import type { Label } from "../generated/ulp.js";
import { parseEarley } from "../lr/earley.js";
import { parseLr } from "../lr/parser.js";
import type { ParseTree as AnyParseTree } from "../lr/tree.js";
import type { Diagnostics } from "../source/diagnostic.js";
import type { SourceFile } from "../source/file.js";
import { present } from "../source/invariant.js";
import { tokenize } from "./lexer.js";
import { hasStrayPrefix } from "./recovery/prefixes.js";
import { recover } from "./recovery/recover.js";

export type ParseTree = AnyParseTree<Label>;
export type ParserName = "lr" | "earley";

/** Always gives a tree: text with errors is reported, and then repaired or marked as invalid. */
export function parse(file: SourceFile, diagnostics: Diagnostics, parser: ParserName = "lr"): ParseTree {
  const engine = parser === "earley" ? parseEarley : parseLr;
  const tokens = tokenize(file, diagnostics);
  const hasInvalid = tokens.kinds.subarray(0, tokens.count).includes(tokens.grammar.kindOf("INVALID"));
  const tree = hasInvalid ? undefined : engine(tokens).tree;
  return tree && !hasStrayPrefix(tree)
    ? tree
    : present(engine(recover(tokens, diagnostics)).tree, "tree after recovery");
}
