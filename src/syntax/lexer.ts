/**
 * Text to tokens. moo finds the lexemes; the scanner here decides what depends on their neighbours (see the head of
 * grammar/ulp.ne), follows the nesting of strings and comments, and reports lexical errors.
 */
import moo from "moo";
import { type Label, loadGrammar } from "../generated/ulp.js";
import { END } from "../lr/grammar.js";
import { Tokens } from "../lr/tokens.js";
import type { Diagnostics } from "../source/diagnostic.js";
import type { SourceFile } from "../source/file.js";
import { explainQuote } from "./foreign-quotes.js";
import { classifyNumber, type Fault, faultInEscape, faultInFormat, faultInNumber } from "./literals.js";
import { readRawString } from "./raw-strings.js";
import { explainStray } from "./stray.js";
import { PRIMITIVES } from "./words.js";

export type UlpTokens = Tokens<Label>;

export function tokenize(file: SourceFile, diagnostics: Diagnostics): UlpTokens {
  return new Scanner(file, diagnostics).scan();
}

/** Reading a file stops after this many errors. */
export const MAX_SYNTAX_ERRORS = 100;

/** One invalid statement that covers the whole file. */
export function invalidFile(file: SourceFile): UlpTokens {
  const tokens = new Tokens(loadGrammar(), file, [], 2);
  tokens.push(tokens.grammar.kindOf("INVALID"), 0, file.text.length);
  tokens.push(END, file.text.length, file.text.length);
  return tokens;
}

/** `index` is moo's place in the text. Moving it past blanks nearly halves the number of lexemes that moo makes. */
type Lexer = moo.Lexer & { index: number };

const [TAB, NEWLINE, SPACE] = [9, 10, 32];

/**
 * A run of any length is `xx*`, never `x+`. Once a process has made much code, V8 stops optimising regular expressions,
 * and `+` then takes stack for each character.
 */
