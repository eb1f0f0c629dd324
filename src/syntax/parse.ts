/** Text to parse tree. */
import type { Label } from "../generated/ulp.js";
import { parseEarley } from "../lr/earley.js";
import { END } from "../lr/grammar.js";
import { parseLr } from "../lr/parser.js";
import { Tokens } from "../lr/tokens.js";
import type { ParseTree as AnyParseTree } from "../lr/tree.js";
import type { Diagnostics } from "../source/diagnostic.js";
import type { SourceFile } from "../source/file.js";
import { present } from "../source/invariant.js";
import { tokenize } from "./lexer.js";

export type ParseTree = AnyParseTree<Label>;
export type ParserName = "lr" | "earley";

/** Always gives a tree: text with errors is reported, and then repaired or marked as invalid. */
export function parse(file: SourceFile, diagnostics: Diagnostics, parser: ParserName = "lr"): ParseTree {
  const engine = parser === "earley" ? parseEarley : parseLr;
  const tokens = tokenize(file, diagnostics);
  const result = engine(tokens);
  if (result.tree !== undefined) return result.tree;
  diagnostics.error(tokens.span(result.errorAt), `unexpected \`${tokens.text(result.errorAt)}\``);
  const invalid = new Tokens(tokens.grammar, file);
  invalid.push(tokens.grammar.kindOf("INVALID"), 0, file.text.length);
  invalid.push(END, file.text.length, file.text.length);
  return present(engine(invalid).tree, "tree after recovery");
}
