/**
 * The Mini-Python front end: text → tokens → parse tree → AST → checks → a ulp program. The later stages see only the
 * last, and know nothing of Python.
 */
import type { Label } from "../generated/minipython.js";
import { parseEarley } from "../lr/earley.js";
import { END } from "../lr/grammar.js";
import { parseLr } from "../lr/parser.js";
import { Tokens } from "../lr/tokens.js";
import type { ParseTree } from "../lr/tree.js";
import { Diagnostics } from "../source/diagnostic.js";
import type { SourceFile } from "../source/file.js";
import { present } from "../source/invariant.js";
import type { Program } from "../syntax/ast.js";
import { buildScript } from "./build-ast.js";
import { checkScript } from "./check.js";
import { tokenize } from "./lexer.js";
import { Mistake } from "./mistake.js";
import { explainSyntaxError } from "./syntax-errors.js";
import { translate } from "./translate.js";

/** After an error, the tree is the one token `INVALID`. */
export function parse(file: SourceFile, diagnostics: Diagnostics, parser: "lr" | "earley" = "lr"): ParseTree<Label> {
  const { tokens, mistake } = tokenize(file);
  const result = parser === "lr" ? parseLr(tokens) : parseEarley(tokens);
  if (result.tree && !mistake) return result.tree;

  // Whatever goes wrong after a lexical mistake, such as a bracket that is never closed, only follows from it.
  const errorAt = result.tree ? tokens.count - 1 : result.errorAt;
  const follows = mistake && tokens.span(errorAt).start >= mistake.span.start;
  const first = follows ? mistake : explainSyntaxError(tokens, errorAt);
  // A file that could not be decoded has its error already, and no text.
  if (file.text !== "" || !diagnostics.hasErrors) diagnostics.error(first.span, first.message, first.detail);

  const whole = new Tokens(tokens.grammar, file, [], 2);
  whole.push(tokens.grammar.kindOf("INVALID"), 0, file.text.length);
  whole.push(END, file.text.length, file.text.length);
  return present(parseLr(whole).tree, "tree of an invalid file");
}

/**
 * `FrontEnd.lowerTree`: builds the AST, checks it and translates it. A script with an error becomes an empty program,
 * so later stages report nothing more.
 */
export function lowerTree(tree: ParseTree, diagnostics: Diagnostics, syntaxOnly = false): Program {
  const empty: Program = { file: tree.file, items: [], isGenerated: true };
  if (tree.label(tree.root) === "INVALID") return empty;
  try {
    const script = buildScript(tree as ParseTree<Label>);
    const findings = syntaxOnly ? new Diagnostics() : diagnostics;
    checkScript(script, findings);
    return findings.hasErrors ? empty : translate(script);
  } catch (mistake) {
    if (!(mistake instanceof Mistake)) throw mistake;
    diagnostics.error(mistake.span, mistake.message, mistake.detail);
    return empty;
  }
}