function compileLexer(): Lexer {
  // moo skips its regular expression for single characters, as long as their rules come first.
  const singles: moo.Rules = { sign: [...",;()[]{}?@~"], quote: ['"', "'"], backtick: "`" };
  const code: moo.Rules = {
    word: /[A-Za-z_]\w*/,
    number: /0[xX]\w*|\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][+-]\d)?\w*/,
    comment: /\/\/[^\n]*|\/\*/,
    fieldNumber: /\.\d\d*/,
    operator: /\.\.(?:=|\.(?![.\d]))?|<<=?|\+\+|--|[-=]>|[>!]=(?!>)|[-+*/%&|^=<]=?|[>!.:]/,
    stray: /[^\n]/,
  };
  return moo.states({
    code: { ...singles, ...code },
    hole: { ...singles, format: /:[^\s{}()[\]"']*(?=\})/, ...code },
    string: {
      quote: ['"', "'"],
      hole: "${",
      text: /[^"'\\$\n][^"'\\$\n]*|\$|\\(?=\n)/,
      escape: /\\(?:x[\da-fA-F]{2}|u\{\w*\}|u[\da-fA-F]{4}|[\ud800-\udbff]?[^\n])/,
    },
  }) as Lexer;
}

/** The lexer and the terminals that it needs by name, made on first use. */
class Vocabulary {
  readonly lexer = compileLexer();
  readonly grammar = loadGrammar();
  /** Keywords and signs, by their text. */
  readonly fixed = new Map<string, number>();
  readonly kinds = Object.fromEntries(this.grammar.terminals.map((name, kind) => [name, kind])) as Record<
    Label,
    number
  >;
  readonly name = this.kinds.NAME;
  /** After these tokens, a `(` with no space before it is a call, and such a `[` is an index. */
  readonly callable = new Set(
    (["NAME", "PRIM", "INT", "self", "next", ")", "]", "CLOSE"] as const).map((name) => this.kinds[name]),
  );

  constructor() {
    for (const [kind, name] of this.grammar.terminals.entries()) if (!/^[A-Z]/.test(name)) this.fixed.set(name, kind);
    for (const name of PRIMITIVES) this.fixed.set(name, this.kinds.PRIM);
  }
}

let vocabulary: Vocabulary | undefined;

interface OpenString {
  readonly quote: string;
  /** The index of its `OPEN` token. */
  readonly token: number;
  /** The braces open in it, counting that of `${`. */
  braces: number;
}

class Scanner {
  readonly #words: Vocabulary;
  readonly #tokens: UlpTokens;
  readonly #lexer: Lexer;
  readonly #strings: OpenString[] = [];
  /** Whether the scanner is in the text of a string, where blanks count. */
  #isInText = false;
  #errors = 0;

  constructor(
    private readonly file: SourceFile,
    private readonly diagnostics: Diagnostics,
  ) {
    vocabulary ??= new Vocabulary();
    this.#words = vocabulary;
    this.#lexer = vocabulary.lexer;
    this.#tokens = new Tokens(vocabulary.grammar, file);
  }

  scan(): UlpTokens {
    const { text } = this.file;
    const lexer = this.#lexer;
    lexer.reset(text);
    if (text.startsWith("#!")) this.#comment(0, this.#lineEnd(0));

    while (this.#errors < MAX_SYNTAX_ERRORS && this.#scanLexeme());
    if (this.#strings.length > 0) this.#abandonStrings(text.length);
    lexer.reset("");
    if (this.#errors >= MAX_SYNTAX_ERRORS) return invalidFile(this.file);
    this.#tokens.push(END, text.length, text.length);
    this.#markGroups();
    return this.#tokens;
  }

  /**
   * Marks as `GROUP` each `(` whose `)` is followed by a `.`, a call or an index. The `[]` of an array type is no
   * index.
   */
  #markGroups(): void {
    const { kinds, count } = this.#tokens;
    const { "(": open, ")": close, "]": closeIndex, ".": dot, CALL, GROUP, INDEX } = this.#words.kinds;
    const openers: number[] = [];
    for (let index = 0; index < count; index++) {
      if (kinds[index] === open || kinds[index] === CALL) openers.push(index);
      const opener = kinds[index] === close ? openers.pop() : undefined;
      if (opener === undefined || kinds[opener] !== open) continue;
      const next = kinds[index + 1];
      if (next === dot || next === CALL || (next === INDEX && kinds[index + 2] !== closeIndex)) kinds[opener] = GROUP;
    }
  }

  /** False at the end of the file. */
  #scanLexeme(): boolean {
    const start = this.#skipBlanks();
    const lexeme = this.#lexer.next();
    if (lexeme === undefined) return false;
    const { type, value } = lexeme;
    const end = start + value.length;
    if (type === "word") this.#word(value, start, end);
    else if (type === "sign" || type === "operator") this.#tokens.push(this.#kindOfSign(value, start), start, end);
    else this.#rare(type, value, start, end);
    return true;
  }

  #skipBlanks(): number {
    const { text } = this.file;
    let at = this.#lexer.index;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code !== NEWLINE && (this.#isInText || (code !== SPACE && code !== TAB))) break;
      if (code === NEWLINE && this.#strings.length > 0) this.#abandonStrings(at);
    }
    this.#lexer.index = at;
    return at;
  }

  #word(word: string, start: number, end: number): void {
    const { fixed, name } = this.#words;
    this.#tokens.push(fixed.get(word) ?? name, start, end);
  }

  #kindOfSign(sign: string, start: number): number {
    const { fixed, kinds } = this.#words;
    if (sign === "(" && this.#touchesCallable(start)) return kinds.CALL;
    if (sign === "[" && this.#touchesCallable(start)) return kinds.INDEX;
    if (sign === ">" && this.file.text[start + 1] === ">") return kinds.GT;
    if (this.#strings.length > 0 && (sign === "{" || sign === "}")) this.#brace(sign === "{" ? 1 : -1);
    return fixed.get(sign) ?? kinds.INVALID;
  }

  #touchesCallable(start: number): boolean {
    const { count, ends, kinds } = this.#tokens;
    return count > 0 && ends[count - 1] === start && this.#words.callable.has(kinds[count - 1]);
  }

  #rare(type: string | undefined, value: string, start: number, end: number): void {
    const tokens = this.#tokens;
    const { kinds } = this.#words;
    switch (type) {
      case "number": {
        const kind = classifyNumber(value);
        if (kind !== undefined) tokens.push(kinds[kind], start, end);
        else this.#invalid(start, end, faultInNumber({ file: this.file, start, end }));
        break;
      }
      case "fieldNumber":
        tokens.push(kinds["."], start, start + 1);
        tokens.push(kinds.INT, start + 1, end);
        break;
      case "comment":
        if (value === "/*") this.#blockComment(start);
        else tokens.comments.push({ file: this.file, start, end });
        break;
      case "quote":
        this.#quote(value, start);
        break;
      case "backtick":
        this.#rawString(start);
        break;
      case "hole":
        tokens.push(kinds["${"], start, end);
        this.#brace(1);
        break;
      case "text":
        this.#text(start, end);
        break;
      case "escape":
      case "format": {
        const fault = (type === "escape" ? faultInEscape : faultInFormat)({ file: this.file, start, end });
        if (fault !== undefined) this.#report(start, end, fault);
        else if (type === "escape") this.#text(start, end);
        else tokens.push(kinds.FORMAT, start, end);
        break;
      }
      default:
        this.#stray(start);
    }
  }

  #quote(quote: string, start: number): void {
    const { kinds } = this.#words;
    const inner = this.#strings.at(-1);
    const foreign = inner === undefined ? explainQuote(this.#tokens, start) : undefined;
    if (foreign !== undefined) {
      const { span, readAs } = foreign;
      if (span.start < start) this.#tokens.count--;
      if (readAs === "invalid") this.#invalid(span.start, span.end, foreign);
      else this.#report(span.start, span.end, foreign);
      this.#resumeAt(span.end);
    } else if (inner === undefined || inner.braces > 0) {
      this.#strings.push({ quote, token: this.#tokens.count, braces: 0 });
      this.#tokens.push(kinds.OPEN, start, start + 1);
    } else if (inner.quote === quote) {
      this.#strings.pop();
      this.#tokens.push(kinds.CLOSE, start, start + 1);
    } else {
      this.#text(start, start + 1);
    }
    this.#chooseState();
  }

  #rawString(start: number): void {
    const { text } = this.file;
    const { OPEN, TEXT, CLOSE } = this.#words.kinds;
    const close = text.indexOf("`", start + 1);
    // Inside `${…}` it must end on its line, as the string around it does.
    if (close < 0 || (this.#strings.length > 0 && text.slice(start, close).includes("\n"))) {
      const end = this.#lineEnd(start);
      const fault = {
        message: "this raw string is never closed",
        hints: ["end it with another backtick; it has no escapes, so it cannot hold one"],
      };
      if (this.#strings.length === 0) this.#invalid(start, end, fault);
      return this.#resumeAt(end);
    }
    const { outdented } = readRawString(text.slice(start + 1, close));
    if (outdented !== undefined) {
      const line = start + 1 + outdented;
      this.#report(line, this.#lineEnd(line), {
        message: "this line lacks the indentation of the raw string's closing backtick",
        hints: ["that indentation is taken off each line, so each must start with the same spaces and tabs"],
      });
    }
    this.#tokens.push(OPEN, start, start + 1);
    if (close > start + 1) this.#tokens.push(TEXT, start + 1, close);
    this.#tokens.push(CLOSE, close, close + 1);
    this.#resumeAt(close + 1);
  }

  #text(start: number, end: number): void {
    const tokens = this.#tokens;
    const { TEXT } = this.#words.kinds;
    const last = tokens.count - 1;
    if (tokens.kinds[last] === TEXT && tokens.ends[last] === start) tokens.ends[last] = end;
    else tokens.push(TEXT, start, end);
  }

  #brace(change: number): void {
    this.#strings[this.#strings.length - 1].braces += change;
    this.#chooseState();
  }

  #chooseState(): void {
    const braces = this.#strings.at(-1)?.braces;
    this.#isInText = braces === 0;
    this.#lexer.setState(braces === 0 ? "string" : braces === 1 ? "hole" : "code");
  }

  /** The line has ended inside a string, all of which becomes one invalid token. */
  #abandonStrings(lineEnd: number): void {
    const tokens = this.#tokens;
    const [{ quote, token, braces }] = this.#strings.splice(0);
    const start = tokens.starts[token];
    if (braces > 0) {
      const hole = tokens.starts[tokens.kinds.lastIndexOf(this.#words.kinds["${"], tokens.count - 1)];
      const hints = ["close it with `}` on this line; a plain dollar sign is `\\$`"];
      this.#report(hole, hole + 2, { message: "this `${` is never closed", hints });
    } else {
      const hints = [
        `end it with \`${quote}\` on this line; a line break is \`\\n\`, and a string in backticks may span lines`,
      ];
      this.#report(start, start + 1, { message: "this string is never closed", hints });
    }
    tokens.count = token;
    const opensBlock = this.file.text[lineEnd - 1] === "{";
    tokens.push(this.#words.kinds.INVALID, start, lineEnd - Number(opensBlock));
    if (opensBlock) tokens.push(this.#words.kinds["{"], lineEnd - 1, lineEnd);
    this.#chooseState();
  }

  /** Comments nest, which no regular expression can follow. */
  #blockComment(start: number): void {
    const { text } = this.file;
    const marks = this.#strings.length > 0 ? /\/\*|\*\/|\n/g : /\/\*|\*\//g;
    marks.lastIndex = start + 2;
    let depth = 1;
    let mark = marks.exec(text);
    for (; mark !== null && mark[0] !== "\n"; mark = marks.exec(text)) {
      depth += mark[0] === "/*" ? 1 : -1;
      if (depth > 0) continue;
      this.#comment(start, marks.lastIndex);
      return;
    }
    const end = mark?.index ?? text.length;
    if (this.#strings.length === 0) {
      const nests = text.includes("*/", start + 2);
      const hints = [nests ? "comments nest, so each `/*` inside needs a `*/` too" : "end it with `*/`"];
      this.#report(start, start + 2, { message: "this comment is never closed", hints });
      this.#tokens.push(this.#words.kinds.INVALID, start, end);
    }
    this.#resumeAt(end);
  }

  #comment(start: number, end: number): void {
    this.#tokens.comments.push({ file: this.file, start, end });
    this.#resumeAt(end);
  }

  #stray(start: number): void {
    const tokens = this.#tokens;
    const { kinds } = this.#words;
    const last = tokens.count - 1;
    const word = last >= 0 && tokens.ends[last] === start && tokens.kinds[last] === kinds.NAME ? tokens.text(last) : "";
    const stray = explainStray({ file: this.file, start, end: this.#lineEnd(start) }, word);
    const end = start + stray.length;
    this.#report(start, end, stray);
    if (stray.readAs === "string") {
      tokens.push(kinds.OPEN, start, start + 1);
      tokens.push(kinds.CLOSE, end - 1, end);
    } else if (stray.readAs === "name" && word !== "") tokens.ends[last] = end;
    else if (stray.readAs !== "space") tokens.push(stray.readAs === "name" ? kinds.NAME : kinds.INVALID, start, end);
    this.#resumeAt(end);
  }

  #invalid(start: number, end: number, fault: Fault): void {
    this.#report(start, end, fault);
    this.#tokens.push(this.#words.kinds.INVALID, start, end);
  }

  #report(start: number, end: number, { message, hints }: Fault): void {
    this.diagnostics.error({ file: this.file, start, end }, message, { hints });
    this.#errors++;
  }

  #lineEnd(offset: number): number {
    const end = this.file.text.indexOf("\n", offset);
    return end < 0 ? this.file.text.length : end;
  }

  #resumeAt(offset: number): void {
    this.#lexer.index = offset;
  }
}
