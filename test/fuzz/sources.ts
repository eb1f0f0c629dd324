/** Arbitraries for source text. */
import fc from "fast-check";
import { loadGrammar } from "../../src/generated/ulp.js";
import type { Rule } from "../../src/lr/grammar.js";
import { shortestSentences } from "../../src/lr/tables.js";
import { ABSENT } from "../../src/lr/tree.js";
import { Diagnostics } from "../../src/source/diagnostic.js";
import { SourceFile } from "../../src/source/file.js";
import { tokenize } from "../../src/syntax/lexer.js";
import { projectFiles, read } from "../syntax/support.js";

const grammar = loadGrammar();
const choice = fc.noBias(fc.nat(1 << 20));

/** Declares the names that drawn programs use, so that some of them get past the checkers. */
export const PREAMBLE = `var a = 1; var s = "s"; var xs = [1, 2]; int? o = none;
struct P { int a; fn f -> int => return self.a; }
enum E { A, B(int a) }
var p = P(1);
fn f int n -> int => return n;
fn g -> int! => return 1;
struct W { embed P; fn [] int i, int j = 0 -> int => return i + j; mut fn next -> int? => return none; }
var w = W(p);
fn h<T: Ordered> T x, int n = 2 -> T => return x;
`;

const SPELLINGS = {
  NAME: "a a a s xs o p P E A B f g println len x y T Map w W h n Ordered".split(" "),
  PRIM: ["int", "int", "float", "bool", "string", "u8", "i64", "f32"],
  INT: ["0", "1", "2", "255", "0x7f", "4294967296"],
  FLOAT: ["1.5", "2e9"],
  OPEN: ['"'],
  CLOSE: ['"'],
  TEXT: ["t", "é\\n", " // "],
  FORMAT: [":>4", ":.2", ":x"],
  CALL: ["("],
  GROUP: ["("],
  INDEX: ["["],
  GT: [">"],
};

const FOREIGN = ["&&", "!", ":=", "#", "def", "let", "elif", "switch", "case", "do", "new", "'", '"', "/*", "${", "\\"];
const RAW_TEXTS = ["t", '\\n ${a} " // ', "one  \n\n\n  two", "\n    a\n\n      b \n    "];
const ODD = ["`", ".<", ".{", "\n", "\n  ", "\t", "\u00a0", "\u201c", "\u001b", "\u{1f600}", "1x", "\0"];
const WORDS = [
  ...grammar.terminals.flatMap((name) => SPELLINGS[name] ?? (/^[A-Z]/.test(name) ? [] : [name])),
  ...FOREIGN,
  ...ODD,
];

export const randomBytes = fc.oneof(
  fc.uint8Array({ maxLength: 200, size: "max" }),
  fc.string({ maxLength: 200, size: "max" }).map((text) => Buffer.from(text)),
);

export const tokenSoup = fc
  .array(fc.tuple(fc.constantFrom(...WORDS), fc.constantFrom("", " ", " ")), { maxLength: 40, size: "max" })
  .map((words) => words.flat().join(""));

/** A text as its tokens, each with the white space and comments before it. */
function piecesOf(text: string): string[] {
  const { ends, count } = tokenize(new SourceFile("a.ul", text), new Diagnostics());
  return Array.from({ length: count }, (_, index) => text.slice(ends[index - 1] ?? 0, ends[index]));
}

const cases = projectFiles()
  .filter(({ path, bytes }) => path.includes("test/cases/") && bytes.length < 3000)
  .map(({ bytes }) => bytes.toString());

const MUTATIONS = [
  (pieces, at) => pieces.splice(at, 1),
  (pieces, at) => pieces.splice(at, 0, pieces[at]),
  (pieces, at, other) => pieces.splice(at, 0, ` ${WORDS[other % WORDS.length]}`),
  (pieces, at, other) => pieces.splice(at, 1, ` ${WORDS[other % WORDS.length]}`),
  (pieces, at, other) => pieces.splice(at, 1, pieces[other % pieces.length]),
  (pieces, at, other) => pieces.splice(at, other % 8),
  // One name or number for another keeps the syntax, and so tries the later stages.
  ...[/^\s*[A-Za-z_]\w*$/, /^\s*[A-Za-z_]\w*$/, /^\s*(?:\d|[a-z]\w*$)/].map((shape) => (pieces, at, other) => {
    const alike = pieces.flatMap((piece, index) => (shape.test(piece) && !isKeyword(piece) ? [index] : []));
    if (alike.length > 0) pieces[alike[at % alike.length]] = ` ${pieces[alike[other % alike.length]].trim()}`;
  }),
];

function isKeyword(piece: string): boolean {
  return grammar.terminals.includes(piece.trim());
}

export const mutatedCase = fc
  .tuple(choice, fc.array(fc.tuple(choice, choice, choice), { minLength: 1, maxLength: 3 }))
  .map(([index, mutations]) => {
    const pieces = piecesOf(cases[index % cases.length]);
    for (const [kind, at, other] of mutations) MUTATIONS[kind % MUTATIONS.length](pieces, at % pieces.length, other);
    return pieces.join("");
  });

/** The texts of a tree's nodes, in classes of which one member can most often stand for another. */
function partsOf(text: string): Map<string, [start: number, end: number][]> {
  const { tree } = read(text);
  const parts = new Map();
  const pending = [tree.root];
  for (const node of pending) {
    const label = tree.label(node);
    const kind = INTERCHANGEABLE.find((labels) => labels.includes(label))?.[0] ?? label;
    if (node > 0 || kind !== label) parts.set(kind, [...(parts.get(kind) ?? []), [tree.start(node), tree.end(node)]]);
    if (node > 0) pending.push(...tree.children(node).filter((child) => child !== ABSENT));
  }
  return parts;
}

