/** Tokens, repairs and trees, for either language. */
import type { Source } from "../../driver/sources.js";
import { frontEndFor, stagesWith } from "../../driver/stages.js";
import type { Label } from "../../generated/minipython.js";
import { END } from "../../lr/grammar.js";
import { labelParseTree } from "../../lr/print.js";
import type { Tokens } from "../../lr/tokens.js";
import type { ParseTree } from "../../lr/tree.js";
import { buildScript } from "../../minipython/build-ast.js";
import { tokenize as tokenizePython } from "../../minipython/lexer.js";
import { Diagnostics } from "../../source/diagnostic.js";
import type { SourceFile } from "../../source/file.js";
import { type LabelledTree, walk } from "../../source/labelled-tree.js";
import { extensionOf } from "../../source/paths.js";
import { visible } from "../../source/unicode.js";
import { tokenize } from "../../syntax/lexer.js";
import { labelAst } from "../../syntax/print.js";
import { recover } from "../../syntax/recovery/recover.js";
import { withConstructs } from "./constructs.js";
import type { Colour, FileView, Language, Lexed, Repair, Token, TreeNode } from "./model.js";

const MAX_EXCERPT = 40;

/** A stretch of source as one short line. */
export function excerpt(text: string): string {
  const line = text.slice(0, 10 * MAX_EXCERPT).replace(/\s*\n\s*/g, " ");
  return visible(line.length > MAX_EXCERPT ? `${line.slice(0, MAX_EXCERPT - 1)}…` : line);
}

function languageOf(path: string): Language {
  return extensionOf(path).toLowerCase() === ".py" ? "minipython" : "ulp";
}

/** `base` is where the file begins among the program's. */
export function describeSyntax(
  { file, program, tree: kept }: Source,
  base: number,
): Omit<FileView, "scopes" | "types"> {
  const language = languageOf(file.path);
  const tree = kept ?? frontEndFor(file.path, stagesWith()).parse(file, new Diagnostics());
  const isTranslated = language === "minipython" && program.items.length > 0;
  const pythonAst = isTranslated ? flatten(labelAst(buildScript(tree as ParseTree<Label>)), base) : undefined;
  const ast = flatten(labelAst(program), base);
  const { tokens, comments } = lex(file, base);
  return {
    path: file.path,
    text: file.text,
    start: base,
    language,
    tokens: withConstructs(tokens, pythonAst ?? ast),
    comments,
    repairs: language === "ulp" ? repairsOf(file, base) : [],
    parseTree: flatten(labelParseTree(tree, true), base),
    pythonAst,
    ast,
  };
}

export function lex(file: SourceFile, base = 0): Lexed {
  const list = tokensOf(file);
  return {
    tokens: Array.from({ length: list.count }, (_, index) =>
      describeToken(file, base, { label: list.label(index), start: list.starts[index], end: list.ends[index] }),
    ),
    comments: list.comments.map(({ start, end }) => [base + start, base + end]),
  };
}

function tokensOf(file: SourceFile): Tokens {
  if (languageOf(file.path) === "ulp") return tokenize(file, new Diagnostics());
  const { tokens, mistake } = tokenizePython(file);
  if (mistake === undefined) return tokens;
  // This lexer ends the input at a mistake, which would look as if the parser had accepted the script.
  tokens.count--;
  tokens.push(tokens.grammar.kindOf("INVALID"), mistake.span.start, mistake.span.end);
  tokens.push(END, file.text.length, file.text.length);
  return tokens;
}

function repairsOf(file: SourceFile, base: number): Repair[] {
  const repairs: Repair[] = [];
  recover(tokenize(file, new Diagnostics()), new Diagnostics(), (repair) => {
    repairs.push({ ...repair, inserted: repair.inserted.map((token) => describeToken(file, base, token)) });
  });
  return repairs;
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

function describeToken(file: SourceFile, base: number, token: { label: string; start: number; end: number }): Token {
  const { label, start, end } = token;
  // A keyword is the terminal named by its own text.
  const isKeyword = label === file.text.slice(start, end) && /^[A-Z]?[a-z]+$/.test(label);
  return { range: [base + start, base + end], label, colour: isKeyword ? "keyword" : (COLOURS[label] ?? "sign") };
}

function flatten(tree: LabelledTree, base: number): TreeNode[] {
  const nodes: TreeNode[] = [];
  walk(tree, ({ label, text, role, start, end }, depth) => {
    nodes.push({ depth, label, text: text && excerpt(text), role, range: [base + start, base + end] });
  });
  return nodes;
}
