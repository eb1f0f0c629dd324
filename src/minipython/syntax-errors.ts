/**
 * Explains a syntax error. Most are valid Python that the subset lacks, and the tokens around the error tell which
 * feature.
 */
import type { Label } from "../generated/minipython.js";
import { expectedAt } from "../lr/recognizer.js";
import type { Tokens } from "../lr/tokens.js";
import type { Hint } from "../source/diagnostic.js";
import { fix, replace } from "../source/fix.js";
import { Mistake } from "./mistake.js";
import { outsideSubset } from "./subset.js";

/** `at` is the first token that cannot stand where it does. */
export function explainSyntaxError(tokens: Tokens<Label>, at: number): Mistake {
  const site = new Site(tokens, at);
  if (site.found === "else" && site.lineHead === "else" && headOfLastStatement(tokens, at) === "for") {
    return new Mistake(tokens.span(at), outsideSubset("`else` after `for`"));
  }
  const layout = layoutProblem(site);
  if (layout) return new Mistake(tokens.span(at), layout);
  const feature = missingFeature(site, tokens, at);
  if (feature) return new Mistake(tokens.span(at), outsideSubset(feature[0]), feature[1]);
  const hint =
    site.found === "=" && site.expected.includes(":") && site.expected.includes("==")
      ? fix`${replace(tokens.span(at), "==")} compares`
      : undefined;
  return new Mistake(tokens.span(at), `expected ${wanted(site)} but found ${describeFound(tokens, at)}`, hint);
}

class Site {
  readonly found: Label;
  readonly previous: Label | undefined;
  readonly following: Label | undefined;
  readonly expected: readonly Label[];
  /** The first token of the line, and the innermost open bracket with the token before it. */
  readonly lineHead: Label;
  readonly bracket: Label | undefined;
  readonly beforeBracket: Label | undefined;

  constructor(tokens: Tokens<Label>, at: number) {
    const label = (index: number) => (index >= 0 && index < tokens.count ? tokens.label(index) : undefined);
    this.found = tokens.label(at);
    this.previous = label(at - 1);
    this.following = label(at + 1);
    this.expected = expectedAt(tokens, at);

    let head = at;
    while (!startsLine(tokens, head)) head--;
    const open: number[] = [];
    for (let index = head; index < at; index++) {
      if (isOneOf(label(index), "(", "[")) open.push(index);
      if (isOneOf(label(index), ")", "]")) open.pop();
    }
    const opener = open.at(-1) ?? -1;
    this.lineHead = tokens.label(head);
    this.bracket = label(opener);
    this.beforeBracket = label(opener - 1);
  }

  get isAfterOperand(): boolean {
    return this.expected.includes("*");
  }

  get wantsOperand(): boolean {
    return this.expected.includes("INT");
  }
}

function isOneOf(label: Label | undefined, ...labels: Label[]): boolean {
  return label !== undefined && labels.includes(label);
}

/** The first token of the statement that ends just before the line which starts at `at`. */
function headOfLastStatement(tokens: Tokens<Label>, at: number): Label | undefined {
  for (let index = at - 1, depth = 0; index >= 0 && depth >= 0; index--) {
    const label = tokens.label(index);
    if (label === "DEDENT") depth++;
    else if (label === "INDENT") depth--;
    else if (depth === 0 && startsLine(tokens, index)) return label;
  }
  return undefined;
}

function startsLine(tokens: Tokens<Label>, index: number): boolean {
  return index === 0 || isOneOf(tokens.label(index - 1), "NEWLINE", "INDENT", "DEDENT");
}

function layoutProblem({ found, previous, expected, lineHead }: Site): string | undefined {
  if (expected.includes("INDENT")) return "expected an indented block";
  if (found === "INDENT") return "this line is indented, but no block starts here";
  if (found === "END") return "a file needs at least one statement after its functions";
  if (found === "else" && lineHead === "else") return "this `else` has no `if` at the same indentation";
  if (previous === ":" && isOneOf(found, "if", "for")) return `\`${found}\` must start a line of its own`;
  return undefined;
}

/** The Python feature that the code seems to use, and how to do without it. */
function missingFeature(site: Site, tokens: Tokens<Label>, at: number): [string, Hint?] | undefined {
  const { found, previous, bracket, beforeBracket, lineHead, isAfterOperand, wantsOperand } = site;
  const inPrint = bracket === "(" && beforeBracket === "print";
  const inParameters = lineHead === "def" && bracket === "(";
  if (found === "def") {
    return ["a function inside a block or after a statement", "put all the `def`s first in the file"];
  }
  if (previous === "print" && found !== "(")
    return ["`print` without parentheses", "put its argument in parentheses, as in `print(x)`"];
  if (found === "print" && wantsOperand) return ["`print` inside an expression"];
  if (previous === "," && isOneOf(found, ")", "]")) return ["a trailing comma"];
  if (inPrint && found === ",") return ["`print` with several arguments", "print a list, or join strings with `+`"];
  if (inPrint && previous === "(" && found === ")")
    return [
      "`print` with no argument",
      fix`write ${replace({ ...tokens.span(at), start: tokens.starts[at - 2] }, 'print("")')}`,
    ];
  if (previous === "return" && found === "NEWLINE")
    return ["`return` with no value", fix`write ${replace(tokens.span(at - 1), "return None")}`];
  if (inParameters && found === "=") return ["a default value"];
  const mayAnnotate = inParameters || (lineHead === "NAME" && bracket === undefined);
  if (mayAnnotate && found === ":" && previous === "NAME" && site.following === "NAME") return ["a type annotation"];
  if (found === "*" && isOneOf(previous, "(", ",")) return ["unpacking with `*`"];
  if (found === ":" && bracket === "[") return ["a slice"];
  if (found === "+" && wantsOperand) return ["unary `+`"];
  if (found === "," && !wantsOperand) return ["a tuple", "use a list"];
  if (previous === "(" && found === ")") return ["a tuple", "use a list"];
  if (!isAfterOperand) return undefined;

  if (isOneOf(found, "==", "!=", "<", "<=", ">", ">="))
    return ["a chain of comparisons", "join them with `and`, as in `a < b and b < c`"];
  if (found === "in" || (found === "not" && site.following === "in")) return ["the operator `in`"];
  if (found === "if") return ["a conditional expression", "use an `if` statement"];
  if (found === "for" && bracket !== undefined) return ["a comprehension", "fill `list(range(n))` in a `for` loop"];
  if (found === "(") return ["calling anything but a function's name"];
  if (found === "STRING" && previous === "STRING") return ["joining strings without `+`"];
  if (found === "=" && bracket === "(" && previous === "NAME") return ["a keyword argument"];
  if (found === "=" && site.expected.includes("NEWLINE")) return ["assigning to anything but one variable or element"];
  return undefined;
}

const NAMES: Partial<Record<Label, string>> = { NEWLINE: "the end of the line", NAME: "a name", STRING: "a string" };

function wanted({ expected, wantsOperand }: Site): string {
  if (wantsOperand) return expected.includes("return") ? "a statement" : "an expression";
  const order: Label[] = ["NAME", ",", ")", "]", ":", "in", "NEWLINE"];
  const likely = order.filter((label) => expected.includes(label));
  return (likely.length > 0 ? likely : expected).map((label) => NAMES[label] ?? `\`${label}\``).join(" or ");
}

function describeFound(tokens: Tokens<Label>, at: number): string {
  const label = tokens.label(at);
  return (label === "NAME" ? undefined : NAMES[label]) ?? `\`${tokens.text(at)}\``;
}
