/** Mini-Python's tokens. moo cuts up the text, and this adds the layout: NEWLINE, INDENT and DEDENT. */
import moo from "moo";
import { type Label, loadGrammar } from "../generated/minipython.js";
import { END } from "../lr/grammar.js";
import { Tokens } from "../lr/tokens.js";
import type { SourceFile, Span } from "../source/file.js";
import { fix, replace } from "../source/fix.js";
import { codePointName } from "../source/unicode.js";
import { measureIndent, NO_INDENT } from "./indent.js";
import { Mistake } from "./mistake.js";
import { alternativeTo, OTHER_KEYWORDS, outsideSubset } from "./subset.js";

const LARGEST_INTEGER = 2n ** 63n - 1n;
const KEYWORDS = "and def else False for if in None not or print return True".split(" ");

/**
 * Takes in more than the subset, so that the rest of Python can be named in messages. The first rule that fits wins.
 * No rule may take stack for each character, so loops are lazy or of the form `xx*`; see syntax/lexer.ts.
 */
function compileRules(): moo.Lexer {
  return moo.compile({
    space: /[ \t\f][ \t\f]*/,
    comment: /#[^\n]*/,
    continuation: { match: "\\\n", lineBreaks: true },
    lineEnd: { match: "\n", lineBreaks: true },
    otherString: /"""|'|[fFrRbBuU]{1,2}["']/,
    string: /"[^\n]*?(?<!\\)(?:\\\\)*"/,
    // A number ends before a keyword that may follow an operand, as in `1or 2`; but `0o` always starts an octal one.
    number: /(?:0o|\.?[0-9])[\w.]*?(?=(?:and|else|for|if|in|is|not|or)\b|(?![\w.]))/,
    word: {
      match: /[A-Za-z_][A-Za-z0-9_]*/,
      type: moo.keywords({ terminal: KEYWORDS, otherKeyword: OTHER_KEYWORDS }),
    },
    otherSign: /(?:\/\/|\*\*|<<|>>|[-+*/%&|^@:])=|\*\*|<<|>>|->|&&|\|\|/,
    sign: /\/\/|[=!<>]=|[-+*%<>=,:()[\]]/,
    stray: /[^\n]/,
  });
}

let rules: moo.Lexer | undefined;

/** Gives all the tokens before the first mistake, if there is one. */
export function tokenize(file: SourceFile): { tokens: Tokens<Label>; mistake: Mistake | undefined } {
  const scanner = new Scanner(file);
  try {
    scanner.scan();
    return { tokens: scanner.tokens, mistake: undefined };
  } catch (mistake) {
    if (!(mistake instanceof Mistake)) throw mistake;
    scanner.tokens.push(END, mistake.span.start, mistake.span.start);
    return { tokens: scanner.tokens, mistake };
  }
}

class Scanner {
  readonly tokens: Tokens<Label>;
  /** That of each block that is open. */
  readonly #indents = [NO_INDENT];
  readonly #brackets: Span[] = [];
  #lineStart = 0;
  #lineHasCode = false;

  constructor(private readonly file: SourceFile) {
    this.tokens = new Tokens(loadGrammar(), file);
  }

  scan(): void {
    const { file } = this;
    rules ??= compileRules();
    for (const token of rules.reset(file.text)) {
      const span = { file, start: token.offset, end: token.offset + token.text.length };
      if (token.type === "comment") this.tokens.comments.push(span);
      else if (token.type === "lineEnd") this.#endLine(span.start);
      else if (token.type === "continuation") checkContinuation(span);
      else if (token.type !== "space") this.#addCode(token, span);
    }
    const unclosed = this.#brackets.at(-1);
    if (unclosed) throw new Mistake(unclosed, `this \`${file.text[unclosed.start]}\` is never closed`);
    const end = file.text.length;
    this.#endLine(end);
    for (let open = this.#indents.length; open > 1; open--) this.#push("DEDENT", end);
    this.tokens.push(END, end, end);
  }

  #push(label: Label, start: number, end = start): void {
    this.tokens.push(this.tokens.grammar.kindOf(label), start, end);
  }

  #endLine(offset: number): void {
    if (this.#brackets.length > 0) return;
    if (this.#lineHasCode) this.#push("NEWLINE", offset);
    this.#lineHasCode = false;
    this.#lineStart = offset + 1;
  }

  #addCode(token: moo.Token, span: Span): void {
    if (!this.#lineHasCode) this.#indentTo(span);
    this.#lineHasCode = true;
    if (token.text === "(" || token.text === "[") this.#brackets.push(span);
    if (token.text === ")" || token.text === "]") this.#brackets.pop();
    this.#push(labelOf(token, span), span.start, span.end);
  }

  #indentTo(first: Span): void {
    const indent = measureIndent(this.file.text.slice(this.#lineStart, first.start));
    const indents = this.#indents;
    const outer = indents.findLastIndex(({ wide }) => wide <= indent.wide);
    const { wide, narrow } = indents[outer];
    const isDeeper = indent.wide > wide;
    if (isDeeper && outer < indents.length - 1) {
      throw new Mistake(first, "this line's indentation matches no enclosing block");
    }
    if (isDeeper ? indent.narrow <= narrow : indent.narrow !== narrow) {
      throw new Mistake(first, "the indentation mixes tabs and spaces inconsistently");
    }
    for (; indents.length > outer + 1; indents.pop()) this.#push("DEDENT", first.start);
    if (!isDeeper) return;
    indents.push(indent);
    this.#push("INDENT", first.start);
  }
}

function checkContinuation({ file, start, end }: Span): void {
  if (end === file.text.length) throw new Mistake({ file, start, end: start + 1 }, "no line follows this `\\`");
}

function labelOf({ type, text }: moo.Token, span: Span): Label {
  switch (type) {
    case "word":
      return "NAME";
    case "terminal":
    case "sign":
      return text as Label;
    case "number":
      checkInteger(text, span);
      return "INT";
    case "string":
      checkEscapes(text, span);
      return "STRING";
    case "otherString": {
      const what = text === "'" ? "a single-quoted string" : `a string that starts with \`${text}\``;
      throw new Mistake(span, outsideSubset(what), 'a string is on one line in double quotes, as in `"text"`');
    }
    default:
      throw strayMistake(text, span);
  }
}

function checkInteger(text: string, span: Span): void {
  if (/^00*[1-9][0-9]*$/.test(text)) throw new Mistake(span, "an integer cannot have a leading zero");
  if (/^[0-9]*$/.test(text)) {
    if (text[0] === "0" || (text.length <= 19 && BigInt(text) <= LARGEST_INTEGER)) return;
    throw new Mistake(span, `this integer is too large; the largest is ${LARGEST_INTEGER}`);
  }
  if (/^[0-9_]*[.eE][0-9_eE]*$/.test(text)) throw new Mistake(span, outsideSubset("a float"));
  if (text === "0or") throw new Mistake(span, "`0o` starts an octal number", fix`write ${replace(span, "0 or")}`);
  if (/^0[xob]|^[0-9_]*$/i.test(text)) {
    throw new Mistake(span, outsideSubset("this form of integer"), "use decimal digits");
  }
  throw new Mistake(span, "a name cannot start with a digit");
}

function checkEscapes(text: string, { file, start }: Span): void {
  for (const { 0: sequence, index } of text.matchAll(/\\./gsu)) {
    if (sequence === "\\n" || sequence === '\\"') continue;
    const span = { file, start: start + index, end: start + index + sequence.length };
    throw new Mistake(span, outsideSubset(`the escape \`${sequence}\``), 'strings know only `\\n` and `\\"`');
  }
}

function strayMistake(text: string, span: Span): Mistake {
  if (text === '"') return new Mistake(span, "this string is not closed on its line");
  if (text === "\\") return new Mistake(span, "a `\\` that continues a line must be the last character on it");
  const word = { "&&": "and", "||": "or", "!": "not" }[text];
  if (word) return new Mistake(span, `Python has no \`${text}\``, fix`write ${replace(span, word)}`);
  if (/^[^$?`]+$/.test(text) && /^[!-~]/.test(text)) {
    const what = { ".": "an attribute or a method", "{": "a dictionary or a set" }[text] ?? `\`${text}\``;
    return new Mistake(span, outsideSubset(what), alternativeTo(span));
  }
  const [character] = span.file.text.slice(span.start, span.start + 2);
  if (/\p{L}/u.test(character)) return new Mistake(span, outsideSubset("a name with letters that are not ASCII"));
  const shown = /[!-~]/.test(character) ? `\`${character}\`` : `the character ${codePointName(character)}`;
  return new Mistake(span, `${shown} cannot stand outside a string or a comment`);
}