const INTERCHANGEABLE = [
  "binary unary call member index slice conversion parens array map string lambda if_expr match_expr NAME INT FLOAT type_application embedded_file",
  "simple_stmt block if_stmt match_stmt prefixed",
  "generic_type suffixed_type fn_type PRIM",
].map((labels) => labels.split(" "));

/** A part of a case is replaced by another of its own, so that the names and the syntax mostly hold. */
export const graftedCase = fc
  .tuple(choice, fc.array(fc.tuple(choice, choice), { minLength: 1, maxLength: 2 }))
  .map(([index, grafts]) =>
    grafts.reduce(
      (text, [at, other]) => {
        const all = [...partsOf(text).values()].flatMap((alike) => alike.map((part) => ({ part, alike })));
        if (all.length === 0) return text;
        const { part, alike } = all[at % all.length];
        return text.slice(0, part[0]) + text.slice(...alike[other % alike.length]) + text.slice(part[1]);
      },
      cases[index % cases.length],
    ),
  );

const recoverySymbols = [grammar.kindOf("INVALID"), grammar.kindOf("HEAD")];
const symbolOf = (name: string): number => grammar.terminals.length + grammar.nonterminals.indexOf(name);
const invalid = symbolOf("invalid");
const rules = grammar.rules.filter(
  ({ body }) => !body.some((each) => each === invalid || recoverySymbols.includes(each)),
);
const rulesOf = new Map(rules.map(({ head }) => [head, rules.filter((rule) => rule.head === head)]));
const loopHeads = rules.filter(({ label }) => label?.endsWith("_head") && label !== "lambda_head");
const shortest = shortestSentences({ ...grammar, rules });

/** Expands `item` by the given choices, and by the shortest way once they run out or it is deep. */
function derive(choices: number[]): string[] {
  const terminals: string[] = [];
  const item = symbolOf("item");
  let next = 0;
  const expand = (symbol: number, depth: number): void => {
    const alternatives = rulesOf.get(symbol) ?? [];
    if (alternatives.length === 0 || next >= choices.length || depth > 7) {
      for (const kind of shortest.get(symbol)) terminals.push(grammar.terminals[kind]);
      return;
    }
    const pick = choices[next++];
    // A string lies below so many rules that it would seldom be reached.
    if (symbol === symbolOf("either") && pick % 8 === 1) return void terminals.push("OPEN", "TEXT", "CLOSE");
    // An expression passes a dozen levels of precedence, at most of which it should have no operator.
    const isLevel = alternatives[0].label === null && alternatives[1]?.label === "binary";
    apply(alternatives[isLevel && pick % 8 > 0 ? 0 : (pick >> 3) % alternatives.length], depth);
  };
  const apply = ({ head, body, label }: Rule, depth: number): void => {
    const oneOf = (some: Rule[]): Rule => some[((choices[next++] ?? 0) >> 3) % some.length];
    if (label !== "prefixed") {
      for (const part of body) expand(part, depth + Number(body.length > 1));
      return;
    }
    // The grammar lets a label or `static` mark any statement, but the compiler only some.
    const prefix = oneOf(rulesOf.get(body[0]));
    apply(prefix, depth);
    if (prefix.label === "label") apply(oneOf(loopHeads), depth);
    if (prefix.body[0] !== grammar.kindOf("static")) expand(body[1], depth + 1);
    else apply(oneOf(rulesOf.get(head).filter((rule) => /^(?:if|match)_stmt$/.test(rule.label))), depth);
  };
  do expand(item, 0);
  while (next < choices.length);
  return terminals;
}

/** Terminals as text, with gaps wherever one may stand. */
function spell(terminals: string[], choices: number[], gaps: string[]): string {
  let text = "";
  let strings = 0;
  for (let index = 0; index < terminals.length; index++) {
    const name = terminals[index];
    const pick = choices[index % choices.length] ?? 0;
    const isInText = ["TEXT", "${", "CLOSE", "FORMAT"].includes(name) || terminals[index - 1] === "FORMAT";
    const touches = isInText || name === "CALL" || name === "INDEX" || terminals[index - 1] === "GT";
    if (!touches) text += strings > 0 ? " " : gaps[(pick >> 8) % gaps.length];
    const close = name === "OPEN" ? terminals.indexOf("CLOSE", index) : -1;
    if (close > 0 && pick % 3 > 0 && terminals.slice(index + 1, close).every((each) => each === "TEXT")) {
      // Inside `${…}` a raw string stays on its line.
      text += `\`${RAW_TEXTS[(pick >> 4) % (strings > 0 ? 2 : RAW_TEXTS.length)]}\``;
      index = close;
      continue;
    }
    text += SPELLINGS[name]?.[pick % SPELLINGS[name].length] ?? name;
    strings += Number(name === "OPEN") - Number(name === "CLOSE");
  }
  return text;
}

function drawn(maxLength: number, gaps: string[]) {
  const choices = fc.array(choice, { maxLength, size: "max" });
  return fc.tuple(choices, choices).map(([shape, spelling]) => spell(derive(shape), spelling, gaps));
}

export const drawnProgram = drawn(40, [" "]);

const COMMENTS = [" /* c */ ", " // c\n", "\n// c\n", "\n\n/* c\n c */\n\n", "\n/* c */ ", " /* c *//* d */\n"];

/** Long enough to need wrapping, with line breaks and comments in every kind of place. */
export const untidyProgram = fc.oneof(
  drawn(600, [" "]),
  drawn(300, [...Array(8).fill(" "), "\n", "\n\n\t"]),
  drawn(200, [...Array(20).fill(" "), "\n", ...COMMENTS]),
);
